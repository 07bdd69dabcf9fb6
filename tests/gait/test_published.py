"""Faisal's methods against cases that can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import legs
from kneelab import knee_angle, summarize_gait
from kneelab.angle.fusion import blend_weight, complementary, kalman
from kneelab.angle.hinge import hinge_axes
from kneelab.angle.published import tilt_deg
from kneelab.gait.params import Gait
from kneelab.gait.published import find_cycles, pendulum
from kneelab.signals.series import Imu, Leg


def test_tilt_has_the_sign_of_the_rotation():
    angles_deg = np.array([-70.0, -5, 20, 100])
    axis = np.array([0.0, 1, 0])
    up = np.array([9.8, 0, 0])
    felt = Rotation.from_rotvec(np.outer(angles_deg, axis), degrees=True).inv().apply(up)
    assert tilt_deg(up, felt, axis) == pytest.approx(angles_deg)


def test_gyroscope_bias_leaves_an_error_of_bias_times_time_constant():
    angle_deg = complementary(np.zeros(2000), np.full(2000, 3.0), 50.0, blend_weight(0.25, 50))
    assert angle_deg[-1] == pytest.approx(3.0 * 0.25)


def test_the_accelerometer_is_cut_off_at_one_over_two_pi_tau():
    time_s = np.arange(0, 30, 0.001)
    angle_deg = complementary(
        np.sin(time_s / 0.25), np.zeros_like(time_s), 1000.0, blend_weight(0.25, 1000)
    )
    assert angle_deg[10_000:].max() == pytest.approx(2**-0.5, abs=0.002)


def test_kalman_equals_its_matrix_form_and_learns_the_bias():
    rng, step_s = np.random.default_rng(0), 0.02
    acc_deg, gyr_deg_s = rng.normal(10, 2, 3000), rng.normal(3, 1, 3000)
    move, noise = np.array([[1, -step_s], [0, 1]]), np.diag([1.0, 0.5]) ** 2 * step_s**2
    state, spread, expected = np.array([acc_deg[0], 0]), np.diag([4.0, 1.0]), [acc_deg[0]]
    for seen, rate in zip(acc_deg[1:], gyr_deg_s[1:], strict=True):
        state, spread = move @ state + [rate * step_s, 0], move @ spread @ move.T + noise
        gain = spread[:, 0] / (spread[0, 0] + 4)
        state, spread = state + gain * (seen - state[0]), spread - np.outer(gain, spread[0])
        expected.append(state[0])
    angle_deg = kalman(acc_deg, gyr_deg_s, 50.0, 2.0, 1.0, 0.5)
    assert angle_deg == pytest.approx(expected)
    assert angle_deg[1500:].mean() == pytest.approx(10, abs=0.2)


def test_the_axes_of_a_perfect_hinge_are_found():
    time_s = np.arange(0, 20, 0.02)
    phase = 2 * np.pi * time_s
    thigh = np.column_stack(
        [0.5 * np.sin(1.3 * phase), np.cos(phase + 0.7), 0.6 * np.cos(0.7 * phase)]
    )
    bend_rad = -(np.sin(phase) + 0.2 * np.sin(2 * phase)) / 2
    bend_rad_s = np.pi * (np.cos(phase) + 0.4 * np.cos(2 * phase))
    shank = Rotation.from_rotvec(np.outer(bend_rad, [0, 1, 0])).apply(thigh) + np.outer(
        bend_rad_s, [0, 1, 0]
    )
    mounts = Rotation.random(2, rng=1)
    imus = (Imu(gyr, mount.apply(gyr)) for mount, gyr in zip(mounts, (thigh, shank), strict=True))
    found = hinge_axes(Leg(time_s, *imus, *np.zeros((2, len(time_s)), bool)))
    assert np.array(found) == pytest.approx(mounts.apply([0, 1, 0]), abs=1e-3)


@pytest.mark.parametrize("task", ["walk", "squat", "jump"])
def test_rounding_errors_do_not_move_the_axes(task):
    leg = legs.leg_of(legs.moved(task), "published")
    noise = np.random.default_rng(0).normal(1, 1e-14, leg.thigh.gyr_rad_s.shape)
    rounded = replace(leg, thigh=Imu(leg.thigh.acc_m_s2, leg.thigh.gyr_rad_s * noise))
    assert np.array(hinge_axes(rounded)) == pytest.approx(np.array(hinge_axes(leg)), abs=1e-6)


def test_a_twist_adds_to_the_length_as_a_second_component():
    path = pendulum(np.array([np.full(101, 0.03), np.full(101, 0.04)]), 0.0, 1.0, 100.0)
    assert path.horizontal_m[-1] == pytest.approx(0.05, rel=1e-3)


def test_cycles_join_successive_peaks_but_not_across_a_pause():
    burst = 200 * np.sin(2 * np.pi * np.arange(250) / 50 + 0.03)
    cycles = find_cycles(np.concatenate([burst, np.zeros(300), burst]), 50, Gait())
    assert [cycle.stop - cycle.start for cycle in cycles] == [51] * 8


def test_the_published_method_follows_a_simulated_walk():
    walk = legs.walked()
    leg = legs.leg_of(walk.motion, "published")
    angle = knee_angle(leg, method="published")
    assert (
        np.corrcoef(angle.flexion_deg, angle.flexion_deg - legs.error_deg(angle, walk.motion))[0, 1]
        > 0.85
    )
    summary = summarize_gait(legs.strides_of(leg, "published"), method="published")
    assert summary["cadence_steps_min"] == pytest.approx(
        walk.truth()["cadence_steps_min"], rel=0.01
    )
    assert summary["gait_speed_m_s"] == pytest.approx(
        summary["stride_length_m"] / summary["stride_time_s"]
    )
