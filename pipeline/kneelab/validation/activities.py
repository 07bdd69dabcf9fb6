"""Activities against the labels of whoever watched, or the simulator's."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from kneelab.activity.timeline import NOT_WORN, WORN, of_strides, painted, rises_s
from kneelab.gait.params import Gait
from kneelab.gait.recommended import steady_ones
from kneelab.validation.gaits import (
    label_at,
    labelled,
    with_each_person_left_out,
)
from kneelab.walking.gaits import GAITS

_ORDER = [*WORN[:-1], NOT_WORN]
_TICK_S = 0.1
_STAIRS = ["upstairs", "downstairs"]


class Found(NamedTuple):
    participant: str
    strides: pd.DataFrame
    postures: pd.DataFrame
    activities: pd.DataFrame


class Scored(NamedTuple):
    """Each has the `participant`, and whether the trial's sensors are known to be faulty."""

    seconds: pd.DataFrame  # by trial, `label` and `activity`
    strides: pd.DataFrame  # with the `label` away from its edges, and the `any_label` up to them
    rises: pd.DataFrame


def _strides(found: Mapping[str, Found], labels: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    tables = []
    for trial, own in found.items():
        middles_s = own.strides[["toe_off_s", "heel_strike_s"]].to_numpy(float).mean(axis=1)
        known = {
            "trial": trial,
            "participant": own.participant,
            "is_faulty": labels[trial]["is_faulty"].any(),
        }
        any_label = label_at(labels[trial], middles_s, loose_s=0)
        tables.append(labelled(own.strides, labels[trial]).assign(any_label=any_label, **known))
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def score(found: Mapping[str, Found], truth: pd.DataFrame, params: Gait, refit: bool) -> Scored:
    """With `refit`, each person's strides are labelled again, by weights from the others alone."""
    labels = dict(iter(truth.groupby("trial")))
    strides, seconds, rises = _strides(found, labels), [], []
    if refit:
        strides["activity"] = with_each_person_left_out(strides)
        for _, own in strides.groupby("trial"):
            strides.loc[own.index, "steady"] = steady_ones(own, params)
    for trial, (participant, _, postures, activities) in found.items():
        ends_s = activities["start_s"].iloc[0], activities["end_s"].iloc[-1]
        off = activities[activities["activity"] == NOT_WORN]
        activities = painted(
            [postures, of_strides(strides[strides["trial"] == trial]), off], *ends_s
        )
        time_s = np.arange(_TICK_S / 2, labels[trial]["end_s"].max(), _TICK_S)
        ticks = pd.DataFrame(
            {"label": label_at(labels[trial], time_s), "activity": label_at(activities, time_s, 0)}
        )
        counts = (
            ticks[ticks["label"].isin(_ORDER)].replace({"activity": {"": "other"}}).value_counts()
        )
        known = {
            "trial": trial,
            "participant": participant,
            "is_faulty": labels[trial]["is_faulty"].any(),
        }
        seconds.append((counts * _TICK_S).reset_index(name="time_s").assign(**known))
        labelled_count = int((labels[trial]["activity"] == "rising").sum())
        rises.append(
            known | {"labelled_count": labelled_count, "found_count": len(rises_s(activities))}
        )
    return Scored(pd.concat(seconds, ignore_index=True), strides, pd.DataFrame(rises))


def confusion(seconds: pd.DataFrame) -> pd.DataFrame:
    """Seconds, with a row for each label and a column for each activity that was found."""
    table = seconds.pivot_table("time_s", "label", "activity", "sum", fill_value=0.0)
    rows = [name for name in _ORDER if name in table.index]
    columns = [name for name in (*_ORDER, "other") if name in (*rows, *table)]
    return table.reindex(index=rows, columns=columns, fill_value=0.0)


def balanced_accuracy(seconds: pd.DataFrame) -> float:
    """The share of each label's time that was found, averaged over the labels."""
    right_s = seconds["time_s"].where(seconds["label"] == seconds["activity"], 0)
    return float(
        (right_s.groupby(seconds["label"]).sum() / seconds.groupby("label")["time_s"].sum()).mean()
    )


def _row(seconds: pd.DataFrame, strides: pd.DataFrame, rises: pd.DataFrame) -> dict[str, float]:
    on_stairs = strides[strides["any_label"].isin(_STAIRS)]
    return {
        "legs": len(rises),
        "balanced_accuracy": balanced_accuracy(seconds),
        "stair_strides": len(on_stairs),
        "called_steady_walking_percent": 100 * on_stairs["steady"].mean(),
        "labelled_rise_count": int(rises["labelled_count"].sum()),
        "found_rise_count": int(rises["found_count"].sum()),
    }


def by_person(scored: Scored) -> pd.DataFrame:
    """A row for each person's sound legs, one for all of them, and one for all faulty legs."""
    sound = [table[~table["is_faulty"]] for table in scored]
    groups = {
        p: [t[t["participant"] == p] for t in sound] for p in sound[2]["participant"].unique()
    }
    groups |= {"all sound legs": sound, "faulty gyroscopes": [t[t["is_faulty"]] for t in scored]}
    return pd.DataFrame({"who": who, **_row(*own)} for who, own in groups.items() if len(own[2]))


def on_stairs(strides: pd.DataFrame) -> pd.DataFrame:
    """What a stride of each gait measures, as medians."""
    sound = strides[~strides["is_faulty"] & strides["label"].isin(GAITS)]
    medians = sound.groupby("label")[["rise_m", "stride_time_s", "knee_range_deg"]].median()
    return (
        medians.assign(strides=sound["label"].value_counts())
        .reindex(GAITS)
        .dropna(how="all")
        .reset_index()
    )


def still_walking(counts: pd.DataFrame) -> pd.DataFrame:
    """From each level walk's `strides` and `walking_strides`, by cohort and condition."""
    table = counts.groupby(["cohort", "condition"], sort=False).agg(
        people=("participant", "nunique"),
        strides=("strides", "sum"),
        walking=("walking_strides", "sum"),
    )
    return table.assign(walking_percent=100 * table.pop("walking") / table["strides"]).reset_index()
