"""When a sensor was off the leg. A living leg always stirs a little, and a table does not."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
from numba import njit

from kneelab.errors import InputError
from kneelab.signals.clock import LONGEST_H, PAUSE_S
from kneelab.signals.series import Array, Sensor, Stream, Stretch, norm, packed, spans_of
from kneelab.signals.spans import lengths, samples

NOT_WORN = "a sensor was not being worn"
GAP = "the recording has a gap or a pause, too long to bridge"
# From one second's mean rotation to the next, and within a second.
_TWITCH_RAD_S, _NOISE_RAD_S = np.radians([0.5, 2.0])
# Slow rotation beyond this many times what the sensor's own noise explains is a sign of life.
_ALIVE, _LEAST_ALIVE_RAD_S = 1.6, np.radians(0.02)
_NOISE_M_S2 = 1e-4, 0.5
_LIVELY_RAD_S, _TURNED_M_S2 = np.radians(30.0), 3.0
# How long a sensor lies dead before it counts as off: while the other one walks about, after and
# before being handled, or with no more evidence.
_ALONE_S, _HANDLED_S, _SURELY_S = 30, 120, 1800
_HANDLING_S, _LIVELY_S = 20, 10


@njit(cache=True, nogil=True)
def _by_second(time_s: Array, values: Array, first_s: float, found: Array) -> None:
    """Into each row: the count, the three means, and the standard deviation of all three."""
    n = np.searchsorted(time_s, first_s)
    while n < len(time_s) and time_s[n] - first_s < len(found):
        row = int(time_s[n] - first_s)
        count = x = y = z = square = 0.0
        while n < len(time_s) and time_s[n] - first_s < row + 1:
            a, b, c = values[n, 0], values[n, 1], values[n, 2]
            count, x, y, z, square = count + 1, x + a, y + b, z + c, square + a * a + b * b + c * c
            n += 1
        x, y, z = x / count, y / count, z / count
        found[row] = count, x, y, z, np.sqrt(max(square / count - x * x - y * y - z * z, 0.0))


class Seconds(NamedTuple):
    """One sensor in brief, with a row for each second."""

    samples: Array
    gyr_rad_s: Array
    sway_rad_s: Array
    acc_m_s2: Array
    is_steady: Array  # its acceleration is mere noise: no movement, and no stand-ins either

    @classmethod
    def of(cls, sensor: Sensor, first_s: float, count: int) -> Self:
        gyr, acc = tables = np.zeros((2, count, 5), np.float32)
        for stream, table in zip((sensor["gyr_rad_s"], sensor["acc_m_s2"]), tables, strict=True):
            _by_second(packed(stream.time_s), packed(stream.values), float(first_s), table)
        is_steady = (_NOISE_M_S2[0] < acc[:, 4]) & (acc[:, 4] < _NOISE_M_S2[1])
        return cls(gyr[:, 0], gyr[:, 1:4], gyr[:, 4], acc[:, 1:4], is_steady)


def _off(own: Seconds, other: Seconds) -> Array:
    change_rad_s = norm(np.diff(own.gyr_rad_s, axis=0, prepend=own.gyr_rad_s[:1]))
    is_calm = (
        (own.samples > 1)
        & own.is_steady
        & (change_rad_s < _TWITCH_RAD_S)
        & (own.sway_rad_s < _NOISE_RAD_S)
    )
    is_handled = (own.sway_rad_s > _LIVELY_RAD_S) | (own.samples == 0)
    is_handled[1:] |= norm(np.diff(own.acc_m_s2, axis=0)) > _TURNED_M_S2
    is_handled = np.pad(is_handled, _HANDLING_S)
    is_handled[[_HANDLING_S - 1, -_HANDLING_S]] = True  # So is a sensor that is switched on or off.
    off, calms = np.zeros(len(is_calm), bool), spans_of(is_calm)
    for first, end in calms[lengths(calms) >= _ALONE_S].tolist():
        calm = slice(first + 1, end - 1)
        noise_rad_s = np.sqrt(2 * np.mean(own.sway_rad_s[calm] ** 2 / own.samples[calm]))
        if np.sqrt(np.mean(change_rad_s[calm] ** 2)) > max(
            _ALIVE * noise_rad_s, _LEAST_ALIVE_RAD_S
        ):
            continue
        was_handled = all(is_handled[n : n + _HANDLING_S].any() for n in (first, end + _HANDLING_S))
        is_alone = np.count_nonzero(other.sway_rad_s[calm] > _LIVELY_RAD_S) >= _LIVELY_S
        off[first:end] = is_alone or end - first >= (_HANDLED_S if was_handled else _SURELY_S)
    return off


def not_worn(thigh: Seconds, shank: Seconds) -> Array:
    """Spans of seconds in which either sensor was off. A knock on the table does not end one."""
    off = _off(thigh, shank) | _off(shank, thigh)
    for first, end in spans_of(~off).tolist():
        off[first:end] = first > 0 and end < len(off) and end - first < _HANDLING_S
    return spans_of(off)


def _without(stream: Stream, spans_s: Array) -> Stream:
    """The first and the last sample stay, so that time off the leg is a gap like any other."""
    kept = np.ones(len(stream.time_s), bool)
    kept[samples(np.searchsorted(stream.time_s, spans_s).clip(1, len(kept) - 1))] = False
    if kept.mean() * stream.duration_s < 2:
        raise InputError("a sensor lies perfectly still throughout, so it was not being worn.")
    return replace(stream, time_s=stream.time_s[kept], values=stream.values[kept])


def while_worn(thigh: Sensor, shank: Sensor) -> tuple[list[Sensor], list[Stretch]]:
    """Both sensors without the time in which either was off, and that time."""
    ends_s = np.array([sensor["gyr_rad_s"].time_s[[0, -1]] for sensor in (thigh, shank)])
    first_s, last_s = ends_s[:, 0].max(), ends_s[:, 1].min()
    if not _ALONE_S < last_s - first_s < 3600 * (LONGEST_H + 1):
        return [thigh, shank], []
    seconds = (Seconds.of(sensor, first_s, int(last_s - first_s)) for sensor in (thigh, shank))
    if not len(spans_s := first_s + not_worn(*seconds)):
        return [thigh, shank], []
    spans_s[spans_s == first_s], spans_s[spans_s > last_s - 1] = ends_s.min(), ends_s.max()
    sensors = [{n: _without(s, spans_s) for n, s in sensor.items()} for sensor in (thigh, shank)]
    return [*sensors], [Stretch(start_s, end_s, NOT_WORN) for start_s, end_s in spans_s.tolist()]


def is_off(stretch: Stretch) -> bool:
    """Off the leg, or switched off."""
    return stretch.reason == NOT_WORN or (
        stretch.reason == GAP and stretch.end_s - stretch.start_s > PAUSE_S
    )
