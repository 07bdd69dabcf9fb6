"""Filters that add no delay."""

from functools import lru_cache

import numpy as np
from scipy import ndimage, signal

from kneelab.signals.series import Array


@lru_cache(maxsize=64)
def _butterworth(order: int, relative_cutoff: float) -> Array:
    return signal.butter(order, relative_cutoff, output="sos")


def lowpass(values: Array, rate_hz: float, cutoff_hz: float, order: int = 2) -> Array:
    """A Butterworth filter run forwards, then backwards, along the first axis.

    A signal sampled too slowly to hold anything above the cut-off comes back unchanged.
    """
    if cutoff_hz >= 0.499 * rate_hz:
        return values
    padding = min(len(values) - 1, round(3 * rate_hz / cutoff_hz))
    sections = _butterworth(order, 2 * cutoff_hz / rate_hz)
    return np.ascontiguousarray(signal.sosfiltfilt(sections, values, axis=0, padlen=padding))


def moving_mean(values: Array, rate_hz: float, window_s: float) -> Array:
    width = 2 * round(window_s * rate_hz / 2) + 1
    return ndimage.uniform_filter1d(values, width, axis=0, mode="reflect")


def derivative(values: Array, rate_hz: float) -> Array:
    return np.gradient(values, 1 / rate_hz, axis=0)


def integral(values: Array, rate_hz: float) -> Array:
    """The running trapezoidal integral, from zero."""
    return (np.cumsum(values, axis=0) - (values + values[0]) / 2) / rate_hz
