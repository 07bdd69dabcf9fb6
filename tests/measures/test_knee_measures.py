"""The landmarks of walking, their scores, and what `analyze` makes of both kinds of measure."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import kneelab
import legs
from kneelab.angle.result import KneeAngle
from kneelab.figures.sketch import Line, Sketch
from kneelab.figures.visit import whole_and_close
from kneelab.measures.params import Measures
from kneelab.measures.trial import Measured
from kneelab.measures.typical import ANGLES, DEFICIT, MEASURES, mean_curve, typical
from kneelab.signals.series import Stream
from kneelab.validation import measures as scores

TIME_S = np.arange(0, 12, 0.005)
STRIDES = pd.DataFrame({"start_s": np.arange(1.0, 11), "steady": np.arange(10) > 0}).eval(
    "toe_off_s = start_s + 0.6\nheel_strike_s = start_s + 1"
)


def knee_deg(time_s=TIME_S):
    """Half cosines between the landmarks, so that each is an extreme."""
    shares, values = [0, 0.15, 0.4, 0.7, 0.95, 1], [6, 20, 4, 64, 2, 6]
    place = np.interp(time_s % 1, shares, range(6))
    return np.interp(place // 1 + (1 - np.cos(np.pi * (place % 1))) / 2, range(6), values)


def walked(flexion_deg, is_zero_assumed=True, strides=STRIDES):
    angle = KneeAngle(TIME_S, flexion_deg, TIME_S, TIME_S, "", is_zero_assumed=is_zero_assumed)
    return Measured(angle, strides, None, Measures())


def test_the_landmarks_are_those_of_the_formula():
    row = typical([walked(knee_deg())])
    angles_deg = dict(zip(ANGLES, [6, 20, 4, 49, 64], strict=False)) | {"straightest_deg": 2}
    assert {name: row[name] for name in angles_deg} == pytest.approx(angles_deg)
    assert (row["stride_count"], row["loading_range_deg"]) == (9, pytest.approx(14))
    assert row["peak_flexion_velocity_deg_s"] == pytest.approx(30 * np.pi / 0.3, rel=0.01)
    assert row["peak_extension_velocity_deg_s"] == pytest.approx(31 * np.pi / 0.25, rel=0.01)


def test_exactly_the_marked_measures_move_with_the_zero():
    before, after = (typical([walked(knee_deg() + deg)]) for deg in (0, 15))
    moved = {name: after[name] - before[name] for name in MEASURES if name in before}
    assert moved == pytest.approx({name: 15 * (name in ANGLES) for name in moved}, abs=1e-6)


def test_a_deficit_needs_a_measured_zero_in_every_trial():
    bent, assumed = walked(knee_deg() + 15, False), walked(knee_deg() + 15)
    assert typical([bent])[DEFICIT] == pytest.approx(17)
    assert typical([walked(knee_deg() - 8, False)])[DEFICIT] == 0
    assert DEFICIT not in typical([assumed]) | typical([bent, assumed])


def test_the_curve_pools_trials_and_leaves_out_a_stride_with_a_gap():
    gappy_deg = knee_deg() + 4
    gappy_deg[700:720] = np.nan
    curve = mean_curve([walked(knee_deg()), walked(gappy_deg)])
    shifts_deg = np.repeat([0, 4], [9, 8])
    expected_deg = knee_deg(np.linspace(0, 1, 101)) + shifts_deg.mean()
    assert curve["knee_flexion_deg"].to_numpy() == pytest.approx(expected_deg, abs=0.01)
    assert curve["knee_flexion_deg_sd"].to_numpy() == pytest.approx(shifts_deg.std(ddof=1))


def test_errors_part_an_offset_from_a_gain():
    late = Stream(TIME_S[:1500] - 3, knee_deg()[:1500])
    errors = scores.errors_of(walked(1.1 * knee_deg() - 7), late, shift_s=3)
    assert errors["swing_peak_deg"] == pytest.approx(6.4 - 7, abs=0.01)
    assert errors["loading_range_deg"] == pytest.approx(1.4, abs=0.01)
    assert errors["offset_deg"] == pytest.approx(0.1 * late.values.mean() - 7, abs=0.01)
    assert scores.errors_of(walked(knee_deg()), late, shift_s=100) == {}


def test_agreement_counts_people_in_each_laboratory():
    errors = pd.DataFrame(
        {
            "cohort": [*"aaabbbb"],
            "participant": [*"pqrssss"],
            "offset_deg": [1, 2, 3, 20, 20, 20, 20],
            "swing_peak_deg": [2, 4, 6, 21, 21, 21, 21],
        }
    ).assign(against="reference", task="walk")
    a, b, both = scores.agreement(errors).itertuples()
    assert [a.bias, a.lower, a.upper] == pytest.approx([4, 4 - 3.92, 4 + 3.92], abs=1e-3)
    assert [a.bias_without_offset, a.upper_without_offset] == pytest.approx([2, 3.96], abs=1e-3)
    assert (b.people, b.legs, b.bias, np.isnan(b.lower)) == (1, 4, 21, True)
    assert (both.people, both.bias) == (4, pytest.approx(33 / 4))


def test_analyze_measures_a_walk_and_then_an_exercise(tmp_path):
    files = legs.write_plain(tmp_path, legs.arrays(legs.moved("walk")))
    out, standing_deg = tmp_path / "out", legs.PERSON.standing_flexion_deg
    summary = kneelab.analyze(**files, out=out, standing_flexion_deg=standing_deg)
    angle, strides = (pd.read_csv(out / name) for name in ("angle.csv", "strides.csv"))
    for name, event in (("contact_flexion_deg", "start_s"), ("toe_off_flexion_deg", "toe_off_s")):
        at_deg = np.interp(
            strides.query("steady")[event], angle["time_s"], angle["knee_flexion_deg"]
        )
        assert summary[name] == pytest.approx(np.median(at_deg), abs=0.05)
    assert summary["swing_peak_deg"] == pytest.approx(summary["knee_peak_deg"], abs=0.1)
    assert DEFICIT in summary["depends_on_zero"]
    assert "repetition_count" not in summary
    assert len(pd.read_csv(out / "knee_measures.csv")) == summary["steady_stride_count"]
    assert len(pd.read_csv(out / "knee_curve.csv")) == 101
    assert "extension assumed" not in (out / "report.html").read_text(encoding="utf-8")

    # Another analysis in the same folder leaves nothing of the walk behind.
    motion = legs.moved("sit_to_stand")
    files = legs.write_plain(tmp_path, legs.arrays(motion))
    truth = pd.DataFrame({"time_s": motion.time_s, "knee_flexion_deg": motion.flexion_deg + 20})
    truth.to_csv(tmp_path / "knee.csv", index=False)
    summary = kneelab.analyze(
        **files, out=out, task="sit_to_stand", reference=tmp_path / "knee.csv"
    )
    counts = "repetition_count", "sit_to_stand_count", "reference_repetition_count"
    assert [len(pd.read_csv(out / "repetitions.csv")), *map(summary.get, counts)] == [4] * 4
    assert not [*out.glob("knee_*")]
    assert summary["depends_on_zero"] == ["repetition_depth_deg", "repetition_straightest_deg"]
    assert DEFICIT not in summary
    depth = summary["reference_measures"]["depth_deg"]
    true_deg = truth["knee_flexion_deg"].iloc[0]  # seated, and 20° off
    assert depth["bias"] == pytest.approx(summary["repetition_depth_deg"] - true_deg, abs=1)
    assert depth["bias"] < -15
    assert abs(depth["bias_without_offset"]) < 1
    assert ">extension assumed<" in (out / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("interval_deg", "bands"), [(None, 0), (np.nan, 0), (5.0, 1)])
def test_the_close_up_draws_an_interval_only_where_there_is_one(interval_deg, bands):
    interval = interval_deg and np.full(len(TIME_S), interval_deg)
    angle = replace(walked(knee_deg()).angle, interval_deg=interval)
    drawn = whole_and_close(angle, STRIDES, None, "recommended").axes[1].collections
    assert [band.get_paths()[0].vertices[:, 1].max() for band in drawn] == pytest.approx(
        [69] * bands
    )


def test_a_sketch_is_to_scale_skips_gaps_and_keeps_any_name_as_text():
    line = Line("<b>", "red", np.arange(5.0), np.array([0, 50, np.nan, 100, 0]))
    svg = ElementTree.fromstring(Sketch("a & \x01b", "x", "y", [line]).svg("Simulated"))
    assert {"<b>", "Simulated"} <= {element.text for element in svg}
    heights = {e.text: float(e.get("y")) - 4 for e in svg if e.get("text-anchor") == "end"}
    path = next(element.get("d") for element in svg if element.get("stroke") == "red")
    first, second = ([float(p.split()[1]) for p in run.split("L")] for run in path.split("M")[1:])
    bottom, top = heights["0"], heights["100"]
    assert [*first, *second] == pytest.approx([bottom, (bottom + top) / 2, top, bottom], abs=1)
