"""The weights that tell gaits apart, from strides that a person labelled."""

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

from kneelab.signals.series import Array
from kneelab.walking import gaits
from kneelab.walking.gaits import GAITS

CUE_COLUMNS = [f"cue_{name}" for name in gaits.CUES]
# A label's edge is off by about this much.
LOOSE_S = 1.0
# Labels hold mistakes, and six people are few. So the weights are held back.
_STRENGTH = 0.1


def label_at(labels: pd.DataFrame, time_s: Array, loose_s: float = LOOSE_S) -> Array:
    """From rows of `start_s`, `end_s` and `activity`. Empty within `loose_s` of a row's ends."""
    rows = (np.searchsorted(labels["start_s"], time_s, side="right") - 1).clip(0)
    start_s, end_s = labels[["start_s", "end_s"]].to_numpy(float)[rows].T
    is_inside = (start_s + loose_s <= time_s) & (time_s < end_s - loose_s)
    return np.where(is_inside, labels["activity"].to_numpy(str)[rows], "")


def labelled(strides: pd.DataFrame, labels: pd.DataFrame) -> pd.DataFrame:
    """With the `label` of each swing's middle."""
    middles_s = strides[["toe_off_s", "heel_strike_s"]].to_numpy(float).mean(axis=1)
    return strides.assign(label=label_at(labels, middles_s))


def fit(strides: pd.DataFrame) -> Array:
    """As `gaits.votes` takes them. Each gait weighs the same, however many strides it has."""
    strides = strides[strides["label"].isin(GAITS)].dropna(subset=CUE_COLUMNS)
    values = strides[CUE_COLUMNS].to_numpy()
    mean, sd = values.mean(axis=0), values.std(axis=0)
    model = LogisticRegression(C=_STRENGTH, class_weight="balanced", tol=1e-8, max_iter=1000)
    model.fit((values - mean) / sd, strides["label"].map(GAITS.index))
    return np.column_stack([model.coef_ / sd, model.intercept_ - model.coef_ @ (mean / sd)])


def with_each_person_left_out(strides: pd.DataFrame) -> pd.Series:
    """The `activity` of the strides of several trials, by weights from the other people's sound legs."""
    found = []
    for person, own in strides.groupby("participant", sort=False):
        weights = fit(strides[(strides["participant"] != person) & ~strides["is_faulty"]])
        bouts = own.groupby(["trial", "bout"], sort=False).ngroup().to_numpy()
        places = gaits.classify(own[CUE_COLUMNS].to_numpy(), bouts, weights)
        found.append(pd.Series(np.take(GAITS, places), own.index))
    return pd.concat(found).reindex(strides.index)


def weights_table(weights: Array) -> pd.DataFrame:
    return pd.DataFrame(weights, pd.Index(GAITS, name="activity"), [*gaits.CUES, "constant"])


def gait_weights() -> pd.DataFrame:
    """Those that are shipped, with a row for each cue."""
    return weights_table(gaits.shipped()).T.rename_axis(index="cue", columns=None).reset_index()
