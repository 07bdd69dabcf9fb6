"""One activity for each moment: rows of `start_s`, `end_s` and `activity`, with no holes."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from kneelab.activity.params import Activity
from kneelab.quality.wear import is_off
from kneelab.signals.series import Array, Stretch
from kneelab.walking.gaits import GAITS

WORN = ("lying", "sitting", "standing", *GAITS, "other")
NOT_WORN = "not_worn"
_ON_FOOT = ("standing", *GAITS)
_LONGEST_RISE_S = 10.0


def as_spans(edges_s: Array, values: Array, names: Array | None = None) -> pd.DataFrame:
    """A value holds from each edge to the next. It is an activity, or its place in `names`."""
    firsts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    times_s = edges_s[np.append(firsts, len(values))]
    words = values[firsts] if names is None else names[values[firsts]]
    return pd.DataFrame({"start_s": times_s[:-1], "end_s": times_s[1:], "activity": words})


def painted(layers: Iterable[pd.DataFrame], first_s: float, last_s: float) -> pd.DataFrame:
    """Each layer of spans covers those before it. What none covers is `other`."""
    layers = [layer for layer in layers if len(layer)]
    ends_s = [layer[["start_s", "end_s"]].to_numpy(float).ravel() for layer in layers]
    edges_s = np.unique(np.concatenate([[first_s, last_s], *ends_s]).clip(first_s, last_s))
    words = np.full(len(edges_s) - 1, "other", object)
    for layer in layers:
        rows = np.searchsorted(layer["start_s"], edges_s[:-1], side="right") - 1
        covers = (rows >= 0) & (edges_s[:-1] < layer["end_s"].to_numpy()[rows])
        words[covers] = layer["activity"].to_numpy(object)[rows[covers]]
    return as_spans(edges_s, words).astype({"activity": str})


def of_strides(strides: pd.DataFrame) -> pd.DataFrame:
    """Each stride lasts from the middle of the stance before its swing to that of the next."""
    toe_off_s, strike_s = strides[["toe_off_s", "heel_strike_s"]].to_numpy(float).T
    start_s, end_s = 2 * toe_off_s - strike_s, 2 * strike_s - toe_off_s
    goes_on = np.flatnonzero(np.diff(strides["bout"]) == 0)
    end_s[goes_on] = start_s[goes_on + 1] = (strike_s[goes_on] + toe_off_s[goes_on + 1]) / 2
    return pd.DataFrame(
        {"start_s": start_s, "end_s": end_s, "activity": strides["activity"].to_numpy()}
    )


def timeline(
    postures: pd.DataFrame, strides: pd.DataFrame, untrusted: Iterable[Stretch]
) -> pd.DataFrame:
    """What cannot be trusted is `other`, unless the sensors were off the leg or switched off."""
    off = pd.DataFrame(
        [own[:2] for own in sorted(untrusted) if is_off(own)], columns=["start_s", "end_s"]
    )
    layers = (
        postures,
        of_strides(strides),
        off.assign(end_s=off["end_s"].cummax(), activity=NOT_WORN),
    )
    return painted(layers, postures["start_s"].iloc[0], postures["end_s"].iloc[-1])


def rises_s(activities: pd.DataFrame) -> Array:
    """When each sitting ends that is soon followed by standing or by a stride."""
    known = activities[activities["activity"] != "other"]
    following = known.shift(-1)
    rises = (known["activity"] == "sitting") & following["activity"].isin(_ON_FOOT)
    return known["end_s"][
        rises & (following["start_s"] - known["end_s"] < _LONGEST_RISE_S)
    ].to_numpy()


def flights(strides: pd.DataFrame, params: Activity) -> pd.DataFrame:
    """A row for each run of stairs between two landings, with its `activity` and its `start_s`."""
    keys = strides[["bout", "activity"]]
    on_stairs = strides["activity"].isin(["upstairs", "downstairs"])
    runs = (
        strides[on_stairs]
        .groupby((keys != keys.shift()).any(axis=1).cumsum())
        .agg(activity=("activity", "first"), start_s=("toe_off_s", "first"), count=("bout", "size"))
    )
    return runs[runs["count"] >= params.flight_strides]
