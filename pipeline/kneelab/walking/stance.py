"""Which way is up in each sensor, when the leg stands."""

import numpy as np

from kneelab.signals.filters import moving_mean
from kneelab.signals.series import Array, norm, unit
from kneelab.tracking.orientation import Tracked

_STILL_RAD_S = np.radians(8.0)
_STILL_S, _PROBES_HZ = 0.5, 10.0
# In the stance of any gait, thigh and shank are this near to their pose in standing.
_NEAR = np.cos(np.radians([45.0, 35.0]))


def standing_ups(thigh: Tracked, shank: Tracked, stances: Array) -> Array | None:
    """For the thigh and the shank, if the leg ever stands still. `stances` are samples of stance."""
    every = max(round(shank.rate_hz / _PROBES_HZ), 1)
    speed_rad_s = (norm(thigh.gyr_rad_s[::every]) + norm(shank.gyr_rad_s[::every])) / 2
    stands = (moving_mean(speed_rad_s, _PROBES_HZ, _STILL_S) < _STILL_RAD_S) & ~shank.lost[::every]
    for sensor, near in zip((thigh, shank), _NEAR, strict=True):
        stands &= sensor.up[::every] @ unit(sensor.up[stances].mean(axis=0)) > near
    if stands.sum() < _STILL_S * _PROBES_HZ:
        return None
    return unit(np.array([np.median(s.up[::every][stands], axis=0) for s in (thigh, shank)]))
