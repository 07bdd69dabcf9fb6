"""Many stretches of one signal at once. Spans are rows of (first sample, one past the last)."""

import numpy as np
from numba import njit

from kneelab.signals.series import Array


def over(reduce: np.ufunc, values: Array, spans: Array) -> Array:
    """For each span: its sum by `np.add`, its peak by `np.maximum`, and so on. None may be empty."""
    if spans.max(initial=0) == len(values):
        values = np.concatenate([values, values[-1:]])  # reduceat cannot stop at the very end
    return reduce.reduceat(values, spans.ravel())[::2]


def lengths(spans: Array) -> Array:
    return spans[:, 1] - spans[:, 0]


def means(values: Array, spans: Array) -> Array:
    return (over(np.add, values, spans).T / lengths(spans)).T


def ranges(values: Array, spans: Array) -> Array:
    return over(np.maximum, values, spans) - over(np.minimum, values, spans)


def middles(spans: Array) -> Array:
    return (spans[..., 0] + spans[..., 1] - 1) // 2


def samples(spans: Array) -> Array:
    """Every span's samples, end to end."""
    counts = lengths(spans)
    return np.repeat(spans[:, 1] - np.cumsum(counts), counts) + np.arange(counts.sum())


@njit(cache=True)
def lowest(values: Array, spans: Array) -> Array:
    """The sample at which each span is lowest."""
    found = np.empty(len(spans), np.int64)
    for row in range(len(spans)):
        found[row] = spans[row, 0]
        for n in range(spans[row, 0], spans[row, 1]):
            if values[n] < values[found[row]]:
                found[row] = n
    return found
