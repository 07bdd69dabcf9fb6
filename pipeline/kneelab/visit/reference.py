"""Score a visit's angle against a reference file."""

from pathlib import Path
from typing import Any

import pandas as pd

from kneelab.angle.result import KneeAngle
from kneelab.errors import InputError, naming
from kneelab.formats.detect import read
from kneelab.scoring import angles
from kneelab.stats.agreement import mcbride

_POOR_MATCH = 0.8


def compare(
    angle: KneeAngle, strides: pd.DataFrame, file: str | Path
) -> tuple[pd.DataFrame, dict[str, Any], list[str]]:
    """The paired samples, the scores, and any warnings."""
    knees = {name: found for name, found in read(file).streams.items() if name.startswith("knee")}
    with naming(file):
        if not knees:
            raise InputError("there is no knee angle.")
        matches = {name: angles.align({"": angle}, knee) for name, knee in knees.items()}
    name = max(matches, key=lambda knee: matches[knee].correlation)
    paired = angles.pair(angle, knees[name], matches[name].shift_s)
    scores: dict[str, Any] = {"shift_s": matches[name].shift_s, **angles.score(paired)}
    scores["mcbride"] = mcbride(scores["concordance"])
    scores |= dict(angles.score_strides(paired, strides)[angles.STRIDE_ERRORS].mean().dropna())
    warnings = []
    if len(knees) > 1:
        warnings.append(
            f"The reference holds both knees. The {name.split('_')[1]} fits best, and was used."
        )
    if matches[name].correlation < _POOR_MATCH:
        warnings.append("The reference matches poorly at every shift. Is it of the same movement?")
    return paired, scores, warnings
