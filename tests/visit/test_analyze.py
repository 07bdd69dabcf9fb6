"""`kneelab analyze` and the public API, as a user's program calls them."""

import inspect
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import kneelab
import legs
from kneelab.simulate import tasks
from kneelab.simulate.exports import write_kinovea, write_metawear


def run(*arguments):
    command = [sys.executable, "-m", "kneelab", "analyze", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture
def plain(tmp_path):
    return legs.write_plain(tmp_path, legs.arrays(legs.moved("walk")))


def test_from_device_files_to_a_report(tmp_path):
    walk, options = legs.walked(), []
    for segment, streams in zip(("thigh", "shank"), legs.worn(walk.motion), strict=True):
        for quantity, stream in streams.items():
            options += [f"--{segment}", tmp_path / f"{segment} {quantity}.csv"]
            write_metawear(options[-1], quantity, stream)
    frames_s = np.arange(2, 18, 1 / 30)
    filmed_deg = np.interp(frames_s, walk.motion.time_s, walk.motion.flexion_deg)
    write_kinovea(tmp_path / "video.csv", frames_s - 2, {"Knee Angle": 180 - filmed_deg})

    out = tmp_path / "new" / "visit"
    options += ["--soft-tissue-share", 0]  # This leg is firm.
    result = run(*options, "--reference", tmp_path / "video.csv", "--height", 1.7, "--out", out)
    assert result.returncode == 0, result.stderr
    assert {path.name for path in out.iterdir()} == {
        "activities.csv",
        "report.html",
        "angle.csv",
        "strides.csv",
        "knee_curve.csv",
        "knee_measures.csv",
        "summary.json",
    }
    summary = json.loads((out / "summary.json").read_text())
    for name in (
        "stride_count",
        "stride_time_s",
        "stride_length_m",
        "gait_speed_m_s",
        "knee_range_deg",
    ):
        assert summary[name] == pytest.approx(walk.truth()[name], rel=0.04)
    assert summary["distance_m"] == pytest.approx(20, rel=0.04)
    assert summary["reference"]["rmse_deg"] < 2.5
    assert ["interior angle" in warning for warning in summary["warnings"]] == [True]
    assert -1 < summary["screening_score"] < 0.7
    assert 0 < summary["filled_s"] < 0.1 * summary["duration_s"]
    assert list(pd.read_csv(out / "angle.csv"))[:2] == ["time_s", "knee_flexion_deg"]
    assert len(pd.read_csv(out / "strides.csv")) == summary["stride_count"]
    page = (out / "report.html").read_text(encoding="utf-8")
    assert summary["zero"] in page
    assert str(tmp_path) not in page


@pytest.mark.parametrize("method", ["published", "recommended"])
def test_it_gives_what_the_functions_give(plain, tmp_path, method):
    summary = kneelab.analyze(**plain, out=tmp_path / "out", height_m=1.7, method=method)
    leg = kneelab.read_leg(plain["thigh"], plain["shank"], method=method)
    angle = kneelab.knee_angle(leg, method=method)
    strides = kneelab.find_strides(leg, angle, method=method, height_m=1.7)
    assert kneelab.summarize_gait(strides, method=method).items() <= summary.items()
    written = pd.read_csv(tmp_path / "out" / "angle.csv")
    assert written["knee_flexion_deg"].to_numpy() == pytest.approx(angle.flexion_deg, abs=1e-4)


@pytest.mark.parametrize("method", ["published", "recommended"])
def test_a_visit_without_walking(tmp_path, method):
    motion = legs.moved("half_squat")
    summary = kneelab.analyze(
        **legs.write_plain(tmp_path, legs.arrays(motion)), out=tmp_path, method=method
    )
    assert (summary["stride_count"], "gait_speed_m_s" in summary) == (0, False)
    assert "No walking was found." in summary["warnings"]
    if method == "recommended":
        assert summary["knee_range_deg"] == pytest.approx(np.ptp(motion.flexion_deg), abs=3)


def test_bad_input_gets_one_plain_line_and_writes_nothing(plain, tmp_path):
    result = run(
        "--thigh", plain["thigh"], "--shank", tmp_path / "absent.csv", "--out", tmp_path / "out"
    )
    assert (result.returncode, len(result.stderr.splitlines())) == (1, 1)
    assert "absent.csv: cannot be opened" in result.stderr
    with pytest.raises(kneelab.InputError, match="Give it in metres"):
        kneelab.analyze(**plain, out=tmp_path / "out", height_m=170)
    with pytest.raises(kneelab.InputError, match=r"thigh\.csv: there is no knee angle"):
        kneelab.analyze(**plain, out=tmp_path / "out", reference=plain["thigh"])
    assert not (tmp_path / "out").exists()


def test_an_input_is_never_overwritten(plain, tmp_path):
    kneelab.analyze(**plain, out=tmp_path)
    with pytest.raises(kneelab.InputError, match="would be overwritten"):
        kneelab.analyze(**plain, out=tmp_path, reference=tmp_path / "angle.csv")


def test_released_names_and_arguments_remain():
    released = {
        "analyze": "thigh shank out reference height_m standing_flexion_deg method audio impedance columns rate_hz side",
        "KneeStream": "calibration rate_hz height_m method",
        "read_leg": "thigh shank method params columns rate_hz side",
        "make_leg": "time_s thigh_acc_m_s2 thigh_gyr_rad_s shank_acc_m_s2 shank_gyr_rad_s method params",
        "knee_angle": "leg method standing_flexion_deg params",
        "find_strides": "leg angle method height_m knee_height_m params",
        "summarize_gait": "strides method",
    }
    assert {*released, "InputError"} <= set(kneelab.__all__)
    for name, arguments in released.items():
        assert set(arguments.split()) <= set(inspect.signature(getattr(kneelab, name)).parameters)


def test_the_command_takes_a_task_and_a_calibration(plain, tmp_path):
    motion = tasks.partial_extension(legs.PERSON, np.random.default_rng(0))
    (tmp_path / "seated").mkdir()
    files = legs.write_plain(tmp_path / "seated", legs.arrays(motion))
    flags = "--thigh", files["thigh"], "--shank", files["shank"], "--out", tmp_path / "out"
    result = run(*flags, "--task", "seated_extension", "--calibration", *plain.values())
    assert (result.returncode, result.stderr) == (0, "")
    least_deg = pd.read_csv(tmp_path / "out" / "angle.csv")["knee_flexion_deg"].min()
    assert least_deg == pytest.approx(motion.flexion_deg.min(), abs=5)
    with pytest.raises(kneelab.InputError, match="a thigh's and a shank's file"):
        kneelab.analyze(**files, out=tmp_path / "out", calibration=plain["thigh"])


def test_the_page_shows_what_is_not_trusted_and_why(tmp_path):
    arrays = legs.arrays(legs.moved("walk"))
    for name in ("shank_acc_m_s2", "shank_gyr_rad_s"):
        arrays[name][2000:2400] = 0
    summary = kneelab.analyze(**legs.write_plain(tmp_path, arrays), out=tmp_path / "out")
    (stretch,) = summary["untrusted"]
    assert [stretch["start_s"], stretch["end_s"]] == pytest.approx([10, 12], abs=0.02)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "sensor lost samples, and wrote zeros</td>" in page


@pytest.mark.parametrize("straight_deg", [0, 180])
@pytest.mark.parametrize("is_held", [False, True])
def test_a_reference_with_lost_markers_scores_as_the_whole_one(
    plain, tmp_path, straight_deg, is_held
):
    motion = legs.moved("walk")

    def scored(angle_deg):
        table = pd.DataFrame({"time_s": motion.time_s, "knee_flexion_deg": angle_deg})
        table.to_csv(tmp_path / "knee.csv", index=False)
        return kneelab.analyze(**plain, reference=tmp_path / "knee.csv", out=tmp_path / "out")

    # Clamped, as some models' angles are.
    angle_deg = np.abs(straight_deg - np.maximum(motion.flexion_deg - 6, 0))
    whole, peak = scored(angle_deg), 1000 + np.argmax(motion.flexion_deg[1000:1300])
    assert not any("markers" in warning for warning in whole["warnings"])
    angle_deg[peak : peak + 500] = angle_deg[peak] * is_held
    lost = scored(angle_deg)
    assert any("markers were lost" in warning for warning in lost["warnings"])
    assert lost["reference"]["rmse_deg"] == pytest.approx(whole["reference"]["rmse_deg"], abs=0.3)
