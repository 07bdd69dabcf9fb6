"""One wearing of the sensors: calibrated on its best ten minutes, and then followed block by block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from kneelab.activity.days import cells
from kneelab.activity.postures import find_postures
from kneelab.activity.upright import Upright, find_upright
from kneelab.angle.carried import Carried
from kneelab.angle.poses import Pose
from kneelab.angle.result import KneeAngle
from kneelab.errors import InputError
from kneelab.following.result import Known
from kneelab.following.stored import Span, Stored
from kneelab.following.whole import calibrated
from kneelab.gait.recommended import measure_strides
from kneelab.measures.walking import stride_measures
from kneelab.quality import preprocess
from kneelab.quality.checks import Checked, check, check_like
from kneelab.quality.findings import claims_repair
from kneelab.quality.straps import Swinging
from kneelab.quality.wear import GAP, Seconds
from kneelab.signals.series import Array, Leg, Stretch
from kneelab.walking.model import fit_like

_CALIBRATION_S, _TRIES, _ENOUGH_STRIDES = 600, 3, 20
# How much each segment's rotation varies within a second of walking, at any pace.
_THIGH_RAD_S, _SHANK_RAD_S = 0.25, (0.5, 3.2)
# The filters have forgotten the start of a block by then.
_MARGIN_S = 90.0
_AROUND_A_POSE_S = 20.0
_FEWEST_SAMPLES = 20
SERIES = ("flexion_deg", "uncorrected_deg", "thigh_deg", "shank_deg")


class Block(NamedTuple):
    """What is found between two times. Without an angle, all of it is untrusted."""

    untrusted: list[Stretch]
    filled_s: float = 0.0
    repairs: tuple[str, ...] = ()
    swinging: Swinging | None = None
    tables: dict[str, pd.DataFrame] | None = None  # of strides, measures, postures and cells
    angle: tuple[Array, Array] | None = None  # time, and a column for each of `SERIES`


def _best_starts(thigh: Seconds, shank: Seconds, span: slice) -> Iterator[int]:
    """The seconds at which the stretches start that hold the most walking, best first."""
    above, below = thigh.sway_rad_s[span], shank.sway_rad_s[span]
    walks = (above > _THIGH_RAD_S) & (below > np.maximum(_SHANK_RAD_S[0], 1.2 * above))
    worth = 1000 * (walks & (below < _SHANK_RAD_S[1])) + 30 * (above > _THIGH_RAD_S) + (above > 0)
    totals, size = np.cumsum(np.append(0, worth)), min(_CALIBRATION_S, len(worth))
    totals = totals[size:] - totals[:-size]
    for _ in range(_TRIES):
        if totals[best := int(totals.argmax())] > 0:
            yield span.start + best
        totals[max(best - size, 0) : best + size] = 0


def _leg(stored: Stored, span_s: Span, known: Known) -> tuple[Checked, Leg]:
    sensors = stored.between(span_s)
    if (
        min(len(stream.time_s) for sensor in sensors for stream in sensor.values())
        < _FEWEST_SAMPLES
    ):
        raise InputError(GAP)
    checked = check(sensors[0], sensors[1])
    return checked, preprocess.recommended(checked, known.preprocess)


def _with_pose(
    stored: Stored, span_s: Span, others: Sequence[Leg], known: Known
) -> tuple[list[Leg], list[Pose | None]]:
    """The other recordings, and each one's pose after the wearing's own. A pose that was held at
    some time of the wearing is cut out as a recording of its own."""
    at_s, legs = known.measured.held_at_s, [*others]
    if at_s is None or known.is_held_apart:
        return legs, known.measured.poses(1 + len(legs), known.is_held_apart)
    if not span_s[0] <= at_s <= span_s[1]:
        return legs, [None] * (1 + len(legs))
    first_s, last_s = np.clip([at_s - _AROUND_A_POSE_S, at_s + _AROUND_A_POSE_S], *span_s)
    legs.append(_leg(stored, (first_s, last_s), known)[1])
    return legs, known.measured.poses(1 + len(legs), is_held_apart=True)


@dataclass(frozen=True)
class Wearing:
    stored: Stored
    span_s: Span
    known: Known
    checked: Checked
    carried: Carried
    upright: Upright

    @classmethod
    def calibrated(
        cls,
        stored: Stored,
        seconds: list[Seconds],
        span_s: Span,
        others: Sequence[Leg],
        known: Known,
    ) -> Self:
        """If the liveliest stretch is no level walk, or is refused, the next ones get their turn."""
        first_s, found, errors = stored.ends_s[0], [], [InputError(GAP)]
        span = slice(int(span_s[0] - first_s), int(np.ceil(span_s[1] - first_s)))
        for start in _best_starts(seconds[0], seconds[1], span):
            from_s, to_s = np.clip([first_s + start, first_s + start + _CALIBRATION_S], *span_s)
            try:
                checked, leg = _leg(stored, (from_s, to_s), known)
                legs, poses = _with_pose(stored, span_s, others, known)
                pieces = calibrated([leg, *legs], known, poses)
            except InputError as error:
                errors.append(error)
                continue
            found += [(len(p.reading.strides), p.reading.known.sum(), checked, p) for p in pieces]
            if max(own[0] for own in found) >= _ENOUGH_STRIDES:
                break
        if not found:
            raise errors[:2][-1]
        *_, checked, piece = max(found, key=lambda own: own[:2])
        carried, upright = Carried.of(piece, known.angle), find_upright(piece.calibration)
        return cls(stored, span_s, known, checked, carried, upright)

    @property
    def warnings(self) -> list[str]:
        return [*self.checked.warnings, *self.carried.piece.angle.warnings, *self.upright.warnings]

    def follow(self, core_s: Span) -> Block:
        """It is analysed with a margin on both sides, which is then cut off."""
        (first_s, end_s), known = core_s, self.known
        wide_s = max(first_s - _MARGIN_S, self.span_s[0]), min(end_s + _MARGIN_S, self.span_s[1])
        sensors = self.stored.between(wide_s, self.span_s)
        if min(len(stream.time_s) for own in sensors for stream in own.values()) < _FEWEST_SAMPLES:
            return Block([Stretch(*core_s, GAP)])
        try:
            checked = check_like(sensors[0], sensors[1], self.checked)
            leg = preprocess.recommended(checked, known.preprocess, self.stored.ends_s[0])
        except InputError as error:
            return Block([Stretch(*core_s, str(error).rstrip("."))])
        del sensors
        swinging, said = checked.swinging, tuple(filter(claims_repair, checked.warnings))
        del checked
        model = fit_like(self.carried.piece.reading.model, replace(leg, task=known.task))
        angle = self.carried.angle(model)

        def inside(time_s: Array | pd.Series) -> Array | pd.Series:
            return (first_s <= time_s) & (time_s < end_s)

        core = slice(*np.searchsorted(leg.time_s, np.subtract(core_s, 1e-6)))
        if core.stop - core.start < 2:
            return Block([Stretch(*core_s, GAP)])
        strides = measure_strides(model, angle, known.gait)
        strides = strides[inside(strides["heel_strike_s"])]
        postures = find_postures(model, self.upright, known.task, known.activity)
        postures[["start_s", "end_s"]] = postures[["start_s", "end_s"]].clip(*core_s)
        tables = {
            "strides": strides,
            "measures": stride_measures(leg.time_s, angle.flexion_deg, strides, known.measures),
            "postures": postures[postures["end_s"] > postures["start_s"]],
            "cells": cells(
                replace(angle, time_s=leg.time_s[core], flexion_deg=angle.flexion_deg[core])
            ),
        }
        if swinging:
            kept = inside(swinging.starts_s)
            swinging = Swinging(
                swinging.starts_s[kept], swinging.signatures[kept], swinging.length_s
            )
        return Block(
            [
                Stretch(max(start_s, first_s), min(stop_s, end_s), reason)
                for start_s, stop_s, reason in leg.untrusted
                if start_s < end_s and stop_s >= first_s
            ],
            float(leg.filled[core].sum() / leg.rate_hz),
            said,
            swinging,
            tables,
            (leg.time_s[core], _columns(angle, core)),
        )


def _columns(angle: KneeAngle, rows: slice) -> Array:
    return np.stack([getattr(angle, name)[rows] for name in SERIES], axis=1, dtype=np.float32)
