from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kneelab import InputError
from kneelab.tracking import heading, nine_axes
from kneelab.tracking.iron import fit_iron
from kneelab.tracking.params import Orientation
from kneelab.validation.orientation import BenchTrial

FIELD_UT = np.array([0.0, 20.0, -40.0])
SOFT = np.array([[1.1, 0.05, 0], [0.05, 0.9, -0.03], [0, -0.03, 1.0]])
HARD_UT = np.array([30, -12, 8])


def turning(axis, bias_rad_s=0.0):
    """Two seconds at rest, then a steady turn about a fixed axis."""
    time_s = np.arange(0, 12, 0.01)
    rate_rad_s = np.outer(time_s > 2, axis) * 0.4
    pose = Rotation.from_euler("z", 1) * Rotation.from_rotvec(np.cumsum(rate_rad_s, axis=0) / 100)
    readings = (
        pose.apply([0, 0, 9.81], inverse=True),
        rate_rad_s + bias_rad_s,
        pose.apply(FIELD_UT, inverse=True),
    )
    return BenchTrial(
        time_s, nine_axes.NineAxes(100.0, *readings), np.arange(len(time_s)), pose, time_s > 2
    )


@pytest.mark.parametrize("axis", np.eye(3))
def test_both_methods_follow_a_turn_despite_a_bias(axis):
    trial = turning(axis, bias_rad_s=0.02)
    assert nine_axes.bias_rad_s(trial.sensor, 1.0) == pytest.approx([0.02] * 3)
    assert trial.rmse_deg(nine_axes.published(trial.sensor, Orientation()))["total_deg"].max() < 0.5
    assert trial.rmse_deg(nine_axes.recommended(trial.sensor))["total_deg"].max() < 1


def waved(late_s=0.0):
    """Ten seconds at rest, forty of turning to and fro, and ten at rest."""
    time_s = np.arange(0, 60, 0.01)

    def pose(at_s):
        moved_s = np.clip(at_s - 10, 0, 40)
        return Rotation.from_rotvec(np.outer(1 - np.cos(np.pi * moved_s), [0.3, 0.2, 0.5]))

    gyr = (pose(time_s - 0.01).inv() * pose(time_s)).as_rotvec() * 100
    readings = (
        pose(time_s).apply([0, 0, 9.81], inverse=True),
        gyr,
        pose(time_s - late_s).apply(FIELD_UT, inverse=True),
    )
    sensor = nine_axes.NineAxes(100.0, *readings)
    return BenchTrial(time_s, sensor, np.arange(6000), pose(time_s), np.abs(time_s - 30) < 20)


def disturbed(trial, extra_ut, during):
    extra_ut = trial.reference.apply(extra_ut, inverse=True) * during[:, None]
    return replace(trial, sensor=replace(trial.sensor, mag_ut=trial.sensor.mag_ut + extra_ut))


def moving_rmse_deg(trial, method):
    return trial.rmse_deg(method(trial.sensor))["total_deg"]["dynamic"]


@pytest.mark.parametrize("east_ut", [-1.5, 1.5])
def test_a_field_that_differs_where_the_sensor_moves_does_not_turn_the_heading(east_ut):
    trial = disturbed(waved(), [east_ut, 2, -2], waved().moving)
    bend_deg = np.degrees(np.arctan2(east_ut, 22))
    assert trial.field()["compass_deg"][trial.moving].mean() == pytest.approx(bend_deg)
    assert moving_rmse_deg(trial, nine_axes.plain_vqf) > 2
    assert moving_rmse_deg(trial, nine_axes.recommended) < 0.3


def test_a_magnet_that_turns_the_compass_round_is_ignored():
    trial = disturbed(waved(), [1, -60, 10], np.abs(waved().time_s - 30) < 4)
    assert moving_rmse_deg(trial, nine_axes.recommended) < 1


def test_a_compass_that_reads_late_is_timed():
    trial, to_world = waved(late_s=0.02), waved().reference
    mag_ut = trial.sensor.mag_ut
    field, sweep = (
        heading.by_second(to_world.apply(vectors), 100)
        for vectors in (mag_ut, np.cross(trial.sensor.gyr_rad_s, mag_ut))
    )
    noisy = np.random.default_rng(0).normal(field, 0.3)
    assert heading.lag_s(noisy, sweep) == pytest.approx(0.02, abs=0.001)
    assert heading.lag_s(noisy, 0 * sweep) == 0


def test_an_error_of_heading_lands_on_z():
    trial = turning([1, 0, 0])
    errors = trial.rmse_deg(Rotation.from_euler("z", 3, degrees=True) * trial.reference)
    assert errors.to_numpy() == pytest.approx(np.array([[0, 0, 3, 3]] * 2), abs=1e-9)


def test_euler_angles_match_scipy():
    poses = Rotation.random(50, rng=0)
    assert nine_axes.euler_deg(poses) == pytest.approx(poses.as_euler("xyz", degrees=True))


def distorted(poses):
    return np.random.default_rng(0).normal(poses.apply(FIELD_UT) @ SOFT + HARD_UT, 0.3)


def test_iron_is_found_and_undone():
    iron = fit_iron(distorted(Rotation.random(2000, rng=1)))
    assert iron.hard_ut == pytest.approx(HARD_UT, abs=0.1)
    assert SOFT @ iron.soft == pytest.approx(np.cbrt(np.linalg.det(SOFT)) * np.eye(3), abs=0.005)


@pytest.mark.parametrize(
    "spread_rad", [(0, 0, 0), (0, 0, 3), (3, 0, 0), (0.3, 0.3, 0.3), (0.05, 0.05, 3)]
)
def test_a_sensor_that_was_not_turned_enough_is_refused(spread_rad):
    poses = Rotation.from_euler(
        "xyz", np.random.default_rng(2).uniform(-1, 1, (2000, 3)) * spread_rad
    )
    with pytest.raises(InputError, match="not turned enough"):
        fit_iron(distorted(poses))
