"""How closely an estimate follows a reference."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from kneelab.signals.series import Array

_MCBRIDE = ((0.99, "almost perfect"), (0.95, "substantial"), (0.90, "moderate"))
_Z_95 = 1.959964


def concordance(estimate: Array, reference: Array) -> dict[str, float]:
    """Lin's coefficient, and its factors of precision and accuracy (Faisal 2021, eq. 19)."""
    spread = np.var(estimate) + np.var(reference) + (np.mean(estimate) - np.mean(reference)) ** 2
    accuracy = 2 * np.std(estimate) * np.std(reference) / spread
    precision = np.corrcoef(estimate, reference)[0, 1]
    return {"concordance": precision * accuracy, "precision": precision, "accuracy": accuracy}


def mcbride(coefficient: float) -> str:
    return next((band for least, band in _MCBRIDE if coefficient >= least), "poor")


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


class Limits(NamedTuple):
    bias: float
    lower: float
    upper: float


def limits_of_agreement(differences: Array) -> Limits:
    """Bland and Altman's 95% limits, as if every difference came from a different person."""
    bias, half = float(np.mean(differences)), _Z_95 * np.std(differences, ddof=1)
    return Limits(bias, bias - half, bias + half)


def repeated_limits(differences: Array, people: Array) -> Limits:
    """Limits for many differences from each person (Bland and Altman's variance components).

    Each person weighs the same in the bias, however long their recording is.
    """
    groups = pd.Series(differences).groupby(np.asarray(people)).agg(["mean", "var", "size"])
    counts = groups["size"]
    if len(groups) < 2 or counts.sum() == len(groups):
        return limits_of_agreement(differences)
    within = ((counts - 1) * groups["var"].fillna(0)).sum() / (counts - 1).sum()
    # The means' variance already holds this share of the variance within people.
    variance = groups["mean"].var() + (1 - (1 / counts).mean()) * within
    bias, half = groups["mean"].mean(), _Z_95 * np.sqrt(variance)
    return Limits(bias, bias - half, bias + half)
