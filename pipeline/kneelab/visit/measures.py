"""A visit's knee curve and its landmarks, or the repetitions of its exercise."""

import math
from typing import Any

import numpy as np
import pandas as pd

from kneelab.figures.measures import landmarks, repetitions
from kneelab.following.result import Followed
from kneelab.measures.params import Measures
from kneelab.measures.repetitions import EXERCISES
from kneelab.measures.trial import NOT_LEVEL_WALKING, Measured
from kneelab.measures.typical import (
    ANGLES,
    ASSUMED_NOTE,
    DEFICIT,
    by_zero,
    mean_curve,
    summary_names,
    typical,
)
from kneelab.validation.measures import Both, side_by_side, within_recording
from kneelab.visit.findings import Findings

_MOST_LISTED = 100


def _summary(measured: Measured, row: dict[str, Any]) -> dict[str, Any]:
    keys = summary_names(measured)
    summary = {key: row[name] for name, key in keys.items() if name in row}
    summary["depends_on_zero"] = [keys[name] for name in (*ANGLES, DEFICIT) if name in row]
    if measured.setting:
        summary["repetition_count"] = len(measured.table)
        if measured.setting.exercise == "sit_to_stand":
            summary["sit_to_stand_count"] = len(measured.table)
    return summary


def _scores(found: Findings, both: Both) -> list[dict[str, Any]]:
    rows = within_recording(both)
    found.summary["reference_measures"] = {
        row["measure"]: {n: v for n, v in row.items() if n != "measure" and math.isfinite(v)}
        for row in rows
    }
    if both.theirs.setting:
        found.summary["reference_repetition_count"] = len(both.theirs.table)
    return rows


def add(
    found: Findings,
    followed: Followed,
    task: str | None,
    paired: pd.DataFrame | None,
) -> None:
    angle, strides, leg = followed.angle, followed.strides_at_hand, followed.leg
    if leg:
        measured = Measured.of(angle, strides, task, lambda: leg, Measures())
    elif task in NOT_LEVEL_WALKING:
        return
    else:
        measured = Measured(angle, strides, None, Measures(), followed.measures)
    table, method = measured.table, found.summary["method"]
    if not measured.has_result:
        return
    row = typical([measured])
    found.summary |= _summary(measured, row)
    both = None if paired is None else side_by_side(measured, paired)
    theirs, unit = both.theirs if both else None, "repetition" if measured.setting else "stride"
    angles, others = (part.to_dict("records") for part in by_zero(pd.DataFrame([row])))
    tables = {
        "Angles, which depend on the zero": angles,
        "Measures that need no zero": others,
        f"Against the reference: bias, and 95% limits of agreement for one {unit} of this leg": (
            _scores(found, both) if both else []
        ),
    }
    notes = [f"Values are medians ± standard deviations over the {unit}s."] * bool(len(table))
    notes += [ASSUMED_NOTE] * (angle.is_zero_assumed and bool(angles))
    if measured.setting:
        found.tables["repetitions.csv"] = table
        found.warnings += measured.warnings
        listed = table.head(_MOST_LISTED).dropna(axis=1, how="all").assign(zero=row["zero"])
        listed.insert(0, "number", np.arange(1, len(listed) + 1))
        tables[
            "Each repetition" + f", up to the {_MOST_LISTED}th" * (len(table) > _MOST_LISTED)
        ] = listed.to_dict("records")
        lead = [f"Repetitions: {len(table)}.", EXERCISES[measured.setting.exercise].meaning]
        found.show(
            "Repetitions", " ".join(lead + notes), repetitions(measured, method, theirs), tables
        )
    else:
        found.tables |= {"knee_curve.csv": mean_curve([measured]), "knee_measures.csv": table}
        lead = [
            f"Steady strides: {len(table):,}.",
            f"The curve is {'their mean' if leg else 'the mean of a sample of them'}, in a band of one standard deviation.",
        ]
        found.show(
            "The knee's curve", " ".join(lead + notes), landmarks(measured, method, theirs), tables
        )
