"""A few seconds of each sensor, seen in axes that its own gyroscope holds still."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.interpolate import BSpline

from kneelab.signals.clock import is_long
from kneelab.signals.filters import lowpass
from kneelab.signals.series import SIX_AXES, Array, Sensor, Stream, packed

# Bones move slowly and flesh shakes fast. Cubic B-splines this far apart keep what is below 2 Hz.
KNOT_S = 0.15
_STEPS = 12  # from knot to knot
_MOST_KNOTS, _FEWEST_KNOTS = 28, 8
LONGEST_GAP_S = 0.15
_FASTEST_HZ = 170.0
_MOVING_M_S2 = 0.4
# More windows than this overlap no longer.
_MANY_WINDOWS = 150

_BELL, _PLACES = BSpline.basis_element(range(5)), (np.arange(4 * _STEPS) + 0.5) / _STEPS
_WEIGHTS = np.array([_BELL(_PLACES), -_BELL(_PLACES, 1) / KNOT_S]).T / _STEPS


class View(NamedTuple):
    """One sensor in each window, smoothed about each knot."""

    acc_m_s2: Array  # (windows, knots, 3)
    per_arm: Array  # what each metre of a lever arm adds to that: (windows, knots, 3, 3)
    attitude: Array  # from the sensor's axes to the window's: (windows, knots, 3, 3)
    shake_m_s2: Array  # the RMS of the acceleration's length about its mean
    clipped_share: Array


@dataclass(frozen=True)
class Windows:
    starts_s: Array  # on the thigh's clock
    knots: int
    is_moving: Array

    def __len__(self) -> int:
        return len(self.starts_s)

    def __getitem__(self, rows: Array | list[int]) -> "Windows":
        return replace(self, starts_s=self.starts_s[rows], is_moving=self.is_moving[rows])

    @property
    def length_s(self) -> float:
        return self.knots * KNOT_S

    @property
    def covered_s(self) -> float:
        return float(np.minimum(np.diff(self.starts_s, append=np.inf), self.length_s).sum())

    def some(self, most: int) -> "Windows":
        """Spread over those in which the leg moves, if it does."""
        moving = self[self.is_moving] if self.is_moving.any() else self
        return moving[np.linspace(0, len(moving) - 1, min(most, len(moving))).round().astype(int)]


@njit(cache=True, nogil=True, inline="always")
def _at(time_s: Array, values: Array, n: int, now_s: float) -> tuple[int, float, float, float]:
    while n < len(time_s) - 2 and time_s[n + 1] < now_s:
        n += 1
    t = min(max((now_s - time_s[n]) / (time_s[n + 1] - time_s[n]), 0.0), 1.0)
    return (
        n,
        values[n, 0] + t * (values[n + 1, 0] - values[n, 0]),
        values[n, 1] + t * (values[n + 1, 1] - values[n, 1]),
        values[n, 2] + t * (values[n + 1, 2] - values[n, 2]),
    )


@njit(cache=True, nogil=True, fastmath=True)
def _follow(
    acc: tuple[Array, Array],
    gyr: tuple[Array, Array],
    starts_s: Array,
    matrix: Array,
    offset: Array,
    weights: Array,
    sums: Array,
    shake: Array,
) -> None:
    """`sums` gets R·a, R and d²R/dt² for each knot, with R the attitude."""
    dt, count = KNOT_S / _STEPS, (sums.shape[1] - 3) * _STEPS
    now, turn = np.empty((_STEPS, 21)), np.empty(3)
    for window, start_s in enumerate(starts_s):
        m = min(max(np.searchsorted(acc[0], start_s) - 1, 0), len(acc[0]) - 2)
        n = min(max(np.searchsorted(gyr[0], start_s) - 1, 0), len(gyr[0]) - 2)
        w, i, j, k, total, squares = 1.0, 0.0, 0.0, 0.0, 0.0, 0.0
        turn[:] = 0.0
        for knot in range(sums.shape[1] - 3):
            for step in range(_STEPS):
                now_s = start_s + (knot * _STEPS + step + 0.5) * dt
                m, a, b, c = _at(acc[0], acc[1], m, now_s)
                n, p, q, r = _at(gyr[0], gyr[1], n, now_s)
                x = matrix[0, 0] * p + matrix[0, 1] * q + matrix[0, 2] * r - offset[0]
                y = matrix[1, 0] * p + matrix[1, 1] * q + matrix[1, 2] * r - offset[1]
                z = matrix[2, 0] * p + matrix[2, 1] * q + matrix[2, 2] * r - offset[2]
                p, q, r = (x + turn[0]) * dt / 4, (y + turn[1]) * dt / 4, (z + turn[2]) * dt / 4
                turn[0], turn[1], turn[2] = x, y, z
                w, i, j, k = (
                    w - i * p - j * q - k * r,
                    i + w * p + j * r - k * q,
                    j + w * q - i * r + k * p,
                    k + w * r + i * q - j * p,
                )
                scale = 1 / math.sqrt(w * w + i * i + j * j + k * k)
                w, i, j, k = w * scale, i * scale, j * scale, k * scale
                rows = (
                    (1 - 2 * (j * j + k * k), 2 * (i * j - w * k), 2 * (i * k + w * j)),
                    (2 * (i * j + w * k), 1 - 2 * (i * i + k * k), 2 * (j * k - w * i)),
                    (2 * (i * k - w * j), 2 * (j * k + w * i), 1 - 2 * (i * i + j * j)),
                )
                for axis in range(3):
                    (e, f, g), at = rows[axis], 3 * axis
                    now[step, axis] = e * a + f * b + g * c
                    now[step, 3 + at], now[step, 4 + at], now[step, 5 + at] = e, f, g
                    now[step, 12 + at] = f * z - g * y
                    now[step, 13 + at] = g * x - e * z
                    now[step, 14 + at] = e * y - f * x
                square = a * a + b * b + c * c
                total, squares = total + math.sqrt(square), squares + square
            for back in range(4):
                into = sums[window, knot + 3 - back]
                for step in range(_STEPS):
                    # By parts: the bell's slope weighs dR/dt, so nothing noisy is differentiated.
                    bell, slope = weights[back * _STEPS + step, 0], weights[back * _STEPS + step, 1]
                    for column in range(12):
                        into[column] += bell * now[step, column]
                    for column in range(12, 21):
                        into[column] += slope * now[step, column]
        shake[window] = math.sqrt(max(squares / count - (total / count) ** 2, 0.0))


def _breaks_s(stream: Stream) -> Array:
    """Rows of (from, to) in which the stream has no samples."""
    steps = np.flatnonzero(is_long(stream, LONGEST_GAP_S))
    ends_s = np.array([[-np.inf, stream.time_s[0]], [stream.time_s[-1], np.inf]])
    return np.vstack([ends_s, stream.time_s[np.column_stack([steps, steps + 1])]])


@dataclass(frozen=True)
class Pair:
    thigh: Sensor
    shank: Sensor
    # In a block of a longer recording, windows lie on a grid that does not depend on the block.
    is_block: bool = False

    @cached_property
    def span_s(self) -> tuple[float, float]:
        first_s, last_s = self.thigh["gyr_rad_s"].time_s[[0, -1]]
        return first_s, last_s

    @cached_property
    def _arrays(self) -> list[list[tuple[Array, Array]]]:
        def slow(stream: Stream) -> Array:
            is_fast = stream.rate_hz > _FASTEST_HZ
            return lowpass(stream.values, stream.rate_hz, 35.0) if is_fast else stream.values

        return [
            [(packed(sensor[name].time_s), packed(slow(sensor[name]))) for name in SIX_AXES]
            for sensor in (self.thigh, self.shank)
        ]

    @cached_property
    def _clipped(self) -> list[list[tuple[Array, float]]]:
        return [
            [(s.time_s[s.clipped], s.rate_hz) for s in sensor.values() if s.clipped is not None]
            for sensor in (self.thigh, self.shank)
        ]

    @cached_property
    def _breaks_s(self) -> list[Array]:
        return [np.vstack([_breaks_s(s[n]) for n in SIX_AXES]) for s in (self.thigh, self.shank)]

    def pieces_s(self, delay_s: float = 0.0) -> Array:
        """Rows of (from, to) in which both sensors have samples."""
        breaks_s = np.vstack([self._breaks_s[0], self._breaks_s[1] - delay_s])
        starts_s, ends_s = breaks_s[np.argsort(breaks_s[:, 0])].T
        pieces_s = np.column_stack([np.maximum.accumulate(ends_s)[:-1], starts_s[1:]])
        return pieces_s[pieces_s[:, 1] > pieces_s[:, 0]]

    def windows(
        self, delay_s: float = 0.0, within_s: tuple[float, float] = (-np.inf, np.inf)
    ) -> Windows:
        """They cover every piece that is long enough, and span no gap."""
        pieces_s = self.pieces_s(delay_s).clip(*within_s)
        lengths_s = np.diff(pieces_s).ravel()
        knots = int(np.clip(lengths_s.max(initial=0) / KNOT_S, _FEWEST_KNOTS, _MOST_KNOTS))
        length_s = knots * KNOT_S
        hop_s = np.clip(lengths_s.sum() / _MANY_WINDOWS, length_s / 4, length_s)

        def starts_in(first_s: float, last_s: float) -> Array:
            if not self.is_block:
                return np.linspace(first_s, last_s, round((last_s - first_s) / hop_s) + 1)
            grid_s = length_s * np.arange(first_s // length_s + 1, last_s / length_s)
            return np.unique([first_s, *grid_s, last_s])

        long_s = pieces_s[lengths_s >= length_s] - [0, length_s]
        starts_s = np.concatenate([np.empty(0), *(starts_in(*ends_s) for ends_s in long_s)])
        probes_s = starts_s[:, None] + np.linspace(0, length_s, 23)
        spreads = [
            values[np.searchsorted(time_s[:-1], probes_s + late_s)].var(axis=1).sum(axis=1)
            for ((time_s, values), _), late_s in zip(self._arrays, (0, delay_s), strict=True)
        ]
        return Windows(starts_s, knots, np.maximum(*spreads) > _MOVING_M_S2**2)

    def view(
        self, segment: int, starts_s: Array, windows: Windows, matrix: Array, offset_rad_s: Array
    ) -> View:
        sums, shake = np.zeros((len(starts_s), windows.knots + 3, 21)), np.empty(len(starts_s))
        acc, gyr = self._arrays[segment]
        _follow(acc, gyr, packed(starts_s), packed(matrix), offset_rad_s, _WEIGHTS, sums, shake)
        # The first and the last three bells reach out of the window.
        whole = sums[:, 3:-3].reshape(len(starts_s), -1, 7, 3)
        clipped = np.zeros(len(starts_s))
        for clipped_s, rate_hz in self._clipped[segment]:
            first, last = np.searchsorted(clipped_s, [starts_s, starts_s + windows.length_s])
            clipped += (last - first) / (rate_hz * windows.length_s)
        return View(whole[:, :, 0], whole[:, :, 4:], whole[:, :, 1:4], shake, clipped)
