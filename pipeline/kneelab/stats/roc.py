"""How well a score separates impaired knees from normal ones. Higher scores mean impaired.

Tables have a row for each knee, with `participant`, `impaired` and `score`. Each person weighs
the same within a class, and intervals count people, not knees.
"""

import numpy as np
import pandas as pd
from scipy import optimize, stats
from sklearn.metrics import roc_auc_score, roc_curve
from statsmodels.stats.proportion import proportion_confint

from kneelab.signals.series import Array

FEWEST_PEOPLE = 3


def _weights(knees: pd.DataFrame) -> pd.Series:
    return 1 / knees.groupby(["impaired", "participant"])["score"].transform("size")


def _people(knees: pd.DataFrame) -> list[int]:
    return [knees["participant"][knees["impaired"] == kind].nunique() for kind in (True, False)]


def has_both_kinds(knees: pd.DataFrame) -> bool:
    return min(_people(knees)) >= FEWEST_PEOPLE


def curve(knees: pd.DataFrame) -> tuple[Array, Array]:
    """False alarms and sensitivity, in per cent, at every threshold."""
    false, true, _ = roc_curve(knees["impaired"], knees["score"], sample_weight=_weights(knees))
    return 100 * false, 100 * true


def area(knees: pd.DataFrame, alpha: float) -> dict[str, float]:
    """The AUC, with Newcombe's (2006) score interval. A bootstrap's has no width at an AUC of 1."""
    auc = roc_auc_score(knees["impaired"], knees["score"], sample_weight=_weights(knees))
    m, n = _people(knees)

    def beyond(true: float) -> float:
        pairs = 1 + ((m + n) / 2 - 1) * ((1 - true) / (2 - true) + true / (1 + true))
        sd = np.sqrt(true * (1 - true) * pairs / (m * n))
        return abs(auc - true) - stats.norm.ppf(1 - alpha / 2) * sd

    inside = np.clip(auc, 1e-9, 1 - 1e-9)
    low, high = (
        end if abs(auc - end) < 1e-9 else optimize.brentq(beyond, end, inside) for end in (0, 1)
    )
    return {"auc": auc, "auc_low": float(low), "auc_high": float(high)}


def against_shuffles(auc: float, shuffled_aucs: Array) -> dict[str, float]:
    """The observed AUC counts as one of the shuffles, so p is never zero."""
    as_good = np.sum(shuffled_aucs >= auc)
    return {
        "permuted_auc": float(shuffled_aucs.mean()),
        "permutation_p": float((1 + as_good) / (1 + len(shuffled_aucs))),
    }


def rates(knees: pd.DataFrame, flagged: pd.Series, alpha: float) -> dict[str, float]:
    """Sensitivity and specificity, with Wilson's intervals."""
    right = (flagged == knees["impaired"]).groupby([knees["impaired"], knees["participant"]]).mean()
    row: dict[str, float] = {}
    for name, kind in (("sensitivity_percent", True), ("specificity_percent", False)):
        shares = right.xs(kind)
        low, high = proportion_confint(shares.sum(), len(shares), alpha, "wilson")
        row |= {name: 100 * shares.mean(), f"{name}_low": 100 * low, f"{name}_high": 100 * high}
    return row


def best_threshold(knees: pd.DataFrame) -> float:
    """Halfway between two scores, where sensitivity plus specificity is greatest (Youden)."""
    false, true, scores = roc_curve(
        knees["impaired"], knees["score"], sample_weight=_weights(knees), drop_intermediate=False
    )
    best = 1 + int(np.argmax((true - false)[1:]))
    return float(scores[best : best + 2].mean())


def left_out_thresholds(knees: pd.DataFrame) -> pd.Series:
    """For each knee, the threshold that the other people's knees choose."""
    people = knees["participant"]
    return people.map({name: best_threshold(knees[people != name]) for name in people.unique()})
