"""A recording of any length, in memory that does not grow with its samples.

It is cut into wearings wherever the sensors were off, or turn out to have moved on the leg.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from kneelab.activity.days import Diary
from kneelab.activity.timeline import painted, timeline
from kneelab.angle import zero
from kneelab.angle.fitted import shipped
from kneelab.angle.result import KneeAngle
from kneelab.errors import InputError
from kneelab.following.result import Followed, Known
from kneelab.following.spool import Spool
from kneelab.following.stored import Sizes, Span, Stored
from kneelab.following.wearing import SERIES, Block, Wearing
from kneelab.following.whole import all_strides
from kneelab.parallel import two_at_a_time
from kneelab.progress import Progress
from kneelab.quality.preprocess import in_sentences, of_lost_packets
from kneelab.quality.straps import BEING_MOVED, Move, Swinging, find_moves
from kneelab.quality.wear import GAP, NOT_WORN, Seconds, not_worn
from kneelab.signals.series import Array, Leg, Stretch, spans_of
from kneelab.signals.spans import lengths, samples

# After a pause this long, the sensors may have been taken off.
_LONG_PAUSE_S = 600
# A wearing in which a sensor moved is cut there and followed again, but only so often.
_MOST_CUTS = 3
# For the curve and the norm: this many stretches, each this far either side of a steady stride.
_SAMPLES, _SAMPLE_S = 101, 8.0
_MOST_REPAIRS = 5
_ROWS = 2**17


def _breaks(seconds: list[Seconds], first_s: float) -> list[Stretch]:
    """Where the sensors were off the leg, or long switched off."""
    off, is_paused = not_worn(*seconds), (seconds[0].samples == 0) | (seconds[1].samples == 0)
    is_paused[samples(off)] = False
    pauses = spans_of(is_paused)
    kinds = (NOT_WORN, off), (GAP, pauses[lengths(pauses) >= _LONG_PAUSE_S])
    return sorted(
        Stretch(a_s, b_s, why) for why, spans in kinds for a_s, b_s in (first_s + spans).tolist()
    )


def _merged(stretches: list[Stretch]) -> list[Stretch]:
    """One that the end of a block has cut in two is whole again."""
    merged: list[Stretch] = []
    for own in sorted(stretches, key=lambda stretch: (stretch.reason, stretch.start_s)):
        if merged and merged[-1].reason == own.reason and own.start_s <= merged[-1].end_s + 0.02:
            own = Stretch(merged[-1].start_s, max(own.end_s, merged.pop().end_s), own.reason)
        merged.append(own)
    return sorted(merged)


def _table(blocks: list[Block], name: str) -> list[pd.DataFrame]:
    return [block.tables[name] for block in blocks if block.tables]


def _moves(blocks: list[Block]) -> list[Move]:
    """From the knee's axis in each sensor, or else from a jump of the knee's zero."""
    if seen := [block.swinging for block in blocks if block.swinging]:
        starts_s, signatures, lengths_s = zip(*seen, strict=True)
        windows = Swinging(np.concatenate(starts_s), np.concatenate(signatures), max(lengths_s))
        if moves := find_moves(windows):
            return moves
    strides = pd.concat(tables) if (tables := _table(blocks, "measures")) else None
    if strides is None or not (step := zero.step_in(strides["straightest_deg"].to_numpy())):
        return []
    at_s = strides["start_s"].iloc[step[0]]
    return [Move(at_s, at_s, f"The knee's zero jumped by {step[1]:.0f}°, as when a sensor slips")]


@dataclass
class _Run:
    stored: Stored
    seconds: list[Seconds]
    others: Sequence[Leg]
    known: Known
    sizes: Sizes
    progress: Progress
    spool: Spool  # of the angle
    blocks: list[Block] = field(default_factory=list)
    zeros: dict[str, bool] = field(default_factory=dict)  # how each was set, and if it is assumed
    warnings: list[str] = field(default_factory=list)

    def skip(self, stretch: Stretch) -> None:
        """An empty row at each end keeps a line from being drawn across it."""
        self.blocks.append(Block([stretch]))
        step_s = 1 / self.known.preprocess.recommended_rate_hz
        if stretch.end_s - stretch.start_s > 3 * step_s:
            ends_s = np.array([stretch.start_s + step_s, stretch.end_s - step_s])
            self.spool.append(ends_s, np.full((2, len(SERIES)), np.nan))

    def _blocks(self, wearing: Wearing) -> Iterator[Block]:
        (first_s, end_s), size = wearing.span_s, self.sizes.analysed_s
        inner_s = size * np.arange(first_s // size + 1, end_s / size)
        for block in two_at_a_time(wearing.follow, pairwise([first_s, *inner_s.tolist(), end_s])):
            if block.angle:
                self.spool.append(*block.angle)
                self.progress.done = block.angle[0][-1] - self.stored.ends_s[0]
            yield block._replace(angle=None)

    def follow(self, span_s: Span, cuts_left: int = _MOST_CUTS) -> None:
        if span_s[1] - span_s[0] < 1:
            return
        try:
            wearing = Wearing.calibrated(self.stored, self.seconds, span_s, self.others, self.known)
        except InputError as error:
            return self.skip(Stretch(*span_s, str(error).rstrip(".")))
        first_row = self.spool.rows
        blocks = [*self._blocks(wearing)]
        if cuts_left and (moves := _moves(blocks)):
            del blocks, wearing
            self.spool.forget_from(first_row)
            return self._cut(span_s, moves, cuts_left - 1)
        self.blocks += [block._replace(swinging=None) for block in blocks]
        angle = wearing.carried.piece.angle
        self.zeros[angle.zero] = angle.is_zero_assumed
        self.warnings += wearing.warnings

    def _placed(self, after_s: float, before_s: float) -> Stretch:
        """A sensor was most likely moved in a pause, if there is one. Then no time is in doubt."""
        first_s = self.stored.ends_s[0]
        first, end = int(after_s - first_s), int(before_s - first_s)
        counts = np.minimum(*(own.samples[first:end] for own in self.seconds))
        if not len(pauses := spans_of(counts == 0)):
            return Stretch(after_s, before_s, BEING_MOVED)
        start_s, end_s = first_s + first + pauses[lengths(pauses).argmax()]
        return Stretch(start_s, end_s, GAP)

    def _cut(self, span_s: Span, moves: list[Move], cuts_left: int) -> None:
        start_s = span_s[0]
        for after_s, before_s, what in moves:
            stretch = self._placed(max(after_s, start_s), min(before_s, span_s[1]))
            after_s, before_s = stretch[:2]
            self.follow((start_s, after_s), cuts_left)
            if before_s > after_s:
                self.skip(stretch)
            self.warnings.append(
                f"{what}, at about {after_s:,.0f} s. From there it was calibrated afresh."
            )
            start_s = before_s
        self.follow((start_s, span_s[1]), cuts_left)


def follow_long(
    stored: Stored,
    seconds: list[Seconds],
    others: Sequence[Leg],
    known: Known,
    scratch: Path,
    sizes: Sizes,
    progress: Progress,
) -> Followed:
    """The result's angle is in `scratch`, and can be read for as long as that is kept."""
    ends_s = first_s, last_s = stored.ends_s
    run = _Run(
        stored, seconds, others, known, sizes, progress, Spool(scratch / "angle", len(SERIES))
    )
    progress.begin("Following the knee", last_s - first_s)
    start_s = first_s
    for pause in _breaks(seconds, first_s):
        run.follow((start_s, pause.start_s))
        run.skip(pause._replace(end_s=min(pause.end_s, last_s)))
        start_s = pause.end_s
    run.follow((start_s, last_s + 1e-4))
    if not _table(run.blocks, "cells"):
        reason = max(
            (own for b in run.blocks for own in b.untrusted), key=lambda s: s.end_s - s.start_s
        ).reason
        raise InputError(f"there is no whole second that can be trusted: {reason}.")
    return _gathered(run, ends_s)


