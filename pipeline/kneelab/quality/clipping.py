"""Peaks beyond a sensor's range. That is a limit of ordinary sensors, and no fault."""

from dataclasses import replace

import numpy as np
from numba import njit
from scipy.ndimage import maximum_filter1d

from kneelab.quality.findings import DEVICES
from kneelab.signals.series import GRAVITY_M_S2, Array, Sensor, Stream, Stretch, packed, spans_of
from kneelab.signals.spans import lengths
from kneelab.signals.spline import spline

# No sensor's range is smaller than this.
_LEAST_RANGE = {"acc_m_s2": 1.4 * GRAVITY_M_S2, "gyr_rad_s": np.radians(100)}
_FEWEST_CLIPPED = 5
_NOTABLE_SHARE, _HEAVY_SHARE = 0.005, 0.2
_LONGEST_CLIP_S = 0.3


@njit(cache=True, nogil=True)
def _limits(values: Array, least_range: float) -> Array:
    """For each axis, what marks a sample as at its upper limit, and at its lower. Infinite for none.

    Samples pile up at a sensor's limit. At a natural peak they thin out.
    """
    tops, near, at_top = np.zeros((2, 3)), np.zeros((2, 3)), np.zeros((2, 3))
    for n in range(len(values)):
        for axis in range(3):
            tops[0, axis] = max(tops[0, axis], values[n, axis])
            tops[1, axis] = max(tops[1, axis], -values[n, axis])
    for n in range(len(values)):
        for axis in range(3):
            way, size = int(values[n, axis] < 0), abs(values[n, axis])
            if size > least_range * 0.97 and size > 0.97 * tops[way, axis]:
                near[way, axis] += 1
                at_top[way, axis] += size > 0.997 * tops[way, axis]
    is_limit = (tops > least_range) & (at_top >= np.maximum(_FEWEST_CLIPPED, 0.7 * near))
    return np.where(is_limit, 0.997 * tops, np.inf)


def unclipped(stream: Stream, quantity: str) -> Stream:
    """Each flattened peak is redrawn from its flanks."""
    upper, lower = limits = _limits(packed(stream.values), _LEAST_RANGE[quantity])
    if np.isinf(limits).all():
        return stream
    clipped = ((stream.values > upper) | (stream.values < -lower)).T.copy()
    values = stream.values.copy()
    for axis, flat in zip(values.T, clipped, strict=True):
        flanks = maximum_filter1d(flat, 13) & ~flat if flat.any() else flat
        if flanks.sum() > 3:
            redrawn = spline(stream.time_s[flanks], axis[flanks], stream.time_s[flat])
            axis[flat] *= np.clip(redrawn / axis[flat], 1, 2)
    return replace(stream, values=values, clipped=clipped.max(axis=0))


def describe(sensor: Sensor, name: str) -> list[str]:
    gyr = sensor["gyr_rad_s"].clipped
    is_heavy = gyr is not None and gyr.mean() > _HEAVY_SHARE
    costs = {
        "acc_m_s2": "A stride that is much affected gets no length." * (name == "shank"),
        "gyr_rad_s": "Those peaks are estimated from their flanks, and are less sure."
        + " With so many, the angle's range and direction are in doubt." * bool(is_heavy),
    }
    return [
        f"The {name}'s {DEVICES[quantity]} is clipped in {share:.1%} of the samples. {cost}".strip()
        for quantity, cost in costs.items()
        if (mask := sensor[quantity].clipped) is not None
        and (share := mask.mean()) > _NOTABLE_SHARE
    ]


def long_clips(gyr: Stream, name: str) -> list[Stretch]:
    """Peaks too wide to be redrawn. The rotation that they hide spoils the seconds around them."""
    if gyr.clipped is None:
        return []
    runs = spans_of(gyr.clipped)
    spans_s = gyr.time_s[runs[lengths(runs) > _LONGEST_CLIP_S * gyr.rate_hz] - [0, 1]]
    reason = f"the {name}'s gyroscope is clipped for too long. Record with a wider range"
    return [Stretch(start_s - 0.5, end_s + 0.5, reason) for start_s, end_s in spans_s]
