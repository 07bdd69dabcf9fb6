"""Finding the moments at which a leg stands still."""

import numpy as np

from kneelab.signals.filters import moving_mean
from kneelab.signals.series import Array, Leg, norm


def turning_deg_s(thigh_rad_s: Array, shank_rad_s: Array, rate_hz: float, window_s: float) -> Array:
    """The two segments' speed of rotation, averaged around each sample."""
    speed_rad_s = (norm(thigh_rad_s) + norm(shank_rad_s)) / 2
    return np.degrees(moving_mean(speed_rad_s, rate_hz, window_s))


def stillest(leg: Leg, window_s: float) -> tuple[slice, float]:
    """The quietest window of the recording, and how fast the leg still turned in it."""
    turning = turning_deg_s(leg.thigh.gyr_rad_s, leg.shank.gyr_rad_s, leg.rate_hz, window_s)
    turning[leg.lost] = np.inf
    centre, half = int(np.argmin(turning)), round(window_s * leg.rate_hz / 2)
    return slice(max(centre - half, 0), centre + half + 1), float(turning[centre])