def _gathered(run: _Run, ends_s: Span) -> Followed:
    blocks, known, spool = run.blocks, run.known, run.spool
    zero_set, is_assumed = " ".join(run.zeros), any(run.zeros.values())

    def as_angle(time_s: Array, values: Array) -> KneeAngle:
        series = dict(zip(SERIES, np.ascontiguousarray(values.T), strict=True))
        interval_deg = shipped().interval_deg(series["flexion_deg"])
        return KneeAngle(
            time_s, **series, zero=zero_set, interval_deg=interval_deg, is_zero_assumed=is_assumed
        )

    strides = all_strides(_table(blocks, "strides"), known)
    cells = pd.concat(_table(blocks, "cells"), ignore_index=True)
    untrusted = _merged([stretch for block in blocks for stretch in block.untrusted])
    postures = painted([pd.concat(_table(blocks, "postures"))], *ends_s)
    filled_s = sum(block.filled_s for block in blocks)
    said = dict.fromkeys([*run.stored.notes, *run.warnings])
    repairs = [
        own for own in dict.fromkeys(own for b in blocks for own in b.repairs) if own not in said
    ]
    more = [
        f"{len(repairs) - _MOST_REPAIRS:,} more corrections were made in other parts of the recording."
    ]
    return Followed(
        as_angle(*_sample(spool, strides, cells)),
        strides,
        ends_s,
        filled_s,
        tuple(untrusted),
        [
            *said,
            *repairs[:_MOST_REPAIRS],
            *more * (len(repairs) > _MOST_REPAIRS),
            *in_sentences(untrusted),
            *of_lost_packets(filled_s / np.count_nonzero(run.seconds[0].samples)),
        ],
        diary=Diary(
            timeline(postures, strides, untrusted),
            strides,
            cells,
            run.stored.started_s,
            known.activity,
        ),
        postures=postures,
        measures=pd.concat(_table(blocks, "measures"), ignore_index=True),
        read_angle=lambda: (
            as_angle(*spool.read(row, row + _ROWS)) for row in range(0, spool.rows, _ROWS)
        ),
    )


def _sample(spool: Spool, strides: pd.DataFrame, cells: pd.DataFrame) -> tuple[Array, Array]:
    """Around steady strides, spread evenly over all of them. Without any, around the deepest bend."""
    around_s = strides["heel_strike_s"][strides["steady"]].to_numpy()
    if not len(around_s):
        around_s = cells.nlargest(1, "most_deg")["start_s"].to_numpy() + _SAMPLE_S / 2
    around_s = around_s[np.unique(np.linspace(0, len(around_s) - 1, _SAMPLES).astype(int))]
    firsts, ends = ([spool.row_at(at_s + way * _SAMPLE_S) for at_s in around_s] for way in (-1, 1))
    parts = map(spool.read, np.maximum(firsts, [0, *ends[:-1]]), ends)
    time_s, values = map(np.concatenate, zip(*parts, strict=True))
    return time_s, values
