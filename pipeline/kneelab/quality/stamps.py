"""Time stamps that are uneven, or that jump although nothing was lost."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.stats import skew

from kneelab.errors import CORRECTED, InputError
from kneelab.quality.diagnosis import SOUND
from kneelab.quality.findings import SEGMENTS
from kneelab.quality.fit import fit
from kneelab.quality.misfit import Model
from kneelab.quality.windows import LONGEST_GAP_S, Pair
from kneelab.signals.held import around, steps
from kneelab.signals.series import SIX_AXES, Array, Sensor, Stream
from kneelab.signals.timing import ON_ARRIVAL, before_arrival

_JITTERY = 0.12  # of the time between samples
_STAMPS_AVERAGED = 61
_ALIKE_S = np.array([0.3, 0.015])  # in time and in size, for two jumps to be one
_LEAST_STEP_S, _MOST_STEPS, _AFTER_S = 0.018, 4, 15.0


def evened(stream: Stream, name: str) -> Stream:
    """A sensor samples evenly, whatever a radio or a coarse timer makes of its stamps."""
    timing = stream.timing
    if timing.jitter_s * timing.rate_hz < _JITTERY:
        return stream
    numbers = np.ones(len(stream.time_s))
    numbers[timing.gaps + 1] += timing.lost
    even_s = stream.time_s[0] + (np.cumsum(numbers) - 1) / timing.rate_hz
    time_s = even_s + uniform_filter1d(stream.time_s - even_s, _STAMPS_AVERAGED, mode="reflect")
    note = f"The time stamps are coarse or jittery, and were evened out. {CORRECTED}"
    # Waiting only ever makes a stamp later.
    is_bunched = np.percentile(np.diff(stream.time_s), 25) < 0.3 / timing.rate_hz
    if is_bunched or skew(stream.time_s - time_s) > 0.7:
        time_s, note = before_arrival(stream.time_s), f"{ON_ARRIVAL} {CORRECTED}"
    if (np.diff(time_s) <= 0).any():
        raise InputError(
            f"the {name}'s time stamps are too uneven to use. Export it with the sensor's own clock."
        )
    return replace(stream, time_s=time_s, notes=(*stream.notes, note))


def moved(sensor: Sensor, by_s: float, after_s: float = -np.inf) -> Sensor:
    return {n: replace(s, time_s=s.time_s + by_s * (s.time_s > after_s)) for n, s in sensor.items()}


def _smooth_jumps(sensor: Sensor) -> list[tuple[float, float]]:
    """The time and size of the largest jumps across which the readings just go on."""
    gyr = sensor["gyr_rad_s"]
    gaps = gyr.timing.gaps
    sizes_s = gyr.time_s[gaps + 1] - gyr.time_s[gaps] - 1 / gyr.rate_hz
    gaps, sizes_s = gaps[sizes_s > _LEAST_STEP_S], sizes_s[sizes_s > _LEAST_STEP_S]
    if not len(gaps):
        return []
    change = steps(gyr.values)
    near = np.hstack([side[:, :3] for side in around(change, gaps[:, None] + [0, 1])])
    is_smooth = change[gaps] < 1.5 * np.fmax.reduce(near, axis=1)
    largest = np.argsort(-sizes_s * is_smooth)[: min(_MOST_STEPS, is_smooth.sum())]
    return [(gyr.time_s[gaps[n]], sizes_s[n]) for n in largest]


def _pauses(sensor: Sensor, from_s: float, size_s: float) -> bool:
    """Whether it has a gap at the same time, that is too long to bridge."""
    time_s = sensor["gyr_rad_s"].time_s
    after = np.searchsorted(time_s, from_s + size_s / 2).clip(1, len(time_s) - 1)
    is_alike = np.allclose(time_s[after - 1 : after + 1], [from_s, from_s + size_s], 0, _ALIKE_S[0])
    return size_s > 2 * _ALIKE_S[0] and is_alike


def _level(sensors: list[Sensor], within_s: tuple[float, float], rests: Array) -> float:
    pair = Pair(sensors[0], sensors[1])
    if not len(windows := pair.windows(0.0, within_s)):
        return np.inf
    return fit(pair, windows.some(5), Model(rests=rests), steps=2).level


def without_steps(sensors: list[Sensor], rests: Array) -> tuple[list[Sensor], list[str]]:
    """A jump in the stamps is a loss of samples, or a step of the clock. The misfit tells which."""
    said, closed_s = [], np.zeros(2)
    jumps = sorted((*jump, n) for n, sensor in enumerate(sensors) for jump in _smooth_jumps(sensor))
    jumps = [jump for jump in jumps if not _pauses(sensors[1 - jump[2]], *jump[:2])]
    while jumps:
        stated_s, size_s, segment = jumps.pop(0)
        at_s = {segment: stated_s - closed_s[segment]}
        within_s = at_s[segment], at_s[segment] + size_s + _AFTER_S
        if (
            jumps
            and jumps[0][2] != segment
            and np.allclose(jumps[0][:2], (stated_s, size_s), 0, _ALIKE_S)
        ):
            at_s[1 - segment] = jumps.pop(0)[0] - closed_s[1 - segment]
            within_s = within_s[0] - 2.5, within_s[0] + 2.5
            # A jump of both that is too long to bridge is a pause, and harms nothing.
            if size_s > LONGEST_GAP_S:
                continue
        closed = [
            moved(sensor, -size_s, at_s[n] + size_s / 2) if n in at_s else sensor
            for n, sensor in enumerate(sensors)
        ]
        if any((np.diff(s[name].time_s) <= 0).any() for s in closed for name in SIX_AXES):
            continue
        after = _level(closed, within_s, rests)
        if after < SOUND and after < 0.8 * _level(sensors, within_s, rests):
            sensors = closed
            closed_s[list(at_s)] += size_s
            whose = " and the ".join(SEGMENTS[n] for n in sorted(at_s))
            when = f"{size_s:.3f} s at {at_s[segment]:.1f} s"
            said.append(f"The {whose}'s clock stepped forwards by {when}. {CORRECTED}")
    return sensors, said
