"""Wang's stride rule and length, and the screens for a stiff knee."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from scipy import stats
from scipy.spatial.transform import Rotation

from exact import assert_table, close
from hinges import MOUNTS, SHANK_DEG, THIGH_DEG, TIME_S, hinge
from kneelab.angle.result import KneeAngle
from kneelab.gait import kneepad, screen
from kneelab.gait.params import Kneepad
from kneelab.signals.series import Stream
from kneelab.tracking.params import Orientation
from kneelab.walking.ankle import USUAL_HEIGHT_M

LEG = kneepad.Lengths(0.4, 0.5, 0.26)


def test_segments_are_shares_of_the_height_unless_the_knees_was_measured():
    assert kneepad.Lengths.of(2.0) == close((0.49, 0.57, 0.304))
    assert kneepad.Lengths.of(2.0, 0.6) == close((0.49, 0.6, 0.304))
    assert kneepad.Lengths.of(None) == close(np.array([0.245, 0.285, 0.152]) * USUAL_HEIGHT_M)


def parts_m(back_deg, thigh_deg, shank_deg):
    """F is half the foot times cos 2θ / cos θ, which is the paper's cos θ − tan θ sin θ."""
    back, thigh, shank = np.radians([back_deg, thigh_deg, shank_deg])
    foot_m = 0.13 * np.cos(2 * back) / np.cos(back)
    return 0.9 * np.sin(back), 0.4 * np.sin(thigh), 0.5 * np.sin(shank), foot_m, 0.13


def test_each_stride_sums_five_parts_from_its_own_extremes_to_a_decimetre():
    thigh_deg = [0, -20, -10, 10, 30, 24, 5, -12, 9, 21, 15, 15]
    shank_deg = [0, -25, -60, -30, 14, 0, 0, -20, -50, 8, 2, 2]
    time_s = 3 + np.arange(12) / 32
    angle = KneeAngle(time_s, 0 * time_s, np.array(thigh_deg), np.array(shank_deg), "")
    first, second = parts_m(20, 30, 14), parts_m(12, 21, 8)
    assert_table(
        kneepad.find_strides(angle, LEG, 40, Kneepad(rate_hz=32)),
        "end_s stride_length_m D1 D2 D3 F G",
        [time_s[5], round(sum(first), 1), *first],
        [time_s[10], round(sum(second), 1), *second],
    )
    none = kneepad.find_strides(angle, LEG, 70, Kneepad(rate_hz=32))
    assert none.shape == (0, 7)
    assert set(none.dtypes) == {np.dtype(float)}


@pytest.mark.parametrize(
    ("knee_deg", "retreat_deg", "plain", "with_a_fast_bend"),
    [  # At 25 Hz, the rule's 150°/s is 6° a sample, and its 100°/s is 4°.
        ([34.5, 41], 4.5, 1, 1),
        ([34.5, 41], 4, 0, 0),
        ([35, 41], 4.5, 1, 0),
        ([40, 41], 4.5, 1, 0),
        ([30, 40], 4.5, 0, 0),
        ([41, 42], 4.5, 0, 0),
        ([41, 48], 4.5, 1, 1),
    ],
)
def test_the_rule_needs_each_of_its_thresholds(knee_deg, retreat_deg, plain, with_a_fast_bend):
    thigh_deg = np.array([10, 10, 10, 10 - retreat_deg, 0])
    knee_deg = np.array([*knee_deg, 0, 0, 0])
    angle = KneeAngle(np.arange(5) / 25, knee_deg, thigh_deg, thigh_deg - knee_deg, "")
    given = angle, LEG, 40, Kneepad(rate_hz=25)
    assert len(kneepad.find_strides(*given)) == plain
    assert len(kneepad.find_strides(*given, needs_fast_bend=True)) == with_a_fast_bend


def test_both_segments_are_set_to_zero_in_standing():
    hole = np.where(np.arange(300) == 3, nan, 0)
    given = KneeAngle(TIME_S, hole, THIGH_DEG + 9 + hole, SHANK_DEG - 4 + hole, "")
    found = kneepad.from_standing(hinge(), given)
    expected = np.array([THIGH_DEG - SHANK_DEG, THIGH_DEG, SHANK_DEG]) + hole
    assert np.array([found.flexion_deg, found.thigh_deg, found.shank_deg]) == close(expected)
    assert (found.time_s[-1], found.zero) == (TIME_S[-1], "The stillest moment was set to 0°.")


def test_the_papers_axes_have_x_along_the_knee_and_y_up():
    found = screen.papers_mounts(hinge())
    for axes, mount, deg in zip(found, MOUNTS, (THIGH_DEG, SHANK_DEG), strict=True):
        pitch = stats.circmean(np.radians(deg))
        up, ahead = [-np.sin(pitch), 0, np.cos(pitch)], [np.cos(pitch), 0, np.sin(pitch)]
        assert mount.apply(axes.T) == close(np.array([[0, 1, 0], up, ahead]), abs=1e-5)


def test_euler_angles_are_those_of_each_sensor_or_of_its_mount():
    time_s = 7 + np.arange(31) / 10
    poses_deg = np.array([[10, 20, 30], [-40, 50, 100]])
    poses = Rotation.from_euler("xyz", poses_deg, degrees=True)
    fields = {"acc_m_s2": [0, 0, 9.81], "gyr_rad_s": [0, 0, 0], "mag_ut": [0, 20, -40]}
    sensors = [
        {
            name: Stream(time_s, np.tile(pose.apply(own, True), (31, 1)))
            for name, own in fields.items()
        }
        for pose in poses
    ]
    rolls = Rotation.from_euler("x", [[15], [25]], degrees=True).as_matrix()
    for mounts, rolled_deg in ((None, [0, 0]), (tuple(rolls), [15, 25])):
        found_s, *found_deg = screen.euler_angles(*sensors, Orientation(beta_rad_s=0), mounts)
        assert found_s[:100] == close(np.arange(100) / 50)
        assert np.array(found_deg)[:, -1] == close(poses_deg + np.outer(rolled_deg, [1, 0, 0]))


THIGH, SHANK = np.random.default_rng(0).normal(3, 2, (2, 40, 3))


def test_the_published_score_is_the_mean_of_three_correlations():
    roll, pitch, yaw = stats.pearsonr(THIGH, SHANK).statistic
    assert screen.published_score(THIGH, SHANK) == close(
        {"roll": roll, "pitch": pitch, "yaw": yaw, "screening_score": (roll + pitch + yaw) / 3}
    )


def test_the_recommended_score_is_the_median_correlation_of_the_steady_strides():
    angle = KneeAngle(np.arange(40.0), THIGH[:, 1], THIGH[:, 0], SHANK[:, 0], "")
    strides = pd.DataFrame({"start_s": [0, 10, 20, 30], "heel_strike_s": [10, 20, 30, 39]})
    each = stats.pearsonr(*(own[:30, 0].reshape(3, 10) for own in (THIGH, SHANK)), axis=1).statistic
    found = screen.recommended_score(angle, strides.assign(steady=[True, True, True, False]))
    assert found == close(np.median(each))
    assert np.isnan(screen.recommended_score(angle, strides.assign(steady=False)))
