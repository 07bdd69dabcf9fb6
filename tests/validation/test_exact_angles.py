"""Knee angles and orientations against their references."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from scipy.spatial.transform import Rotation

from exact import assert_table, close, mean_and_ends, refuses, sheet
from hinges import hinge
from kneelab.angle.result import KneeAngle
from kneelab.signals.series import Imu, Stream
from kneelab.stats.params import Statistics
from kneelab.tracking.iron import Iron
from kneelab.validation import angles
from kneelab.validation.orientation import BenchTrial

TIME_S = np.arange(200) / 50
WAVE_DEG = 30 * np.sin(2 * np.pi * TIME_S) + 10 * np.sin(np.pi * TIME_S / 2)  # Its variance is 500.


def angle(deg):
    return KneeAngle(TIME_S, deg, deg, deg, "")


def test_references_are_parted_by_trial_and_quantity():
    rows = pd.DataFrame(
        {"trial": list("bba"), "quantity": list("xyx"), "time_s": 0, "value": [1, 2, 3]}
    )
    for quantity, expected in ((None, [("b", [1, 2]), ("a", [3])]), ("y", [("b", [2])])):
        found = angles.by_trial(rows, quantity)
        assert [(trial, list(own.values)) for trial, own in found.items()] == expected
    assert angles.by_trial(pd.DataFrame()) == {}


@pytest.mark.parametrize(("deg_s", "stands"), [(14.5, True), (15.5, False)])
def test_standing_is_half_a_second_below_15_degrees_a_second(deg_s, stands):
    turning = np.outer(np.where(abs(np.arange(300) - 99) < 14, deg_s, 90), [0, np.pi / 180, 0])
    imu = Imu(turning, turning)
    assert angles.stands(replace(hinge(), thigh=imu, shank=imu)) is stands


def test_the_method_that_matches_best_sets_the_shift_for_all():
    reference = Stream(TIME_S - 0.1, WAVE_DEG)
    late = angle(np.roll(WAVE_DEG, 3) + 5 * np.sin(17 * TIME_S))
    assert angles.align({"late": late, "ours": angle(WAVE_DEG)}, reference).shift_s == close(0.1)
    with refuses("there is no angle to hold against the reference."):
        angles.align({"late": late, "none": angle(WAVE_DEG * nan)}, reference)


def test_only_a_reference_that_is_unlike_the_angle_is_doubted():
    assert angles.reference_doubts(angle(WAVE_DEG), Stream(TIME_S, WAVE_DEG)) == []
    said = angles.reference_doubts(angle(WAVE_DEG), Stream(TIME_S, np.radians(WAVE_DEG)))
    assert "radians" in said[0]


def test_samples_are_paired_where_both_are_known():
    known_s = np.r_[10:30, 36:60, 63:100]  # The first gap lasts 0.14 s, and the second 0.08 s.
    reference = Stream(known_s / 50 + 2, 3.0 * known_s)
    found = angles.pair(angle(np.where(np.arange(200) == 20, nan, WAVE_DEG)), reference, -2)
    rows = np.r_[11:20, 21:29, 37:99]
    kept = found.set_index((found["time_s"] * 50).round())
    assert not kept.index.isin([9, 20, 30, 35, 100]).any()
    expected = np.column_stack([TIME_S[rows], WAVE_DEG[rows], 3 * rows])
    assert_table(kept.loc[rows], "time_s estimate_deg reference_deg", *expected)
    assert len(angles.pair(angle(WAVE_DEG), Stream(TIME_S, WAVE_DEG), 0)) == 200


def test_each_reading_is_scored_against_the_reference_and_the_published_one():
    def scores(gain, offset_deg):
        lin = 2 * gain * 500 / ((1 + gain**2) * 500 + offset_deg**2)
        sd_deg = abs(gain - 1) * np.sqrt(500)
        return np.hypot(sd_deg, offset_deg), sd_deg, offset_deg, lin, 1, lin

    estimates = {"published": angle(1.2 * WAVE_DEG - 3), "recommended": angle(WAVE_DEG + 1)}
    others = {"Kalman": 0.6 * WAVE_DEG + 2}
    found = angles.score_readings(estimates, others, Stream(TIME_S + 0.125, WAVE_DEG))
    assert_table(
        pd.DataFrame(found),
        "method rmse_deg offset_removed_rmse_deg offset_deg concordance precision accuracy "
        "with_published_concordance",
        ["published", *scores(1.2, -3), nan],
        ["recommended", *scores(1, 1), nan],
        ["Kalman", *scores(0.6, 2), 2 * 0.72 * 500 / ((1.44 + 0.36) * 500 + 25)],
    )


def test_only_strides_that_the_reference_covers_whole_are_scored():
    true_deg = 20 + 20 * np.cos(2 * np.pi * TIME_S)
    paired = pd.DataFrame({"time_s": TIME_S, "estimate_deg": 1.1 * true_deg - 1})
    paired = paired.assign(reference_deg=true_deg).drop(index=range(60, 66))
    strides = pd.DataFrame({"start_s": [0, 1, 2, nan, 3.2], "heel_strike_s": [1, 2, 3, 4, 4.2]})
    found = angles.score_strides(paired, strides)
    errors = np.sqrt(1 + 2**2 / 2), 3, 4
    assert_table(
        found, "start_s rmse_deg peak_error_deg range_error_deg", [0, *errors], [2, *errors]
    )
    assert set(angles.score_strides(paired, strides[:0]).dtypes) == {np.dtype(float)}


def test_a_persons_interval_counts_trials_and_needs_three():
    strides = sheet("""
        participant trial rmse_deg peak_error_deg range_error_deg
        Q           a     1        0              -1
        Q           a     3        2              -3
        Q           b     4        5              0
        Q           c     9        3              5
        P           d     1        2              3
        P           e     3        2              5
    """).assign(method="ours")
    means = [mean_and_ends(own, 0.1) for own in ([2, 4, 9], [1, 5, 3], [-2, 0, 5])]
    names = [name + end for name in list(strides)[2:5] for end in ("", "_low", "_high")]
    assert_table(
        angles.per_person(strides, Statistics(alpha=0.1)),
        f"participant method strides trial_count {' '.join(names)}",
        ["Q", "ours", 4, 3, *np.concatenate(means)],
        ["P", "ours", 2, 2, 2, nan, nan, 2, nan, nan, 4, nan, nan],
    )


def test_limits_of_agreement_by_both_ways_of_counting():
    paired = pd.DataFrame({"participant": list("PPQQ"), "estimate_deg": [11, 13, 17, 19]})
    paired = pd.concat(paired.assign(method=name, reference_deg=10) for name in ("z", "a"))
    signs = 1.959964 * np.array([0, -1, 1])
    both = ("samples as independent", 40 / 3), ("repeated measures", 18 + 2 / 2)
    assert_table(
        angles.limits(paired),
        "method limits bias_deg lower_deg upper_deg",
        *([name, way, *(5 + signs * variance**0.5)] for name in "za" for way, variance in both),
    )


POSES = Rotation.from_rotvec(np.random.default_rng(0).normal(size=(12, 3)))
SEEN = [0, 1, 2, 3, 6, 7, 8, 9]


def bench():
    """The cameras run 0.1 s late, lose two frames, and stop early. The first three are at rest."""
    time_s = np.arange(12) / 4
    streams = {name: Stream(time_s, np.ones((12, 3))) for name in ("acc_m_s2", "gyr_rad_s")}
    streams["mag_ut"] = Stream(time_s, POSES.apply([3, 4, -12], inverse=True))
    streams["quaternion"] = Stream(time_s[SEEN] + 0.1, POSES[SEEN].as_quat(scalar_first=True))
    return BenchTrial.of(streams | {"moving": Stream(time_s, 1.0 * (time_s > 0.6))})


def test_an_orientations_error_is_the_turn_from_its_reference_in_the_worlds_axes():
    trial, turn_deg = bench(), np.zeros((12, 3))
    turn_deg[:3], turn_deg[3], turn_deg[6] = [1, 2, -2], [0, -3, 4], [0, 4, 3]
    estimate = Rotation.from_rotvec(turn_deg, degrees=True) * POSES
    rows = np.column_stack([np.arange(12) / 4, turn_deg, np.linalg.norm(turn_deg, axis=1)])[SEEN]
    errors = "x_deg y_deg z_deg total_deg"
    assert_table(trial.errors_deg(estimate).reset_index(), f"index {errors}", *rows)
    assert_table(
        trial.rmse_deg(estimate).reset_index(),
        f"state {errors}",
        ["static", 1, 2, 2, 3],
        ["dynamic", 0, 5**0.5, 5**0.5, 10**0.5],
    )
    assert trial.largest(estimate) == close(
        {
            **{"largest_x_deg": 1, "largest_y_deg": 4, "largest_z_deg": 4},
            "below_earlier_work_percent": 100 * (3.3 - 5**0.5) / 3.3,
        }
    )


def test_the_fields_strength_and_a_compasss_error_in_it():
    doubled = bench().calibrated(Iron(np.zeros(3), 2 * np.eye(3)))
    rows = ([sample / 4, 26, np.degrees(np.arctan(3 / 4))] for sample in SEEN)
    assert_table(doubled.field().reset_index(), "index field_ut compass_deg", *rows)
