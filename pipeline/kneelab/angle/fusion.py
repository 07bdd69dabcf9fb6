"""Two ways to blend an accelerometer's angle with a gyroscope's rate.

Both are plain compiled loops, so that their costs can be compared fairly.
"""

import numpy as np
from numba import njit

from kneelab.signals.series import Array


def blend_weight(time_constant_s: float, rate_hz: float) -> float:
    """Share of each new angle that comes from the gyroscope (Faisal 2021, eq. 5).

    Derived from the rate, because the paper's 0.93 holds only at 50 Hz.
    """
    return time_constant_s / (time_constant_s + 1 / rate_hz)


@njit(cache=True)
def complementary(acc_deg: Array, gyr_deg_s: Array, rate_hz: float, weight: float) -> Array:
    """The recursive filter that the paper describes. Its eq. 4, as printed, would keep the drift."""
    angle_deg = acc_deg.copy()
    for now in range(1, len(angle_deg)):
        predicted_deg = angle_deg[now - 1] + gyr_deg_s[now] / rate_hz
        angle_deg[now] = weight * predicted_deg + (1 - weight) * acc_deg[now]
    return angle_deg


@njit(cache=True)
def kalman(
    acc_deg: Array,
    gyr_deg_s: Array,
    rate_hz: float,
    acc_sd_deg: float,
    gyr_sd_deg_s: float,
    bias_sd_deg_s2: float,
) -> Array:
    """The usual filter with two states, angle and gyroscope bias. The paper does not give its own."""
    step_s = 1 / rate_hz
    angle_deg = np.empty_like(acc_deg)
    angle_deg[0], bias_deg_s = acc_deg[0], 0.0
    angle_var, covariance, bias_var = acc_sd_deg**2, 0.0, 1.0
    for now in range(1, len(angle_deg)):
        predicted_deg = angle_deg[now - 1] + (gyr_deg_s[now] - bias_deg_s) * step_s
        angle_var += step_s * (step_s * (bias_var + gyr_sd_deg_s**2) - 2 * covariance)
        covariance -= step_s * bias_var
        bias_var += (step_s * bias_sd_deg_s2) ** 2

        surprise_deg, surprise_var = acc_deg[now] - predicted_deg, angle_var + acc_sd_deg**2
        angle_gain, bias_gain = angle_var / surprise_var, covariance / surprise_var
        angle_deg[now] = predicted_deg + angle_gain * surprise_deg
        bias_deg_s += bias_gain * surprise_deg
        bias_var -= bias_gain * covariance
        covariance *= 1 - angle_gain
        angle_var *= 1 - angle_gain
    return angle_deg
