"""What a stream's time stamps say about its rate and its lost samples (Teague 2020, section IV-B)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import grey_opening, minimum_filter1d

_Array = NDArray[Any]
# Radios deliver samples in bunches. This many steps hold a whole number of bunches of 2, 3, 4 or 6.
_SPAN = 12
_FEWEST_FOR_A_PATTERN = 5
# Among this many packets, one arrives with hardly any wait.
_PACKETS = 40
_MOST_DRIFT = 0.02
ON_ARRIVAL = (
    "The samples were stamped on arrival, in bursts or with jitter, and not as they were taken."
)


@dataclass(frozen=True)
class Timing:
    rate_hz: float
    jitter_s: float  # standard deviation of the steps that lost nothing
    gaps: _Array  # the sample before each gap
    lost: _Array  # the number of samples that each gap lost


def _rough_period_s(time_s: _Array, steps_s: _Array) -> float:
    span = min(_SPAN, len(steps_s))
    bunched_s = np.percentile(time_s[span:] - time_s[:-span], 25) / span
    usual_s = np.median(steps_s)
    if usual_s < 0.4 * bunched_s and span == _SPAN:
        return float(bunched_s)
    # With half the samples lost, the usual step is a multiple of the true one.
    multiples = steps_s / np.percentile(steps_s, 10)
    if np.mean(np.abs(multiples - np.round(multiples)) < 0.05) > 0.9:
        usual_s = np.percentile(steps_s, 10)
    return float(steps_s[steps_s < 1.6 * usual_s].mean())


def _is_rounding(single_gaps: _Array) -> bool:
    """A timer nearly as slow as the sensor skips a tick like clockwork. Losses come at random."""
    if len(single_gaps) < _FEWEST_FOR_A_PATTERN:
        return False
    spacing = np.diff(single_gaps)
    return bool(np.mean(np.abs(spacing - np.median(spacing)) <= 1) > 0.9)


def audit(time_s: _Array) -> Timing:
    """A long step is a gap only if the stamps after it stay late. After a mere delay they catch up."""
    steps_s = np.diff(time_s)
    if steps_s.max() < 1.5 * steps_s.min():
        return Timing(float(1 / steps_s.mean()), float(steps_s.std()), *np.empty((2, 0), int))
    period_s = _rough_period_s(time_s, steps_s)
    late_s = time_s - time_s[0] - period_s * np.arange(len(time_s))
    lasting_s = np.diff(minimum_filter1d(late_s, _SPAN, mode="nearest", origin=-_SPAN // 2))
    gaps = np.flatnonzero((steps_s > 1.5 * period_s) & (lasting_s > 0.5 * period_s))
    lost = np.round(lasting_s[gaps] / period_s)
    if np.sum(lost == 1) > 0.97 * len(lost) and _is_rounding(gaps[lost == 1]):
        gaps, lost = gaps[lost > 1], lost[lost > 1]
    sound_s = np.delete(steps_s, gaps)
    # In bunched stamps, part of a gap's step is the usual wait for the next bunch.
    period_s = (sound_s.sum() + np.sum(steps_s[gaps] - lasting_s[gaps])) / len(steps_s)
    if np.std(sound_s) < 0.25 * period_s:
        period_s, lasting_s = sound_s.mean(), steps_s - sound_s.mean()
    lost = np.maximum(np.round(lasting_s[gaps] / period_s), 1).astype(int)
    return Timing(float(1 / period_s), float(np.std(sound_s)), gaps, lost)


def even_rate_hz(time_s: _Array) -> float:
    """Of a clock that is even, but for the pauses that it jumps."""
    steps_s = np.diff(time_s)
    jumps_s = steps_s[steps_s > 2 * steps_s.min()]
    return float((len(steps_s) - len(jumps_s)) / (time_s[-1] - time_s[0] - jumps_s.sum()))


def before_arrival(arrived_s: _Array) -> _Array:
    """When samples were taken, from when a radio delivered them.

    A packet is never early, so the sensor's even clock runs along the lower edge of the stamps.
    Lost packets lift that edge for good, and stay gaps.
    """
    numbers, span = np.arange(len(arrived_s)), min(5 * _SPAN, len(arrived_s) - 1)
    period_s = float(np.median(arrived_s[span:] - arrived_s[:-span]) / span)
    burst = len(arrived_s) / (1 + int(np.sum(np.diff(arrived_s) > period_s / 2)))
    width = int(np.clip(_PACKETS * burst, 1, max(len(arrived_s) // 3, 1)))
    for _ in range(3):
        edge_s = grey_opening(arrived_s - period_s * numbers, width, mode="reflect")
        taken_s = edge_s + period_s * numbers
        period_s += float(np.median(edge_s[width:] - edge_s[:-width]) / width)
    # A backlog that is emptied at once makes the edge fall, as no clock's drift can.
    fastest_s = numbers * period_s * (1 - _MOST_DRIFT)
    return np.minimum.accumulate((taken_s - fastest_s)[::-1])[::-1] + fastest_s


def unwrap(ticks: _Array, turn: int) -> tuple[_Array, int]:
    """A counter that starts again from zero after `turn` ticks, and how often it did so."""
    wraps = np.cumsum(np.diff(ticks, prepend=ticks[:1]) < -turn / 2)
    return ticks + turn * wraps, int(wraps[-1])
