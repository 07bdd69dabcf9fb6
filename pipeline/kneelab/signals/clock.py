"""Put streams with separate clocks and lost packets on one even clock."""

from collections.abc import Sequence

import numpy as np

from kneelab.errors import InputError
from kneelab.signals.filters import lowpass
from kneelab.signals.series import Array, Stream
from kneelab.signals.spans import samples
from kneelab.signals.spline import spline
from kneelab.signals.timing import even_rate_hz

# Time stamps beyond three years are dates (seconds since 1970), not time into a recording.
_DATE_S = 1e8
# A date in seconds is held no more exactly than this.
_SAME_S = 1e-6
LONGEST_H = 7 * 24
# Of a longer gap, a leg's clock keeps only a little at either end. So a pause costs nothing.
PAUSE_S, _KEPT_S = 60.0, 2.0


def is_date(time_s: Array) -> bool:
    return bool(time_s[0] > _DATE_S)


def check_span(span_s: float) -> None:
    if span_s > 3600 * LONGEST_H + 60:
        raise InputError(
            f"the time stamps span {span_s / 3600:,.0f} hours, and a week is the limit. Check their unit, or split the file."
        )


def _shared(streams: Sequence[Stream], shortest_s: float) -> tuple[float, float]:
    """The start and the length of the span that all the streams cover."""
    start_s = max(stream.time_s[0] for stream in streams)
    span_s = min(stream.time_s[-1] for stream in streams) - start_s
    if span_s < shortest_s:
        raise InputError(
            f"the signals share {max(span_s, 0):.1f} s of time, and {shortest_s:g} s is the least "
            "that can be analysed. Were they recorded together, on one clock?"
        )
    check_span(span_s)
    return start_s, span_s


def common_clock(streams: Sequence[Stream], rate_hz: float, shortest_s: float = 2.0) -> Array:
    """Even time stamps over the span that all the streams cover."""
    start_s, span_s = _shared(streams, shortest_s)
    return start_s + np.arange(int(span_s * rate_hz + 1e-3) + 1) / rate_hz


def _ticks(
    streams: Sequence[Stream], start_s: float, rate_hz: float, first: int, end: int
) -> Array:
    """Counted from `start_s`, without the whole seconds in the middle of any stream's pause."""
    steps = (np.flatnonzero(np.diff(s.time_s) > PAUSE_S) for s in streams)
    pauses_s = np.vstack(
        [s.time_s[np.add.outer(own, [0, 1])] for s, own in zip(streams, steps, strict=True)]
    )
    skipped = (np.round(pauses_s - start_s + [_KEPT_S, -_KEPT_S]) * rate_hz).round().astype(int)
    skipped = skipped[skipped[:, 0].argsort()].clip(first, end)
    kept = np.column_stack([np.maximum.accumulate([first, *skipped[:, 1]]), [*skipped[:, 0], end]])
    return samples(kept[kept[:, 1] > kept[:, 0]])


def leg_clock(
    streams: Sequence[Stream], rate_hz: float, shortest_s: float, anchor_s: float | None = None
) -> Array:
    """`common_clock`, but it jumps each pause. It starts a whole number of seconds after `anchor_s`."""
    start_s, span_s = _shared(streams, shortest_s)
    anchor_s = start_s if anchor_s is None else anchor_s
    first = round(np.ceil(start_s - anchor_s) * rate_hz)
    end = int((start_s - anchor_s + span_s) * rate_hz + 1e-3) + 1
    return anchor_s + _ticks(streams, anchor_s, rate_hz, first, end) / rate_hz


def interpolate(stream: Stream, time_s: Array) -> Array:
    """Straight lines between samples."""
    columns = stream.values.reshape(len(stream.time_s), -1).T
    values = np.column_stack([np.interp(time_s, stream.time_s, column) for column in columns])
    return values.reshape(len(time_s), *stream.values.shape[1:])


def filtered(stream: Stream, cutoff_hz: float, order: int) -> Stream:
    """Low-pass a stream at its own rate. A filter needs even steps, so gaps are filled first."""
    rate_hz = stream.rate_hz
    count = round(stream.duration_s * rate_hz) + 1
    start_s, even_hz = stream.time_s[0], (count - 1) / stream.duration_s
    even_s = start_s + _ticks([stream], start_s, even_hz, 0, count) / even_hz
    return Stream(even_s, lowpass(interpolate(stream, even_s), rate_hz, cutoff_hz, order))


def is_long(stream: Stream, longest_gap_s: float) -> Array:
    """Which steps between samples are too long to bridge."""
    return np.diff(stream.time_s) > max(longest_gap_s, 2.5 / stream.rate_hz)


def _within(stream: Stream, steps: Array, time_s: Array) -> Array:
    """Which of `time_s` fall in these steps of the stream. Its first and last reach outwards."""
    spans = np.searchsorted(time_s, stream.time_s[steps[:, None] + [0, 1]])
    spans[steps == 0, 0], spans[steps == len(stream.time_s) - 2, 1] = 0, len(time_s)
    inside = np.zeros(len(time_s), bool)
    inside[samples(spans)] = True
    return inside


def in_gap(stream: Stream, time_s: Array, longest_gap_s: float) -> Array:
    """Which of `time_s` fall between two samples that are too far apart to bridge."""
    return _within(stream, np.flatnonzero(is_long(stream, longest_gap_s)), time_s)


def is_missed(stream: Stream, time_s: Array) -> Array:
    """Which of `time_s` fall where samples were lost, however few."""
    return _within(stream, stream.timing.gaps, time_s)


def resample(stream: Stream, time_s: Array, longest_gap_s: float) -> Array:
    """Cubic resampling, which keeps the peaks that straight lines cut off at low rates."""
    own = slice(first := np.searchsorted(stream.time_s, time_s[0] - _SAME_S), first + len(time_s))
    if (
        len(stream.time_s[own]) == len(time_s)
        and np.abs(stream.time_s[own] - time_s).max() < _SAME_S
    ):
        return stream.values[own].copy()
    rate_hz = even_rate_hz(time_s)
    lost = in_gap(stream, time_s, longest_gap_s)
    if stream.rate_hz > 1.2 * rate_hz:
        stream = filtered(stream, 0.4 * rate_hz, order=4)
    values = spline(stream.time_s, stream.values, time_s)
    values[lost] = interpolate(stream, time_s[lost]) if lost.any() else 0
    return values
