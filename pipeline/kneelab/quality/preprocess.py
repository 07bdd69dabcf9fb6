"""From two sensors' own streams to one leg on one clock."""

from collections.abc import Callable

import numpy as np

from kneelab.errors import InputError
from kneelab.parallel import on_two_threads
from kneelab.params import Overrides, check_method, section
from kneelab.quality.checks import Checked, check
from kneelab.quality.offsets import LARGE_RAD_S
from kneelab.quality.params import Preprocess
from kneelab.quality.straps import BEING_MOVED, Move
from kneelab.quality.wear import GAP
from kneelab.signals.clock import (
    filtered,
    in_gap,
    interpolate,
    is_date,
    is_missed,
    leg_clock,
    resample,
)
from kneelab.signals.series import SIX_AXES, Array, Imu, Leg, Sensor, Stretch, norm, runs, spans_of
from kneelab.signals.spans import lengths
from kneelab.wording import listed

_SHORTEST_PIECE_S = 1.0
_NOTABLE_SHARE = 0.1
_MOST_LISTED = 3
_LONGEST_H = 48
_TOO_LONG = (
    f"over {_LONGEST_H} hours of samples cannot be held in memory at once. Longer recordings need the "
    "recommended method, no reference and no audio, and in a study the task daily."
)


def _stretch(time_s: Array, reason: str) -> Stretch:
    return Stretch(float(time_s[0]), float(time_s[-1]), reason)


def _placed(move: Move, time_s: Array, lost: Array) -> tuple[int, list[Stretch]]:
    """The first sample after a sensor was moved. Without a gap to put that in, a stretch is in doubt."""
    first, last = np.searchsorted(time_s, move[:2])
    if len(gaps := spans_of(lost[first:last])):
        return first + gaps[lengths(gaps).argmax(), 0], []
    return (first + last) // 2, [Stretch(*move[:2], BEING_MOVED)]


def in_sentences(untrusted: list[Stretch]) -> list[str]:
    said = []
    for reason in dict.fromkeys(stretch.reason for stretch in untrusted):
        own = [stretch for stretch in untrusted if stretch.reason == reason]
        when = listed([f"from {start_s:.1f} s to {end_s:.1f} s" for start_s, end_s, _ in own])
        if len(own) > _MOST_LISTED:
            when = (
                f"in {len(own)} stretches, of {sum(s.end_s - s.start_s for s in own):,.0f} s in all"
            )
        said.append(f"There is no angle and no stride {when}: {reason}.")
    return said


def of_lost_packets(share: float) -> list[str]:
    said = f"Packets were lost in {share:.0%} of the recording, and were filled in."
    return [said] * bool(share > _NOTABLE_SHARE)


def _of_bridged(bridged: list[Stretch]) -> list[str]:
    said = []
    for reason in dict.fromkeys(stretch.reason for stretch in bridged):
        count = sum(stretch.reason == reason for stretch in bridged)
        times = "once" if count == 1 else f"{count} times"
        said.append(f"For a moment {reason} ({times}). Those samples were filled in.")
    return said


