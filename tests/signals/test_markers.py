"""The knee angle from markers, against legs that are built at known angles."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kneelab.signals import markers

FLEXION_DEG = np.array([-12.0, 0.0, 3.0, 45.0, 90.0, 150.0])
LEFT, DOWN = np.array([0.0, 1, 0]), np.array([0.0, 0, -1])


def leg(bow_deg=0.0, twist_deg=0.0):
    """x is forwards. The thigh leans 20° forwards, and the shank folds back behind it."""
    thigh = Rotation.from_euler("y", -20, degrees=True)
    angles_deg = [(deg, bow_deg, twist_deg) for deg in FLEXION_DEG]
    shank = thigh * Rotation.from_euler("YXZ", angles_deg, degrees=True)
    hip = np.tile([0.3, 0.1, 0.9], (len(FLEXION_DEG), 1))
    knee = hip + thigh.apply(0.42 * DOWN)
    return hip, knee, knee + shank.apply(0.4 * DOWN), shank


def test_flexion_puts_the_heel_behind_and_a_knee_past_straight_is_negative():
    hip, knee = np.array([0, 0, 1.0]), np.array([0, 0, 0.5])
    ankles = np.array([[-0.5, 0, 0.5], [0.1, 0, 0.4]])
    assert markers.flexion_deg(hip, knee, ankles, LEFT) == pytest.approx([90, -45])


@pytest.mark.parametrize(("bow_deg", "twist_deg"), [(0, 0), (9, 0), (-6, 25)])
def test_it_is_the_first_cardan_angle_whatever_the_other_two(bow_deg, twist_deg):
    hip, knee, ankle, _ = leg(bow_deg, twist_deg)
    assert markers.flexion_deg(hip, knee, ankle, LEFT) == pytest.approx(FLEXION_DEG)


@pytest.mark.parametrize("seed", range(3))
def test_the_laboratorys_axes_origin_and_unit_do_not_matter(seed):
    turn = Rotation.random(random_state=seed)
    points = (1000 * turn.apply(point) + [40, -700, 3] for point in leg(5)[:3])
    assert markers.flexion_deg(*points, 7 * turn.apply(LEFT)) == pytest.approx(FLEXION_DEG)


@pytest.mark.parametrize(("side", "outwards"), [("left", LEFT), ("right", -LEFT)])
def test_landmarks_give_the_same_angle_on_either_leg(side, outwards):
    hip, knee, ankle, shank = leg(4, 20)
    epicondyles = knee + 0.05 * outwards, knee - 0.05 * outwards
    malleoli = ankle + shank.apply(0.03 * outwards), ankle - shank.apply(0.03 * outwards)
    found = markers.flexion_from_landmarks_deg(hip, epicondyles, malleoli, side)
    assert found == pytest.approx(FLEXION_DEG)


@pytest.mark.parametrize("lost", [0.0, np.nan])
def test_a_lost_marker_costs_only_its_frame(lost):
    hip, knee, ankle, _ = leg()
    lateral, medial = knee + 0.05 * LEFT, knee - 0.05 * LEFT
    medial[2] = hip[4] = lost
    found = markers.flexion_from_landmarks_deg(hip, (lateral, medial), (ankle, ankle), "left")
    assert found == pytest.approx([-12, 0, np.nan, 45, np.nan, 150], nan_ok=True)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_axis_of_either_sign_is_turned_to_the_left(sign):
    axis, hip = np.tile([0.2, 0.9, 0.1], (3, 1)), np.ones((3, 3))
    assert markers.to_the_left(sign * axis, hip + 0.2 * LEFT, hip) == pytest.approx(axis)


def test_hip_centres_follow_the_regression_and_move_with_the_pelvis():
    # 240 mm wide and 150 mm deep: 45.9 mm back, 86.5 mm aside and 82.9 mm down, by hand.
    spines_m = np.array([[0, 0.12, 0], [0, -0.12, 0], [-0.15, 0.04, 0], [-0.15, -0.04, 0]])
    poses = Rotation.random(5, random_state=0)
    centres_m = markers.hip_centres_m(*(poses.apply(spine_m) + 1 for spine_m in spines_m))
    for side, aside_m in (("left", 0.0865), ("right", -0.0865)):
        assert centres_m[side] == pytest.approx(poses.apply([-0.0459, aside_m, -0.0829]) + 1)
