"""The two filters and the joint's axes."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from exact import close
from kneelab.angle.fusion import blend_weight, complementary, kalman
from kneelab.angle.hinge import hinge_axes
from kneelab.signals.series import Imu, Leg


def test_the_complementary_filter_with_the_papers_weight():
    assert blend_weight(0.25, 50) == close(25 / 27)  # The paper rounds it to 0.93.
    found = complementary(np.array([8.0, 4, 20]), np.array([999.0, 40, -80]), 10.0, 0.75)
    assert found == close([8, 0.75 * (8 + 4) + 1, 0.75 * (10 - 8) + 5])


def test_kalman_equals_its_matrix_form():
    acc_deg, gyr_deg_s = np.random.default_rng(0).normal(5, 3, (2, 30))
    state, variance, expected = np.array([acc_deg[0], 0]), np.diag([9.0, 1]), [acc_deg[0]]
    move, noise = np.array([[1, -0.1], [0, 1]]), np.diag([0.1 * 4, 0.1 * 0.5]) ** 2
    for seen_deg, rate_deg_s in zip(acc_deg[1:], gyr_deg_s[1:], strict=True):
        state, variance = move @ state + [0.1 * rate_deg_s, 0], move @ variance @ move.T + noise
        gain = variance[:, 0] / (variance[0, 0] + 9)
        state, variance = (
            state + gain * (seen_deg - state[0]),
            variance - np.outer(gain, variance[0]),
        )
        expected.append(state[0])
    assert kalman(acc_deg, gyr_deg_s, 10.0, 3.0, 4.0, 0.5) == close(expected)
    assert -kalman(-acc_deg, -gyr_deg_s, 10.0, 3.0, 4.0, 0.5) == close(expected)


def axes_of(*gyros):
    time_s = np.arange(len(gyros[0])) / 50
    return np.array(
        hinge_axes(Leg(time_s, *(Imu(gyr, gyr) for gyr in gyros), time_s < 0, time_s < 0))
    )


@pytest.mark.parametrize(("seed", "samples", "every"), [(0, 200, 1), (1, 200, 1), (2, 6000, 3)])
def test_the_axes_of_a_perfect_hinge_point_the_way_of_the_quick_swing(seed, samples, every):
    """The thigh leads by 0.12 s. At this pace it turns against the shank more than with it."""
    rng, time_s = np.random.default_rng(seed), np.arange(samples) / 50
    mounts, across = Rotation.random(2, rng), rng.normal(0, 0.3, samples)
    gyros = []
    for mount, lead_s, turn in zip(mounts, (0.12, 0), rng.uniform(0, 1, (2, samples)), strict=True):
        phase = 2 * np.pi * 2.5 * (time_s + lead_s)
        along = np.cos(phase) + np.cos(2 * phase) / 2 - 0.02
        gyros.append(mount.apply(np.c_[along, across * np.cos(turn), across * np.sin(turn)]) / 20)
    # A long recording is thinned to 3,000 samples at most, so the others may be anything.
    gyros[0][np.arange(samples) % every > 0] *= 1.5
    assert axes_of(*gyros) == close(mounts.apply([1, 0, 0]), abs=1e-3)


def test_a_rigid_leg_fits_any_axis_and_keeps_its_main_one():
    gyr = np.tile([[0, 3, 0], [0, -1, 0], [1, 0, 0], [0, 0, 0.5]], (9, 1))
    assert abs(axes_of(gyr, gyr)) == close(np.array([[0, 1, 0]] * 2))
