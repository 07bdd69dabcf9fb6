"""Knee angle from a string sensor as in Oubre 2020, section III-C."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial
from sklearn.ensemble import RandomForestRegressor

from kneelab.signals.filters import derivative, lowpass
from kneelab.signals.series import Array
from kneelab.stretch.params import Forest, String


def per_walk(values: Array, walks: pd.DataFrame, step: Callable[[Array], Array]) -> Array:
    """Apply `step` to each walk's run of rows, so that nothing leaks from one walk to the next."""
    trial = walks["trial"].to_numpy()
    starts = np.flatnonzero(trial[1:] != trial[:-1]) + 1
    return np.concatenate([step(walk) for walk in np.split(values, starts)])


def calibrated(walks: pd.DataFrame) -> Array:
    """Eq. 1: 0 for a straight knee and 1 at 90°."""
    span = walks["reading_90"] - walks["reading_0"]
    return ((walks["reading"] - walks["reading_0"]) / span).to_numpy()


def features(walks: pd.DataFrame, derivatives: int, rate_hz: float) -> Array:
    """The calibrated reading, then each of its derivatives."""
    columns = [calibrated(walks)]
    for _ in range(derivatives):
        columns.append(per_walk(columns[-1], walks, lambda walk: derivative(walk, rate_hz)))
    return np.column_stack(columns)


def _fitted(inputs: Array, angle_deg: Array, params: Forest) -> RandomForestRegressor:
    model = RandomForestRegressor(
        params.trees,
        min_samples_leaf=params.leaf_rows,
        max_samples=max(round(params.row_share * len(inputs)), 1),
        random_state=params.seed,
    )
    return model.fit(inputs, angle_deg)


def _smoothed(angle_deg: Array, walks: pd.DataFrame, string: String) -> Array:
    smoothing = string.rate_hz, string.cutoff_hz, string.order
    return per_walk(angle_deg, walks, lambda walk: lowpass(walk, *smoothing))


def forest(
    train: pd.DataFrame, test: pd.DataFrame, params: Forest, string: String, ablated: bool = False
) -> Array:
    """One forest for flexion and one for extension, then smoothing.

    The ablation still uses the first derivative to choose between the two forests.
    """
    known, unknown = (features(rows, params.derivatives, string.rate_hz) for rows in (train, test))
    inputs = slice(0, 1) if ablated else slice(None)
    angle_deg = np.empty(len(test))
    for flexing in (True, False):
        learn, use = ((x[:, 1] >= 0) == flexing for x in (known, unknown))
        if use.any():
            model = _fitted(known[learn, inputs], train["reference_deg"].to_numpy()[learn], params)
            angle_deg[use] = model.predict(unknown[use, inputs])
    return _smoothed(angle_deg, test, string)


def one_forest(train: pd.DataFrame, test: pd.DataFrame, params: Forest, string: String) -> Array:
    """The ablation read strictly: with no derivative at all, nothing tells flexion from extension."""
    model = _fitted(calibrated(train)[:, None], train["reference_deg"].to_numpy(), params)
    return _smoothed(model.predict(calibrated(test)[:, None]), test, string)


def cubic(train: pd.DataFrame, test: pd.DataFrame) -> Array:
    """The authors' earlier model: one third-order polynomial of the calibrated reading."""
    return Polynomial.fit(calibrated(train), train["reference_deg"], 3)(calibrated(test))
