"""IMU knee angles against a reference."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from kneelab.angle.published import _NOT_STANDING_DEG_S
from kneelab.angle.result import KneeAngle
from kneelab.angle.standing import stillest
from kneelab.errors import InputError
from kneelab.quality.reference import doubts
from kneelab.signals.align import Alignment, find_shift
from kneelab.signals.clock import in_gap, interpolate
from kneelab.signals.series import Array, Leg, Stream
from kneelab.stats.agreement import concordance, limits_of_agreement, repeated_limits, rms
from kneelab.stats.intervals import mean_interval
from kneelab.stats.params import Statistics

_LONGEST_REFERENCE_GAP_S = 0.1
STANDING_S = 0.5
ERRORS = ["rmse_deg", "offset_removed_rmse_deg"]
STRIDE_ERRORS = ["peak_error_deg", "range_error_deg"]


def by_trial(references: pd.DataFrame, quantity: str | None = None) -> dict[str, Stream]:
    """One sensor's stored references, as a stream for each trial."""
    if references.empty:
        return {}
    rows = references[references["quantity"] == quantity] if quantity else references
    return {trial: Stream.from_frame(own) for trial, own in rows.groupby("trial", sort=False)}


def stands(leg: Leg) -> bool:
    """Whether it has the still moment from which the published methods take their zero."""
    return stillest(leg, STANDING_S)[1] <= _NOT_STANDING_DEG_S


def reference_doubts(angle: KneeAngle, reference: Stream) -> list[str]:
    """A wrong unit or sign, an interior angle or a velocity, as far as the IMUs can tell."""
    return doubts(Stream(angle.time_s, angle.flexion_deg), reference)


def align(angles: Mapping[str, KneeAngle], reference: Stream) -> Alignment:
    """One shift for all methods, from whichever matches best, so that none hides its own lag."""
    if not all(np.isfinite(angle.flexion_deg).any() for angle in angles.values()):
        raise InputError("there is no angle to hold against the reference.")
    shifts = (find_shift(Stream(a.time_s, a.flexion_deg), reference) for a in angles.values())
    return max(shifts, key=lambda shift: shift.correlation)


def pair(angle: KneeAngle, reference: Stream, shift_s: float) -> pd.DataFrame:
    """The estimate beside the shifted reference, wherever both exist."""
    shifted = Stream(reference.time_s + shift_s, reference.values)
    both = (angle.time_s >= shifted.time_s[0]) & (angle.time_s <= shifted.time_s[-1])
    both &= np.isfinite(angle.flexion_deg) & ~in_gap(
        shifted, angle.time_s, _LONGEST_REFERENCE_GAP_S
    )
    time_s = angle.time_s[both]
    columns = {
        "estimate_deg": angle.flexion_deg[both],
        "reference_deg": interpolate(shifted, time_s),
    }
    return pd.DataFrame({"time_s": time_s, **columns})


def score(paired: pd.DataFrame) -> dict[str, float]:
    estimate_deg = paired["estimate_deg"].to_numpy()
    reference_deg = paired["reference_deg"].to_numpy()
    error_deg = estimate_deg - reference_deg
    return {
        "rmse_deg": rms(error_deg),
        "offset_removed_rmse_deg": float(np.std(error_deg)),
        "offset_deg": float(np.mean(error_deg)),
        **concordance(estimate_deg, reference_deg),
    }


def score_readings(
    estimates: Mapping[str, KneeAngle], others_deg: Mapping[str, Array], reference: Stream
) -> list[dict[str, Any]]:
    """Both methods and other readings of the published one, with each one's likeness to that."""
    published, shift_s = estimates["published"], align(estimates, reference).shift_s
    others = {name: replace(published, flexion_deg=deg) for name, deg in others_deg.items()}
    known, rows = np.isfinite(published.flexion_deg), []
    for name, angle in {**estimates, **others}.items():
        rows.append({"method": name, **score(pair(angle, reference, shift_s))})
        if name in others:
            alike = concordance(angle.flexion_deg[known], published.flexion_deg[known])
            rows[-1]["with_published_concordance"] = alike["concordance"]
    return rows


def score_strides(paired: pd.DataFrame, strides: pd.DataFrame) -> pd.DataFrame:
    """Errors within each stride that the reference covers whole."""
    time_s, estimate_deg, reference_deg = (
        paired[["time_s", "estimate_deg", "reference_deg"]].to_numpy().T
    )
    rows = []
    for start_s, end_s in strides[["start_s", "heel_strike_s"]].dropna().to_numpy():
        stride = slice(*np.searchsorted(time_s, [start_s, end_s]))
        steps_s = np.diff([start_s, *time_s[stride], end_s])
        if steps_s.max() < _LONGEST_REFERENCE_GAP_S:
            ours, theirs = estimate_deg[stride], reference_deg[stride]
            rows.append(
                (
                    start_s,
                    rms(ours - theirs),
                    ours.max() - theirs.max(),
                    np.ptp(ours) - np.ptp(theirs),
                )
            )
    return pd.DataFrame(rows, columns=["start_s", "rmse_deg", *STRIDE_ERRORS], dtype=float)


def per_person(strides: pd.DataFrame, params: Statistics) -> pd.DataFrame:
    """Each person's mean errors per stride, with the trial as the unit: its strides share their errors."""
    rows = []
    for (participant, method), own in strides.groupby(["participant", "method"], sort=False):
        trials = own.groupby("trial")[["rmse_deg", *STRIDE_ERRORS]].mean()
        row = {"participant": participant, "method": method, "strides": len(own)}
        row["trial_count"] = len(trials)
        for name, values in trials.items():
            low, high = mean_interval(values, params, fewest=3)
            row |= {name: values.mean(), f"{name}_low": low, f"{name}_high": high}
        rows.append(row)
    return pd.DataFrame(rows)


def limits(paired: pd.DataFrame) -> pd.DataFrame:
    """Limits of agreement for each method, by both ways of counting."""
    rows = []
    for method, own in paired.groupby("method", sort=False):
        error_deg = (own["estimate_deg"] - own["reference_deg"]).to_numpy()
        rows += [
            (method, "samples as independent", *limits_of_agreement(error_deg)),
            (
                method,
                "repeated measures",
                *repeated_limits(error_deg, own["participant"].to_numpy()),
            ),
        ]
    return pd.DataFrame(rows, columns=["method", "limits", "bias_deg", "lower_deg", "upper_deg"])
