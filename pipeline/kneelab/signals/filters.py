"""Filters that add no delay."""

from functools import lru_cache

import numpy as np
from numba import njit
from scipy import ndimage, signal

from kneelab.signals.series import Array


@lru_cache(maxsize=64)
def _butterworth(order: int, relative_cutoff: float) -> Array:
    return signal.butter(order, relative_cutoff, output="sos")


@njit(cache=True, nogil=True)
def _both_ways(sections: Array, rows: Array) -> None:
    """`scipy.signal.sosfiltfilt`, in place and on all columns at once, which is several times as fast."""
    count, width = rows.shape
    one, two = np.empty(width), np.empty(width)
    for first, end, way in ((0, count, 1), (count - 1, -1, -1)):
        for section in sections:
            b0, b1, b2, a1, a2 = section[0], section[1], section[2], section[4], section[5]
            gain = (b0 + b1 + b2) / (1 + a1 + a2)
            for k in range(width):  # As if the first value had always been there.
                one[k], two[k] = (gain - b0) * rows[first, k], (b2 - a2 * gain) * rows[first, k]
            for n in range(first, end, way):
                for k in range(width):
                    x = rows[n, k]
                    rows[n, k] = y = b0 * x + one[k]
                    one[k], two[k] = b1 * x + two[k] - a1 * y, b2 * x - a2 * y


def lowpass(values: Array, rate_hz: float, cutoff_hz: float, order: int = 2) -> Array:
    """A Butterworth filter run forwards, then backwards, along the first axis.

    A signal sampled too slowly to hold anything above the cut-off comes back unchanged.
    """
    if cutoff_hz >= 0.499 * rate_hz:
        return values
    values, padding = (
        np.asarray(values, float),
        min(len(values) - 1, round(3 * rate_hz / cutoff_hz)),
    )
    before, after = values[padding:0:-1], values[-2 : -padding - 2 : -1]
    padded = np.ascontiguousarray(
        np.concatenate([2 * values[:1] - before, values, 2 * values[-1:] - after])
    )
    _both_ways(_butterworth(order, 2 * cutoff_hz / rate_hz), padded.reshape(len(padded), -1))
    return padded[padding : padding + len(values)]


def moving_mean(values: Array, rate_hz: float, window_s: float) -> Array:
    width = 2 * round(window_s * rate_hz / 2) + 1
    return ndimage.uniform_filter1d(values, width, axis=0, mode="reflect")


def derivative(values: Array, rate_hz: float) -> Array:
    return np.gradient(values, 1 / rate_hz, axis=0)


def integral(values: Array, rate_hz: float) -> Array:
    """The running trapezoidal integral, from zero."""
    return (np.cumsum(values, axis=0) - (values + values[0]) / 2) / rate_hz
