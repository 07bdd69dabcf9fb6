"""A team's first ten minutes, from a wheel installed outside the checkout. The tests run in order."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import exports
import legs
from kneelab.project.init import init
from kneelab.simulate.exports import write_kinovea, write_metawear
from kneelab.study.check import check
from kneelab.study.export import export
from kneelab.study.folder import Study

ROOT = Path(__file__).parents[2]
AWKWARD = "=$x^$ <b>&_%"


def fill(folder):
    """Two people, on two kinds of device, under the names that a team might give."""
    motion = legs.moved("walk")
    (folder / "raw" / "007").mkdir(parents=True)
    for segment, streams in zip(("Thigh", "Shank"), legs.worn(motion), strict=True):
        for quantity, stream in streams.items():
            write_metawear(
                folder / "raw" / "007" / f"walk left {segment}_{quantity[:3]}.csv", quantity, stream
            )
    write_kinovea(
        folder / "raw" / "007" / "walk vidéo.csv",
        motion.time_s[::4],
        {"Knee": motion.flexion_deg[::4]},
    )
    arrays = legs.arrays(motion)
    for segment, bone in (("thigh", "RFemur"), ("shank", "RTibia")):
        columns = (
            np.arange(len(motion.time_s)),
            arrays[f"{segment}_acc_m_s2"],
            arrays[f"{segment}_gyr_rad_s"],
        )
        text = "// Update Rate: 200.0Hz\n" + exports.table(
            f"PacketCounter {exports.AXES}", *columns, between="\t"
        )
        (folder / "raw" / f"Zoë_{bone}.txt").write_text(text)
    book = openpyxl.Workbook()
    for row in (
        ["Pilot"],
        [],
        ["Subject ID", "Age", "Gender", "Height (cm)"],
        ["007", 40, "Female", 170],
        ["Zoë", 50, "m", 170],
    ):
        book.active.append(row)
    book.save(folder / "our people.xlsx")
    return folder


def test_init_drafts_the_recordings_and_check_passes(tmp_path):
    init(fill(tmp_path))
    study = Study.open(tmp_path)
    assert {key: len(files) for key, files in study.files.items()} == {
        ("007/walk/left", "thigh"): 2,
        ("007/walk/left", "shank"): 2,
        ("007/walk/left", "knee_reference"): 1,
        ("Zoë/walk/right", "thigh"): 1,
        ("Zoë/walk/right", "shank"): 1,
    }
    assert list(study.participants["height_m"]) == [1.7, 1.7]
    assert check(tmp_path)[0] == []
    (tmp_path / "recordings.csv").write_text("mine")
    init(tmp_path)
    assert (tmp_path / "recordings.csv").read_text() == "mine"


@pytest.mark.parametrize("name", ["a", "H", "an"])
def test_an_id_of_letters_leaves_the_words_that_hold_them_whole(tmp_path, name):
    (tmp_path / name).mkdir()
    legs.write_plain(tmp_path / name, legs.arrays(legs.moved("walk")))
    init(tmp_path)
    assert set(Study.open(tmp_path).files) == {(f"{name}/walk", "thigh"), (f"{name}/walk", "shank")}


def test_a_leg_lying_flat_is_drafted_as_the_task_that_sets_the_zero(tmp_path):
    (folder := tmp_path / "LyingFlat" / "a").mkdir(parents=True)
    legs.write_plain(folder, legs.arrays(legs.moved("squat")))
    init(tmp_path)
    assert list(Study.open(tmp_path).trials["task"]) == ["lying_flat"]


def test_check_lists_every_problem_with_its_place(tmp_path):
    legs.write_plain(tmp_path, legs.arrays(legs.moved("squat")))
    (tmp_path / "empty.csv").touch()
    (tmp_path / "participants.csv").write_text("id,age,sex\na,forty,F\nb,50,Q\nb,50,M\n")
    rows = [
        "a,walk,thigh,thigh.csv",
        "a,walk,shank,shank.csv",
        "c,walk,thigh,x",
        "b,walk,shin,x",
        "b,run,thigh,empty.csv",
    ]
    rows += ["b,hop,thigh,thigh.csv", "b,hop,shank,thigh.csv", "b,skip,thigh,thigh.csv"]
    (tmp_path / "recordings.csv").write_text("\n".join(["participant,task,sensor,file", *rows]))
    problems, notes = check(tmp_path)
    expected = [
        "line 3: 'Q'",
        "line 2: age ",
        "line 4 repeats",
        "line 5: 'shin'",
        "line 4: 'c'",
        "line 6: empty.csv: the file is empty",
    ]
    expected += [
        "line 7: thigh.csv: the thigh and the shank hold the same",
        "line 9: thigh.csv: recordings.csv lists no shank",
    ]
    assert [part in problem for part, problem in zip(expected, problems, strict=True)] == [True] * 8
    assert "No walking was found" in notes[-1]


def test_motion_bids_is_valid_and_reads_back_equal(tmp_path):
    init(fill(tmp_path / "study"))
    study = Study.open(tmp_path / "study")
    assert export(study, tmp_path / "bids") == []
    validator = shutil.which("bids-validator-deno", path=sysconfig.get_path("scripts"))
    result = subprocess.run(
        [validator, tmp_path / "bids", "--json"],
        capture_output=True,
        env=os.environ | {"DENO_NO_UPDATE_CHECK": "1"},
    )
    assert [
        issue
        for issue in json.loads(result.stdout)["issues"]["issues"]
        if issue["severity"] == "error"
    ] == []

    init(tmp_path / "bids")
    back = Study.open(tmp_path / "bids")
    assert back.participants.equals(study.participants)
    assert back.trials.sort_index().equals(study.trials.sort_index())
    for key in study.files:
        theirs = back.read(*key)
        for name, stream in study.read(*key).items():
            assert theirs[name].time_s == pytest.approx(stream.time_s, rel=0, abs=2e-6)
            assert np.array_equal(theirs[name].values, stream.values)


class Team:
    def __init__(self, top):
        self.top, self.folder = top, fill(top / "Étude 1")
        self.report = self.folder / "reports" / "etude-1"
        subprocess.run(
            [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", top],
            cwd=ROOT,
            check=True,
        )
        zipfile.ZipFile(next(top.glob("*.whl"))).extractall(top / "site")
        self.scripts = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
        self.environment = os.environ | {
            "PATH": self.scripts,
            "PYTHONPATH": str(top / "site"),
            "PYTHONUNBUFFERED": "1",
        }

    def start(self, program, *arguments, where=None):
        command = [shutil.which(program, path=self.scripts), *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        return subprocess.Popen(
            command, cwd=where or self.folder, env=self.environment, start_new_session=True, **pipes
        )

    def call(self, *command, status=0, where=None):
        process = self.start(*command, where=where)
        output = process.communicate()[0]
        assert process.returncode == status, output
        return output


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    return Team(tmp_path_factory.mktemp("team"))


@pytest.mark.skipif(os.name != "posix", reason="it kills a process group")
def test_a_second_run_is_refused_and_a_killed_one_is_finished(team):
    team.call("kneelab", "init", "Étude 1", where=team.top)
    recordings = pd.read_csv(team.folder / "recordings.csv", dtype=str)
    awkward = recordings[recordings["participant"] == "Zoë"].assign(
        repeat="lost", file=str(team.top / "absent.txt")
    )
    pd.concat([recordings.assign(repeat=AWKWARD), awkward]).to_csv(
        team.folder / "recordings.csv", index=False
    )
    raw = {path: path.read_bytes() for path in (team.folder / "raw").rglob("*.*")}

    first = team.start("kneelab", "run", "--verbose")
    next(line for line in first.stdout if "03_angle_fusion" in line)
    assert "another `kneelab run` is at work" in team.call("kneelab", "run", status=1)
    time.sleep(1)
    os.killpg(first.pid, signal.SIGKILL)
    first.communicate()
    assert not (team.report / "index.html").exists()
    lock = team.folder / "dvc.lock"
    lock.write_bytes(cut := lock.read_bytes().rsplit(b"md5", 1)[0] + b"m")
    assert "DVC cannot read dvc.lock. Restore it" in team.call("kneelab", "run", status=1)
    assert lock.read_bytes() == cut
    lock.unlink()

    output = team.call("kneelab", "run", "Étude 1", where=team.top)
    assert re.search("01_participants +restored from the cache", output)
    walks = pd.read_csv(team.report / "tables" / "walks.csv").query("method == 'recommended'")
    assert list(walks["stride_count"]) == [len(legs.walked().strides)] * 2
    assert raw == {path: path.read_bytes() for path in raw}


def test_the_report_holds_no_path_and_ids_stay_text(team):
    for path in team.report.rglob("*"):
        assert path.is_dir() or str(team.top).encode() not in path.read_bytes(), path
    assert "absent.txt: cannot be opened" in next(team.report.glob("participants/2-*")).read_text(
        encoding="utf-8"
    )
    assert "<b>&_" not in (team.report / "report.html").read_text(encoding="utf-8")
    assert r"=\$x\textasciicircum{}\$" in (team.report / "tables" / "walks.tex").read_text(
        encoding="utf-8"
    )
    assert "imulated" not in (team.report / "index.html").read_text(encoding="utf-8")


def test_data_stays_out_of_git_and_travels_through_a_dvc_remote(team):
    team.call("dvc", "add", "raw", "recordings.csv", "our people.xlsx")
    team.call("dvc", "remote", "add", "-d", "shared", str(team.top / "remote"))
    team.call("dvc", "push")
    team.call("git", "add", "-A")
    assert not {"csv", "xlsx", "txt", "html", "parquet"} & {
        name.split(".")[-1] for name in team.call("git", "ls-files").splitlines()
    }
    team.call(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "commit",
        "-qm",
        "Share",
    )
    team.call("git", "clone", "-q", ".", str(team.top / "copy"))
    team.call("dvc", "pull", where=team.top / "copy")
    assert "Nothing has changed" in team.call("kneelab", "run", where=team.top / "copy")
    assert (team.top / "copy" / "reports" / "etude-1" / "index.html").read_bytes() == (
        team.report / "index.html"
    ).read_bytes()


def test_a_lock_with_windows_line_ends_is_kept(team):
    lock = team.folder / "dvc.lock"
    lock.write_bytes(written := lock.read_bytes().replace(b"\n", b"\r\n"))
    assert "Nothing has changed" in team.call("kneelab", "run")
    assert lock.read_bytes() == written
    assert "dvc.lock" in team.call("git", "status", "--porcelain")


@pytest.mark.skipif(os.name != "posix", reason="it kills a process group")
def test_a_changed_raw_file_is_not_taken_for_no_change(team):
    with (team.folder / "raw" / "Zoë_RTibia.txt").open("a") as file:
        file.write("\n")
    run = team.start("kneelab", "run", "--verbose")
    assert any("_stage 01_participants" in line for line in run.stdout)
    os.killpg(run.pid, signal.SIGKILL)
    run.communicate()
