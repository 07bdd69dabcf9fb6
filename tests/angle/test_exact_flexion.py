"""Faisal's knee angle, on a perfect hinge whose sensors are mounted alike."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.signal import lfilter

from exact import close
from hinges import MOUNTS, SHANK_DEG, SHANK_DEG_S, THIGH_DEG, THIGH_DEG_S, TIME_S, hinge
from kneelab.angle import published
from kneelab.angle.fusion import kalman
from kneelab.angle.params import Angle

# It starts in mid-swing, and ends standing.
ORDER = np.r_[100:300, 0:19]
LOST = np.isin(range(219), [5, 6])
WHOLE = hinge(mounts=MOUNTS[[0, 0]], bent_deg=7, lean_deg=20)
LEG = replace(WHOLE.part(ORDER), time_s=TIME_S[:219], lost=LOST)
THIGH, SHANK = (THIGH_DEG[ORDER], THIGH_DEG_S[ORDER]), (SHANK_DEG[ORDER], SHANK_DEG_S[ORDER])
KNEE = KNEE_DEG, KNEE_DEG_S = 7 + THIGH[0] - SHANK[0], THIGH[1] - SHANK[1]
WEIGHT = 25 / 27


def blended(deg, deg_s):
    each_deg = np.r_[deg[0], (WEIGHT * deg_s / 50 + (1 - WEIGHT) * deg)[1:]]
    return np.where(LOST, np.nan, lfilter([1], [1, -WEIGHT], each_deg))


def in_three_dimensions(deg):
    """The angle between two readings of gravity, on a cone about the knee's axis."""
    return 2 * np.degrees(np.arcsin(np.cos(np.radians(20)) * np.sin(np.radians(deg) / 2)))


def test_tilt_is_the_turn_about_the_axis_with_its_sign():
    acc = WHOLE.shank.acc_m_s2
    axis = MOUNTS[0].apply([0, 1, 0], inverse=True)
    assert published.tilt_deg(acc[0], acc, axis) == close(SHANK_DEG, abs=1e-4)
    found = published.Segment.seen_by(WHOLE.shank, axis, slice(9))
    assert np.array([found.acc_deg, found.gyr_deg_s]) == close(
        np.array([SHANK_DEG, SHANK_DEG_S]), abs=1e-4
    )
    along = np.array([1.0, 0, 1]) / 3, np.array([-1.0, 0, -1]), np.array([0, 1.0, 0])
    assert abs(published.tilt_deg(*along)) == close(180)


def test_the_knee_is_the_thigh_less_the_shank_from_their_angle_in_standing():
    found = published.knee_angle(published.ingredients(LEG, Angle()), Angle())
    expected = [LEG.time_s, blended(*KNEE), blended(*THIGH), blended(*SHANK)]
    ours = [found.time_s, found.flexion_deg, found.thigh_deg, found.shank_deg]
    assert np.array(ours) == close(np.array(expected), abs=1e-3)
    assert found.zero == (
        "The stillest moment was set to the angle between the two sensors' gravity readings."
    )
    assert found.warnings == ()


@pytest.mark.parametrize(("turning_deg_s", "count"), [(15, 0), (15.5, 1)])
def test_a_leg_that_never_stands_is_warned_of(turning_deg_s, count):
    parts = replace(published.ingredients(LEG, Angle()), turning_in_standing_deg_s=turning_deg_s)
    warning = "The method needs a moment of standing still, and there was none."
    assert published.knee_angle(parts, Angle()).warnings == (warning,) * count


def test_the_other_readings_of_the_paper():
    params = Angle(kalman_acc_sd_deg=5, kalman_gyr_sd_deg_s=9, kalman_bias_sd_deg_s2=2)
    turned_deg = cumulative_trapezoid(KNEE_DEG_S, dx=1 / 50, initial=0)
    assert published.ingredients(LEG, params).gyr_deg == close(KNEE_DEG[0] + turned_deg, abs=1e-3)
    cone_deg = (
        in_three_dimensions(7) + in_three_dimensions(THIGH[0]) - in_three_dimensions(SHANK[0])
    )
    expected = {
        "eq. 1 in three dimensions": blended(cone_deg, KNEE_DEG_S),
        "eq. 4 as printed": WEIGHT * (7 + turned_deg - turned_deg[-1]) + (1 - WEIGHT) * KNEE_DEG,
        "Kalman": kalman(*KNEE, 50.0, 5.0, 9.0, 2.0),
    }
    expected = {name: np.where(LOST, np.nan, deg) for name, deg in expected.items()}
    assert published.other_readings_deg(LEG, params) == close(expected, abs=1e-3)
