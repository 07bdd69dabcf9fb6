"""`scipy.interpolate.CubicSpline` for times in order, which allows ten times the speed."""

import numpy as np
from numba import njit

from kneelab.signals.series import Array, packed


@njit(cache=True, nogil=True)
def _slopes(x: Array, y: Array, slopes: Array, ratios: Array) -> None:
    """A tridiagonal system, solved by Thomas's method. The ends are not-a-knot."""
    last, width = len(x) - 1, y.shape[1]
    for n in range(last + 1):
        m = min(max(n, 1), last - 1)  # An end's equation is about its neighbour.
        left, right = x[m] - x[m - 1], x[m + 1] - x[m]
        both, per_left, per_right = left + right, 1 / left, 1 / right
        if n == 0:
            below, at, above = 0.0, right, both
            first, second = (left + 2 * both) * right / both, left * left / both
        elif n == last:
            below, at, above = both, left, 0.0
            first, second = right * right / both, (right + 2 * both) * left / both
        else:
            below, at, above, first, second = right, 2 * both, left, 3 * right, 3 * left
        scale = 1 / (at - below * ratios[n - 1] if n else at)
        ratios[n], first, second = above * scale, first * per_left, second * per_right
        for k in range(width):
            wanted = first * (y[m, k] - y[m - 1, k]) + second * (y[m + 1, k] - y[m, k])
            slopes[n, k] = scale * (wanted - below * slopes[n - 1, k] if n else wanted)
    for n in range(last - 1, -1, -1):
        for k in range(width):
            slopes[n, k] -= ratios[n] * slopes[n + 1, k]


@njit(cache=True, nogil=True)
def _hermite(x: Array, y: Array, slopes: Array, wanted: Array, values: Array) -> None:
    m = 0
    for n in range(len(wanted)):
        while m < len(x) - 2 and x[m + 1] <= wanted[n]:
            m += 1
        gone = wanted[n] - x[m]
        t = gone / (x[m + 1] - x[m])
        rise, leaving, arriving = t * t * (3 - 2 * t), gone * (1 - t) * (1 - t), gone * t * (t - 1)
        for k in range(y.shape[1]):
            bulge = leaving * slopes[m, k] + arriving * slopes[m + 1, k]
            values[n, k] = y[m, k] + rise * (y[m + 1, k] - y[m, k]) + bulge


def spline(known_s: Array, values: Array, wanted_s: Array) -> Array:
    """Through four or more rows of `values`. Both sets of times must rise."""
    x, y = packed(known_s), packed(values.reshape(len(known_s), -1))
    # NumPy's long arrays come in huge pages, which fill faster than those made in compiled code.
    slopes, found = np.empty_like(y), np.empty((len(wanted_s), y.shape[1]))
    _slopes(x, y, slopes, np.empty_like(x))
    _hermite(x, y, slopes, packed(wanted_s), found)
    return found.reshape(len(wanted_s), *values.shape[1:])
