"""A tiny study through DVC, in a copy of the project. The tests share it, and run in order."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect
from ruamel.yaml import YAML

import browser
import lab
import legs
import reported
from dask_cluster import cluster
from kneelab.params import read_yaml
from kneelab.validation.papers import contents

ROOT = Path(__file__).parents[2]
COPIED = [
    ".dvc/config",
    ".dvc/.gitignore",
    ".dvcignore",
    ".gitignore",
    "data/README.md",
    "reports/README.md",
    "dvc.yaml",
    "notebooks",
    "pipeline",
]


class Project:
    def __init__(self, root):
        self.root, self.report = root, root / "reports" / "simulated"

    def start(self, *command, **pipes):
        path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
        environment = {
            **os.environ,
            "PATH": path,
            "PYTHONPATH": str(self.root / "pipeline"),
            "PYTHONUTF8": "1",
        }
        command = [shutil.which(command[0], path=path), *command[1:]]
        return subprocess.Popen(command, cwd=self.root, env=environment, encoding="utf-8", **pipes)

    def call(self, *command, succeeds=True):
        process = self.start(*command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        output = "".join(process.communicate())
        assert (process.returncode == 0) == succeeds, output
        return output

    def stages_run(self, *command):
        return set(
            re.findall(r"Running stage '(?:.*:)?(\w+)'", self.call(*command or ("dvc", "repro")))
        )

    def edit(self, file, old, new):
        text = (self.root / file).read_text(encoding="utf-8")
        assert old in text
        (self.root / file).write_text(text.replace(old, new, 1), encoding="utf-8")

    def snapshot(self):
        folders = [
            self.report,
            *(self.root / "data" / "simulated" / name for name in ("derived", "chapters")),
        ]
        return {
            path: path.read_bytes()
            for folder in folders
            for path in folder.rglob("*")
            if path.is_file()
        }


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("a project"))
    for name in COPIED:
        (project.root / name).parent.mkdir(exist_ok=True)
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copyfile)(
            ROOT / name, project.root / name
        )
    params = read_yaml(ROOT / "params.yaml")
    params["simulation"]["faisal"] |= {
        "people": 12,  # two of each sex in each age group
        "walk_m": 30,
        "returning_people": 3,
        "filmed_people": 1,
        "taped_people": 1,
        "taped_m": 15,
    }
    params["simulation"]["oubre"] |= {"people": 4, "walks_per_speed": 2}
    params["simulation"]["wang"] |= {"people": 1, "counted_strides": 8}
    params["simulation"]["akhavanhezaveh"] |= {"people": 3, "turning_s": 60}
    params["simulation"]["teague"] |= {"people": 2, "cycles": 7, "sweeps": 3}
    params["simulation"]["trial"] |= {"people": 0}  # tests/project/test_example.py runs it.
    params["simulation"]["effects"] |= reported.EFFECTS
    params["statistics"] |= {"shuffles": 19}
    params["forest"] |= {"trees": 5, "outlier_z": 1.2}
    YAML().dump(params, project.root / "params.yaml")
    project.call("git", "init", "-q")
    project.call("git", "config", "user.name", "test")
    project.call("git", "config", "user.email", "test@example.invalid")
    (project.root / "dvc.lock").write_text("schema: '2.0'\n")
    project.call("git", "add", "-A")
    project.call("git", "commit", "-qm", "Start")
    project.first_run = project.stages_run("kneelab", "run", "--workers", "2", "--verbose")
    return project


def test_every_stage_runs_once_and_then_none(project):
    assert project.first_run == set(read_yaml(ROOT / "dvc.yaml")["stages"])
    assert project.call("git", "status", "--porcelain") == ""
    bytecode = project.root / "pipeline" / "kneelab" / "__pycache__"
    bytecode.mkdir(exist_ok=True)
    (bytecode / "new.pyc").write_bytes(b"bytecode")
    assert project.stages_run() == set()
    assert "Nothing has changed" in project.call("kneelab", "run")
    (project.report / "methods.md").unlink()
    assert "Nothing has changed" not in project.call("kneelab", "run")
    assert (project.report / "methods.md").exists()


def test_the_report_is_whole_offline_and_labelled(project):
    for page in project.report.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        assert "Simulated data" in text
        assert str(project.root) not in text
        for link in re.findall(r'(?:href|src)="(?!data:|#)([^"#]+)', text):
            assert (page.parent / link).is_file(), link
    index, whole = (
        (project.report / name).read_text(encoding="utf-8")
        for name in ("index.html", "report.html")
    )
    papers = [
        "Faisal " + n for n in ("Fig. 6", "Fig. 8", "Fig. 9", "Table III", "Table IV", "Table V")
    ]
    papers += ["Oubre " + n for n in ("Fig. 3", "Fig. 4", "Fig. 5", "Fig. 6", "Table 1", "Table 2")]
    papers += ["Faisal " + n for n in ("Fig. 10", "Fig. 11", "Table VI", "Table VII")]
    papers += ["Wang Table I", "Wang Fig. 5", "Teague Fig. 5(a)", "Teague Fig. 5(b)"]
    papers += [
        "Akhavanhezaveh " + n
        for n in ("Table 1", "Table 2", "Table 3", "Figs. 4 to 6", "Figs. 8 to 10")
    ]
    for paper in papers:
        assert f'(simulated)</b> <span class="tag">{paper}</span></figcaption>' in whole
    for name, paper in contents.load().items():
        page = (project.report / "papers" / f"{name.lower()}.html").read_text(encoding="utf-8")
        assert "which this study lacks" not in page
        assert page.count("<figure") >= sum(len(item.get("ours", [])) for item in paper["items"])
    assert '<a href="papers/faisal.html#table-v">Table V</a>' in index
    assert 'id="table-v"' in (project.report / "papers/faisal.html").read_text(encoding="utf-8")
    for figure in (project.report / "figures").glob("*.png"):
        assert figure.with_suffix(".pdf").read_bytes().endswith(b"%%EOF\n")
    for table in (project.report / "tables").glob("*.csv"):
        assert set(pd.read_csv(table)["data"]) - {"paper"} == {"simulated"}
        assert "(simulated)" in table.with_suffix(".tex").read_text(encoding="utf-8")


def test_notebooks_ran_without_warnings_and_not_in_place(project):
    for executed in (project.report / "notebooks").glob("*.ipynb"):
        outputs = [
            o
            for cell in json.loads(executed.read_bytes())["cells"]
            for o in cell.get("outputs", [])
        ]
        assert outputs
        assert [output for output in outputs if output.get("name") == "stderr"] == []
        assert (project.root / "notebooks" / executed.name).read_bytes() == (
            ROOT / "notebooks" / executed.name
        ).read_bytes()


def test_claims_are_judged_against_the_truth_and_results_traced(project):
    claims = pd.read_csv(project.report / "tables" / "claims.csv")
    assert set(claims["verdict"]) == {"recovered", "not recovered", "not testable"}
    assert claims["reason"].notna().all()
    file = "F01/1_walk_preferred_right_thigh_Gyroscope.csv"
    digest = hashlib.sha256((project.root / "data/simulated/study" / file).read_bytes()).hexdigest()
    assert f"{file}\t{digest}" in (project.report / "inputs" / "all.tsv").read_text(
        encoding="utf-8"
    )
    assert "two forests of 5 trees" in (project.report / "methods.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("check", reported.CHECKS, ids=lambda check: check.__name__)
def test_reported(project, check):
    check(reported.Run(project.root))


def test_the_report_works_in_a_browser(project):
    pages = [*project.report.glob("*.html"), *project.report.glob("notebooks/*.html")]
    pages += [*project.report.glob("papers/*.html"), *project.report.glob("chapters/*.html")]
    assert browser.faults([*pages, *sorted(project.report.glob("participants/*.html"))[:3]]) == []


def test_plain_dvc_commands_work(project):
    metrics = json.loads(project.call("dvc", "metrics", "show", "--json"))[""]["data"]
    (values,) = (file["data"] for file in metrics.values())
    assert values["data"] == "simulated"
    assert values["knee_rmse_deg"]["recommended"] < values["knee_rmse_deg"]["published"]
    assert "06_random_forest" in project.call("dvc", "dag", "--dot")


def test_a_notebook_run_by_hand_harms_nothing(project):
    before = project.snapshot()
    changes = "angle_params: {time_constant_s: 3}"
    project.call(
        "papermill",
        "notebooks/03_angle_fusion.ipynb",
        "data/tried.ipynb",
        "--cwd",
        "notebooks",
        "-y",
        changes,
    )
    assert "A time constant of 3 s" in (project.root / "data" / "tried.ipynb").read_text(
        encoding="utf-8"
    )
    assert project.snapshot() == before


@pytest.mark.skipif(os.name != "posix", reason="a shell script stands in for the default browser")
def test_a_student_runs_a_notebook_in_jupyterlab_and_moves_its_slider(
    project, tmp_path, monkeypatch
):
    before = project.snapshot()
    notebook = (project.root / "notebooks/03_angle_fusion.ipynb").read_bytes()
    with browser.new_page() as page, lab.opened(project, page, tmp_path, monkeypatch):
        page.get_by_role("link", name=re.compile("fusion", re.IGNORECASE)).first.click()
        page.get_by_role("heading", name="Angle fusion").wait_for()
        lab.run_all_cells(page)
        picture, shown = (
            page.locator("img.widget-image").first,
            page.locator(".widget-readout").first,
        )
        was = picture.screenshot(), shown.inner_text()
        source = picture.get_attribute("src")
        page.locator(".noUi-handle").first.press("End")
        expect(picture).not_to_have_attribute("src", source, timeout=60_000)
        assert picture.screenshot() != was[0]
        assert float(shown.inner_text()) > float(was[1])
    (project.root / "notebooks/03_angle_fusion.ipynb").write_bytes(notebook)
    assert project.snapshot() == before


def test_an_experiment_reruns_only_the_stage_of_its_parameter(project):
    assert project.stages_run("dvc", "exp", "run", "-S", "events.warp_share=0.2") == {
        "prepare",
        "07_gait_events",
        "95_claims",
        "99_report",
    }
    assert "events.warp_share" in project.call("dvc", "params", "diff")


def test_changed_code_and_notebooks_rerun_only_their_stages(project):
    project.edit("pipeline/kneelab/stretch/events.py", "import numpy", "# A change.\nimport numpy")
    project.edit("notebooks/08_age_and_sex.ipynb", "Look first", "Look")
    assert project.stages_run() == {
        "prepare",
        "07_gait_events",
        "08_age_and_sex",
        "95_claims",
        "99_report",
    }


def test_only_a_changed_persons_signals_are_worked_out_again(project, monkeypatch, tmp_path):
    """Also: the remembered results are those that a cluster computes afresh."""
    for file in (project.root / "data/simulated/study/F02").glob("1_walk_preferred_right_*_*.csv"):
        lines = file.read_bytes().splitlines(keepends=True)
        file.unlink()
        file.write_bytes(b"".join(lines[:-200]))
    stages = ["02_preprocessing", "03_angle_fusion", "04_gait_features"]
    data = project.root / "data/simulated"
    before = pd.read_csv(data / "chapters" / stages[-1] / "tables" / "walks.csv")

    def walks_and_counts():
        project.call("kneelab", "_inputs", "simulated")
        for stage in stages:
            project.call("kneelab", "_stage", stage, "simulated")
        text = "".join(
            (data / "chapters" / stage / "notebook.ipynb").read_text(encoding="utf-8")
            for stage in stages
        )
        counts = [int(count) for count in re.findall(r"(\d+) of \d+ trials were worked out", text)]
        return pd.read_csv(data / "chapters" / stages[-1] / "tables" / "walks.csv"), counts

    walks, counts = walks_and_counts()
    assert max(counts) == 1
    assert set(walks["trial"][walks["stride_count"] != before["stride_count"]]) == {
        "F02/1/walk/preferred/right"
    }

    shutil.rmtree(data / "cache")
    with cluster(tmp_path) as address:
        monkeypatch.setenv("KNEELAB_SCHEDULER", address)
        afresh, counts = walks_and_counts()
    assert max(counts) > 10
    pd.testing.assert_frame_equal(afresh, walks, check_exact=True)


def test_a_changed_string_walk_redoes_its_leg_alone(project):
    data = project.root / "data/simulated"

    def run_for_sample_counts():
        project.call("kneelab", "_inputs", "simulated")
        project.call("kneelab", "_stage", "02_preprocessing", "simulated")
        return pd.read_parquet(data / "derived/string/walks.parquet").groupby("trial").size()

    before = run_for_sample_counts()
    # The last walk, because a leg goes by the name of its first trial.
    file = max((data / "study/O02").glob("*walk*string*"))
    lines = file.read_bytes().splitlines(keepends=True)
    file.unlink()
    file.write_bytes(b"".join(lines[:-50]))
    after = run_for_sample_counts()
    text = (data / "chapters/02_preprocessing/notebook.ipynb").read_text(encoding="utf-8")
    assert "calibrate_string: 1 of 4 " in text
    assert [trial[:3] for trial in before.index[after != before]] == ["O02"]


@pytest.mark.parametrize("command", [("kneelab", "run"), ("dvc", "repro")])
def test_a_wrong_parameter_stops_the_run_at_once(project, command):
    project.edit("params.yaml", "trees:", "tree:")
    output = project.call(*command, succeeds=False)
    project.edit("params.yaml", "tree:", "trees:")
    assert "forest.tree is not a parameter. Did you mean 'trees'?" in output
    assert "Traceback" not in output
    assert "_stage" not in output


def test_a_notebook_must_declare_the_parameters_that_dvc_watches(project):
    project.edit("notebooks/03_angle_fusion.ipynb", "angle_params = {}", "angles = {}")
    output = project.call("kneelab", "_stage", "03_angle_fusion", "simulated", succeeds=False)
    project.edit("notebooks/03_angle_fusion.ipynb", "angles = {}", "angle_params = {}")
    assert "its parameters must be study, by_hand, angle_params" in output


def test_a_users_study_goes_on_without_a_broken_file_or_missing_sensors(project, tmp_path):
    folder, before = tmp_path / "Our pilot", project.snapshot()
    folder.mkdir()
    legs.write_plain(folder, legs.arrays(legs.moved("walk")))
    (folder / "broken.csv").write_text("time_s,acc_x_g,acc_y_g,acc_z_g\n0,1,oops,0\n")
    (folder / "participants.csv").write_text("id,age,sex\n007,40,F\n<b>,50,M\n")
    rows = [
        "007,walk,thigh,thigh.csv",
        "007,walk,shank,shank.csv",
        "<b>,walk,thigh,broken.csv",
        "<b>,walk,shank,shank.csv",
    ]
    (folder / "recordings.csv").write_text("\n".join(["participant,task,sensor,file", *rows]))
    said = project.call("kneelab", "run", str(folder))

    report = project.root / "reports" / "our-pilot"
    index = (report / "index.html").read_text(encoding="utf-8")
    assert re.search(
        r"&lt;b&gt;/walk</b>: broken\.csv: line 2, column \S+acc_y_g\S+ \S+oops\S+ is not a number",
        index,
    )
    assert "06_random_forest" not in index
    assert re.search(r"06_random_forest +skipped: no string", said)
    assert "Excluded: 1 of 2 trials (<b>/walk)" in said
    assert "imulated" not in index
    assert (
        list(pd.read_csv(report / "tables" / "walks.csv", dtype=str)["trial"]) == ["007/walk"] * 2
    )
    assert project.snapshot() == before

    # A changed raw file is caught, down to the cells that it changes.
    lines = (folder / "shank.csv").read_bytes().splitlines(keepends=True)
    (folder / "shank.csv").write_bytes(b"".join(lines[:-1000]))
    changed = json.loads(project.call("dvc", "status", "--json", "studies/our-pilot/dvc.yaml"))
    assert {name.split(":")[-1] for name in changed} == {"inputs"}
    output = project.call("kneelab", "verify", str(folder), succeeds=False)
    assert "shank.csv: this input is not the one" in output
    assert re.search(r"walks\.csv, line \d \(007/walk\), stride_count: \d+, now \d+", output)
    assert "participants.csv" not in output
    assert (report / "index.html").read_text(encoding="utf-8") == index
