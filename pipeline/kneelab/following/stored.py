"""Both sensors of a long recording, read once and then kept on disk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kneelab.errors import InputError, naming
from kneelab.following.spool import Spool
from kneelab.formats.blocks import BLOCK_BYTES, Blocks, Joiner, open_blocks
from kneelab.formats.detect import read_sensor
from kneelab.formats.streams import Hints
from kneelab.parallel import on_two_threads
from kneelab.progress import Progress
from kneelab.quality.findings import SEGMENTS
from kneelab.quality.wear import Seconds
from kneelab.signals.clock import check_span, is_date
from kneelab.signals.series import SIX_AXES, Sensor, Stream

Span = tuple[float, float]
_MOST_NOTES = 5


class Sizes(NamedTuple):
    """Of a block. They set the memory that is needed, and not the results."""

    text_bytes: int = BLOCK_BYTES
    analysed_s: int = 1800
    # A recording of no more than this is simply held in memory.
    whole_s: int = 3700


class _Kept(NamedTuple):
    spool: Spool
    gain: float = 1.0
    turn_s: float = np.nan  # of a timer that wraps
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Stored:
    """Times are those of the results: from 0 if the files have dates, or else as they give them."""

    sensors: list[dict[str, _Kept]]

    @cached_property
    def _shifts_s(self) -> tuple[float, float]:
        """A shared timer may have started again between the two sensors' first samples."""
        above, below = (own["gyr_rad_s"] for own in self.sensors)
        turn_s = np.fmin(above.turn_s, below.turn_s)
        late_s = np.nan_to_num(
            turn_s * np.round((below.spool.first_s - above.spool.first_s) / turn_s)
        )
        first_s = max(
            kept.spool.first_s - own_s
            for sensor, own_s in zip(self.sensors, (0, late_s), strict=True)
            for kept in sensor.values()
        )
        origin_s = first_s if np.isfinite(turn_s) or is_date(np.array([first_s])) else 0.0
        return origin_s, origin_s + late_s

    @property
    def started_s(self) -> float:
        return self._shifts_s[0] if is_date(np.array(self._shifts_s)) else np.nan

    @cached_property
    def ends_s(self) -> Span:
        """Of the time that all the streams share."""
        firsts_s, lasts_s = np.transpose(
            [
                (kept.spool.first_s - shift_s, kept.spool.last_s - shift_s)
                for sensor, shift_s in zip(self.sensors, self._shifts_s, strict=True)
                for kept in sensor.values()
            ]
        )
        if lasts_s.min() - firsts_s.max() < 1:
            raise InputError(
                "the signals share no time. Were they recorded together, on one clock?"
            )
        check_span(lasts_s.min() - firsts_s.max())
        return float(firsts_s.max()), float(lasts_s.min())

    @property
    def notes(self) -> list[str]:
        return [
            f"{name.capitalize()}: {note}"
            for name, sensor in zip(SEGMENTS, self.sensors, strict=True)
            for note in [*dict.fromkeys(n for kept in sensor.values() for n in kept.notes)][
                :_MOST_NOTES
            ]
        ]

    def between(self, span_s: Span, limits_s: Span | None = None) -> list[Sensor]:
        """With one more sample on either side if the limits hold one, so that a gap shows as one."""

        def stream(kept: _Kept, shift_s: float) -> Stream:
            first, end, least, most = (
                kept.spool.row_at(time_s + shift_s) for time_s in (*span_s, *(limits_s or span_s))
            )
            time_s, values = kept.spool.read(max(first - 1, least), min(end + 1, most))
            return Stream(time_s - shift_s, values if kept.gain == 1 else kept.gain * values)

        return [
            {name: stream(kept, shift_s) for name, kept in sensor.items()}
            for sensor, shift_s in zip(self.sensors, self._shifts_s, strict=True)
        ]

    def seconds(self, block_s: int) -> list[Seconds]:
        """Each sensor in brief, for every second from the start."""
        first_s, count = self.ends_s[0], int(np.ceil(np.ptp(self.ends_s)))

        def of_block(start: int) -> list[Seconds]:
            size = min(block_s, count - start)
            sensors = self.between((first_s + start, first_s + start + size))
            return [Seconds.of(sensor, first_s + start, size) for sensor in sensors]

        blocks = on_two_threads(of_block, range(0, count, block_s))
        return [
            Seconds(*map(np.concatenate, zip(*own, strict=True)))
            for own in zip(*blocks, strict=True)
        ]


def _keep_blocks(file: Blocks, stem: Path, size: int, progress: Progress) -> dict[str, _Kept]:
    names = [name for name in SIX_AXES if name in file.opening]
    joiners, spools = (
        {n: Joiner() for n in names},
        {n: Spool(Path(f"{stem}_{n}"), 3) for n in names},
    )
    turn_s = np.nan
    for count, streams in file.read(size):
        for name in filter(streams.__contains__, names):
            with naming(file.name):
                spools[name].append(*joiners[name].new_rows(streams[name]))
            turn_s = np.fmin(turn_s, streams[name].turn_s)
        progress.done += count
    return {
        n: _Kept(spools[n], joiner.gain, turn_s, tuple(joiner.notes[max(joiner.notes)]))
        for n, joiner in joiners.items()
    }


def store(
    files: Sequence[Sequence[str | Path]],
    folder: Path,
    hints: Hints,
    scratch: Path,
    size: int,
    progress: Progress,
) -> Stored:
    """`files` has the thigh's, and then the shank's. What cannot be read in blocks is read whole."""
    progress.begin("Reading", sum((folder / file).stat().st_size for own in files for file in own))

    def keep(own: Sequence[str | Path], name: str) -> dict[str, _Kept]:
        named, kept = replace(hints, sensor=name), dict[str, _Kept]()
        blocks = [*filter(None, (open_blocks(file, folder, named) for file in own))]
        held = [quantity for file in blocks for quantity in SIX_AXES if quantity in file.opening]
        if len(blocks) == len(own) and sorted(held) == sorted(SIX_AXES):
            for file in (file for file in blocks if file.opening.keys() & set(SIX_AXES)):
                kept |= _keep_blocks(file, scratch / name, size, progress)
            return kept
        sensor = read_sensor(own, SIX_AXES, folder, named)
        for quantity in SIX_AXES:
            stream, spool = sensor[quantity], Spool(scratch / f"{name}_{quantity}", 3)
            spool.append(stream.time_s, stream.values)
            kept[quantity] = _Kept(spool, 1.0, stream.turn_s, stream.notes)
        return kept

    return Stored(on_two_threads(keep, files, SEGMENTS))