def _leg(
    sensors: Checked,
    offsets_rad_s: Array,
    rate_hz: float,
    gap_s: float,
    clean: Callable[[Sensor, Array], Imu],
    anchor_s: float | None = None,
) -> Leg:
    streams = [sensor[name] for sensor in sensors[:2] for name in SIX_AXES]
    time_s = leg_clock(streams, rate_hz, _SHORTEST_PIECE_S, anchor_s)
    if len(time_s) > _LONGEST_H * 3600 * rate_hz + 1e4:
        raise InputError(_TOO_LONG)
    in_gaps = np.any([in_gap(stream, time_s, gap_s) for stream in streams], axis=0)
    placed = [_placed(move, time_s, in_gaps) for move in sensors.moves]
    stretches = [*sensors.untrusted, *(stretch for _, own in placed for stretch in own)]
    lost, untrusted, bridged = np.zeros(len(time_s), bool), list[Stretch](), list[Stretch]()
    for start_s, end_s, reason in stretches:
        span = slice(np.searchsorted(time_s, start_s), np.searchsorted(time_s, end_s, "right"))
        if span.stop > span.start:
            is_brief = end_s - start_s <= gap_s
            lost[span] |= not is_brief
            (bridged if is_brief else untrusted).append(_stretch(time_s[span], reason))
    unexplained = [gap for gap in runs(in_gaps) if not lost[gap].any()]
    untrusted += [_stretch(time_s[gap], GAP) for gap in unexplained]
    lost |= in_gaps
    for piece in runs(~lost):
        lost[piece] = piece.stop - piece.start < _SHORTEST_PIECE_S * rate_hz
    if lost.all():
        longest = max(untrusted, key=lambda stretch: stretch.end_s - stretch.start_s)
        raise InputError(f"there is no whole second that can be trusted: {longest.reason}.")
    filled = np.any([is_missed(stream, time_s) for stream in streams], axis=0) & ~lost
    wearing = np.zeros(len(time_s), np.int16)
    for first, _ in placed:
        wearing[first:] += 1
    acc = sensors.shank["acc_m_s2"]
    clipped = np.zeros(len(time_s), bool)
    if acc.clipped is not None:
        clipped = np.interp(time_s, acc.time_s, acc.clipped) > 0.5

    is_timer = is_date(time_s) or np.isfinite(streams[0].turn_s)
    origin_s = time_s[0] if is_timer else 0.0
    untrusted = sorted(
        Stretch(s.start_s - origin_s, s.end_s - origin_s, s.reason) for s in untrusted
    )
    warnings = [*sensors.warnings, *in_sentences(untrusted), *_of_bridged(bridged)]
    warnings += [
        f"{move.what}, at about {time_s[first] - origin_s:.0f} s."
        for move, (first, _) in zip(sensors.moves, placed, strict=True)
    ]
    warnings += of_lost_packets(filled.mean())
    thigh, shank = on_two_threads(clean, sensors[:2], (time_s, time_s))
    for imu, offset_rad_s in zip((thigh, shank), offsets_rad_s, strict=True):
        imu.gyr_rad_s[:] -= offset_rad_s
    return Leg(
        time_s - origin_s,
        thigh,
        shank,
        lost,
        filled,
        tuple(warnings),
        wearing,
        clipped,
        tuple(untrusted),
        offsets_rad_s,
        started_s=origin_s if is_date(time_s) else np.nan,
    )


def published(sensors: Checked, params: Preprocess) -> Leg:
    """Filter each stream, then resample it along straight lines (Faisal 2021, section IV-A)."""

    def clean(sensor: Sensor, time_s: Array) -> Imu:
        smooth = (filtered(sensor[name], params.cutoff_hz, params.order) for name in SIX_AXES)
        return Imu(*(interpolate(stream, time_s) for stream in smooth))

    # The paper's sensors were calibrated, so it is spared an offset that is a fault.
    large_rad_s = sensors.offsets_rad_s * (norm(sensors.offsets_rad_s) > LARGE_RAD_S)[:, None]
    return _leg(sensors, large_rad_s, params.rate_hz, params.longest_gap_s, clean)


def recommended(sensors: Checked, params: Preprocess, anchor_s: float | None = None) -> Leg:
    """Keep the impacts, and take out each gyroscope's offset. `anchor_s` is as in `leg_clock`."""

    def clean(sensor: Sensor, time_s: Array) -> Imu:
        return Imu(*(resample(sensor[name], time_s, params.longest_gap_s) for name in SIX_AXES))

    return _leg(
        sensors,
        sensors.offsets_rad_s,
        params.recommended_rate_hz,
        params.longest_gap_s,
        clean,
        anchor_s,
    )


CLEANERS: dict[str, Callable[[Checked, Preprocess], Leg]] = {
    "published": published,
    "recommended": recommended,
}


def clean_leg(
    thigh: Sensor, shank: Sensor, method: str, params: Overrides = None, rests: Array | None = None
) -> Leg:
    return CLEANERS[check_method(method)](check(thigh, shank, rests), section(Preprocess, params))
