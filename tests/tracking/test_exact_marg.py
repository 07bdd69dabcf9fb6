"""The gradient-descent filter against the AHRS library's, and against poses that are known."""

import numpy as np
import pytest
from ahrs.filters import Madgwick
from scipy.spatial.transform import Rotation

from exact import close
from kneelab.signals.series import Stream
from kneelab.tracking import nine_axes
from kneelab.tracking.marg import marg
from kneelab.tracking.params import Orientation

GYR, ACC, MAG = np.random.default_rng(0).normal(
    [[[0, 0, 0]], [[0, 0, 9]], [[20, 5, -40]]], 1, (3, 20, 3)
)
START = Rotation.from_rotvec([0.5, -0.9, 0.7]).as_quat(scalar_first=True)


@pytest.mark.parametrize("unit", [1, 1e-6])
def test_the_filter_is_madgwicks_in_any_unit(unit):
    theirs, other = [START], Madgwick(frequency=50.0, gain=0.4)
    for sample in zip(GYR[1:], ACC[1:], MAG[1:], strict=True):
        theirs.append(other.updateMARG(theirs[-1], *sample))
    assert marg(GYR, unit * ACC, unit * MAG, 50.0, 0.4, START) == close(np.array(theirs))


def test_without_a_field_it_is_his_filter_for_six_axes():
    theirs, other = [START], Madgwick(frequency=50.0, gain=0.4)
    for sample in zip(GYR[1:], ACC[1:], strict=True):
        theirs.append(other.updateIMU(theirs[-1], *sample))
    assert marg(GYR, ACC, 0 * MAG, 50.0, 0.4, START) == close(np.array(theirs))


def test_the_bias_is_the_mean_of_the_stillest_window_if_that_is_at_rest():
    gyr = np.outer([50, 40, 1, 2, 6, 30, 50, 50], np.radians([0.6, 0, -0.8]))
    for gain, bias in ((2.6, 2.6 * gyr[2:5].mean(axis=0)), (2.7, [0, 0, 0])):  # 7.8 and 8.1°/s
        sensor = nine_axes.NineAxes(4.0, gyr, gain * gyr, gyr)
        assert nine_axes.bias_rad_s(sensor, 0.5) == close(bias)


def test_streams_are_read_at_the_times_asked_for():
    time_s = np.arange(8.0)
    streams = {
        name: Stream(time_s, np.outer(time_s, [gain] * 3))
        for name, gain in (("mag_ut", 3), ("gyr_rad_s", 2), ("acc_m_s2", 1))
    }
    sensor = nine_axes.NineAxes.at(at_s := np.array([2, 2.25, 2.5, 2.75]), streams)
    assert sensor.rate_hz == 4
    found = np.array([sensor.acc_m_s2, sensor.gyr_rad_s, sensor.mag_ut])
    assert found[..., 0] == close(np.outer([1, 2, 3], at_s))


def test_a_turn_is_followed_in_east_north_and_up_from_the_first_readings_despite_a_bias():
    rate_rad_s = np.outer(np.arange(40) >= 20, [0.1, -0.2, 0.3])
    start = Rotation.from_rotvec([0.5, -0.9, 0.7])
    pose = start * Rotation.from_rotvec(np.cumsum(rate_rad_s, axis=0) / 20)
    acc, mag = (pose.apply(own, inverse=True) for own in ([0, 0, 9.81], [0, 20, -40]))
    acc[:5, 0] += [3, -1, -4, 2, 1]  # It cancels over the first 0.2 s, and over no other span.
    mag[:5, 1] += [3, -1, -4, 2, 1]
    sensor = nine_axes.NineAxes(20.0, acc, rate_rad_s + 0.02, mag)
    params = Orientation(beta_rad_s=2, rest_s=0.5)
    found = nine_axes.published(sensor, params, beta_rad_s=0.0)
    assert found.as_matrix() == close(pose.as_matrix(), abs=1e-4)
    pulled, told = nine_axes.published(sensor, params), nine_axes.published(sensor, params, 2.0)
    assert pulled.as_matrix() == close(told.as_matrix())
    assert (pulled * pose.inv()).magnitude().max() > 0.05


def test_euler_angles_are_yaw_then_pitch_then_roll():
    angles_deg = np.array([[10, 20, 30], [-170, -80, 120]])
    found = nine_axes.euler_deg(Rotation.from_euler("xyz", angles_deg, degrees=True))
    assert found == close(angles_deg)
