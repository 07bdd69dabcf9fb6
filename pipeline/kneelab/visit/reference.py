"""Score a visit's angle against a reference file."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kneelab.angle.result import KneeAngle
from kneelab.errors import InputError, naming
from kneelab.formats.detect import read
from kneelab.formats.streams import Hints
from kneelab.quality.reference import Guarded, guarded
from kneelab.signals.series import Stream
from kneelab.stats.agreement import mcbride
from kneelab.validation import angles


def _over_strides(cycle: Stream, strides: pd.DataFrame) -> Stream:
    """A mean gait cycle, laid over each steady stride."""
    steady = strides[strides["steady"]]
    if steady.empty:
        raise InputError(
            "it holds a mean gait cycle, and there is no steady stride to compare with it."
        )
    share = cycle.time_s[:-1] / 100
    time_s = steady["start_s"].to_numpy()[:, None] + np.outer(steady["stride_time_s"], share)
    return replace(cycle, time_s=time_s.ravel(), values=np.tile(cycle.values[:-1], len(steady)))


class Compared(NamedTuple):
    paired: pd.DataFrame
    scores: dict[str, Any]
    warnings: list[str]
    origin: str  # its column or its markers, its unit and its sign


def _best_fit(angle: KneeAngle, knees: dict[str, Stream]) -> tuple[str, Guarded]:
    estimate = Stream(angle.time_s, angle.flexion_deg)
    found = {name: guarded(estimate, knee) for name, knee in knees.items()}
    return max(found.items(), key=lambda item: item[1].alignment.correlation)


def compare(angle: KneeAngle, strides: pd.DataFrame, file: str | Path, hints: Hints) -> Compared:
    contents = read(file, hints=hints)
    other = {"left": "knee_right", "right": "knee_left", "": "none"}[hints.side]
    held = {name: found for name, found in contents.streams.items() if name.startswith("knee")}
    knees = {name: found for name, found in held.items() if not name.startswith(other)}
    with naming(file):
        if not knees:
            why_not = f"It holds only the {other[5:]} knee." if held else contents.why_not
            raise InputError(f"there is no knee angle. {why_not}".strip())
        if is_cycle := any("cycle" in name for name in knees):
            knees = {name: _over_strides(cycle, strides) for name, cycle in knees.items()}
        name, (knee, match, warnings) = _best_fit(angle, knees)
    shift_s = 0.0 if is_cycle else match.shift_s
    paired = angles.pair(angle, knee, shift_s)
    scores: dict[str, Any] = {"shift_s": shift_s, **angles.score(paired)}
    scores["mcbride"] = mcbride(scores["concordance"])
    scores |= dict(angles.score_strides(paired, strides)[angles.STRIDE_ERRORS].mean().dropna())
    if is_cycle:
        warnings.append(
            "The reference is a mean gait cycle, so each steady stride was compared with it."
        )
    if len(knees) > 1:
        warnings.append(
            f"The reference holds both knees. The {name.split('_')[1]} fits best, and was used."
        )
    return Compared(paired, scores, warnings, knee.origin)
