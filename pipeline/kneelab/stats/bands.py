"""Choosing, among many bands, those that differ by age or sex. A row of `energies` is a person."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

from kneelab.parallel import spread
from kneelab.signals.series import Array

_SPARE_PEOPLE = 3  # beyond the number of groups, or nothing is tested
_FEW_SHUFFLES = 1000


def _anova_p(values: Array, labels: pd.Series) -> Array:
    groups = [values[(labels == label).to_numpy()] for label in labels.unique()]
    if len(groups) < 2 or len(values) < len(groups) + _SPARE_PEOPLE:
        return np.ones(values.shape[1])
    return np.nan_to_num(stats.f_oneway(*groups).pvalue, nan=1.0)


def published(energies: Array, people: pd.DataFrame, level: float) -> Array:
    """Every band in which age or sex passes `level`, tested on its own."""
    return np.minimum(*(_anova_p(energies, people[by]) for by in ("age_group", "sex"))) < level


def recommended(energies: Array, people: pd.DataFrame, level: float) -> Array:
    """One test of the age and sex groups in each band, with false discoveries held to `level`.

    Energies are skewed, so their ranks are tested. Neighbouring bands are not independent, and
    Benjamini and Yekutieli's correction holds whatever their dependence.
    """
    groups = people["age_group"].astype(str) + people["sex"]
    p_values = _anova_p(stats.rankdata(energies, axis=0), groups)
    return stats.false_discovery_control(p_values, method="by") < level


def by_luck(
    select: Callable[[Array], Array], energies: Array, shuffles: int, seed: int
) -> dict[str, float]:
    """What a selection finds after the people have been shuffled, when there is nothing to find."""
    rng = np.random.default_rng(seed)
    orders = [rng.permutation(len(energies)) for _ in range(shuffles)]
    counts = np.array(spread(lambda order: select(energies[order]).sum(), orders, _FEW_SHUFFLES))
    return {"bands_by_luck": counts.mean(), "shuffles_with_any_percent": 100 * (counts > 0).mean()}
