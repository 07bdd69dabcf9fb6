"""One knee beside other people's, beside its fellow, and beside its earlier self.

A *knee* is a row of measures for one side of one person, in one visit and condition.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kneelab.stats import roc
from kneelab.stats.reliability import KNEE, first_two_visits, reliability
from kneelab.validation.params import Profile

_PERSON = ["cohort", "age_years", "sex"]


class Part(NamedTuple):
    sensor: str
    worse: int  # +1 if a high value is the worrying one
    least_sd: float  # about what the method can resolve, so that like peers do not inflate a z


INDEX = {
    "knee_range_deg": Part("motion", -1, 2.0),
    "knee_deviation_deg": Part("motion", +1, 2.0),
    "gait_speed_m_s": Part("motion", -1, 0.05),
    "stride_time_cv_percent": Part("motion", +1, 0.5),
    "skin_temperature_c": Part("skin", +1, 0.3),
    "clicks_per_cycle": Part("sound", +1, 0.5),
    "vibration_score": Part("sound", +1, 0.1),
    "resistance_ratio": Part("impedance", -1, 0.02),
}


def gather(
    tables: Sequence[pd.DataFrame],
    participants: pd.DataFrame,
    ordinary: Sequence[str],
    params: Profile,
) -> pd.DataFrame:
    """A row for each measure of each knee. `against` names the others' condition to compare it with."""
    long = [
        table.melt(KNEE, var_name="measure").dropna(subset="value")
        for table in tables
        if len(table)
    ]
    if not long:
        return pd.DataFrame()
    values = (
        pd.concat(long)
        .astype({"value": float})
        .groupby([*KNEE, "measure"], sort=False)["value"]
        .mean()
        .reset_index()
    )
    is_ordinary, is_impaired = (
        values["condition"].isin(c) for c in (ordinary, params.impaired_conditions)
    )
    against = values["condition"].mask(is_ordinary | is_impaired, "ordinary")
    return values.assign(against=against, impaired=is_impaired).join(
        participants[_PERSON], on="participant"
    )


def against_peers(values: pd.DataFrame, params: Profile) -> pd.DataFrame:
    """Each value beside the unimpaired knees of other people in its cohort, of like age and sex."""
    rows = {}
    for (_, _, measure), alike in values.groupby(["cohort", "against", "measure"], sort=False):
        person = pd.factorize(alike["participant"])[0]
        value, age, sex, impaired = (
            alike[n].to_numpy() for n in ("value", "age_years", "sex", "impaired")
        )
        for own, label in enumerate(alike.index):
            others = (person != person[own]) & ~impaired
            like = others & (sex == sex[own]) & (np.abs(age - age[own]) <= params.age_within_years)
            like_count = len(np.unique(person[like]))
            peers = like if like_count >= params.fewest_peers else others
            row = {"like_count": like_count, "peer_count": len(np.unique(person[peers]))}
            if row["peer_count"] >= params.fewest_peers:
                mean, sd = value[peers].mean(), value[peers].std(ddof=1)
                scale = max(sd, INDEX[measure].least_sd) if measure in INDEX else sd or np.nan
                row |= {"peers": mean, "peers_sd": sd, "z": (value[own] - mean) / scale}
            rows[label] = row
    columns = ["like_count", "peer_count", "peers", "peers_sd", "z"]
    return values.join(pd.DataFrame.from_dict(rows, "index").reindex(columns=columns))


def knee_index(compared: pd.DataFrame, params: Profile) -> pd.DataFrame:
    """The mean over sensors, of the mean over a sensor's measures, of z in the worrying direction."""
    parts = compared.join(
        pd.DataFrame(INDEX.values(), list(INDEX)), on="measure", how="inner"
    ).dropna(subset="z")
    parts["knee_index"] = (parts["worse"] * parts["z"]).clip(0, params.greatest_z)
    by = [*KNEE, "cohort", "against", "impaired"]
    sensors = parts.groupby([*by, "sensor"], sort=False)["knee_index"].mean().reset_index()
    return (
        sensors.groupby(by, sort=False)
        .agg(knee_index=("knee_index", "mean"), sensors=("sensor", ", ".join))
        .reset_index()
    )


def separation(index: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """A row for each condition. An impaired one has its AUC against its cohort's normal knees."""
    knees, rows = index.assign(score=index["knee_index"]), []
    for (cohort, condition), own in knees.groupby(["cohort", "condition"], sort=False):
        row = {"cohort": cohort, "condition": condition, "people": own["participant"].nunique()}
        row |= {"knee_count": len(own), "median_index": own["score"].median(), "auc": np.nan}
        normal = knees[(knees["cohort"] == cohort) & ~knees["impaired"]]
        if own["impaired"].all() and len(normal):
            row |= roc.area(pd.concat([own, normal]), alpha)
        rows.append(row)
    return pd.DataFrame(rows)


def _pairs(first: pd.DataFrame, second: pd.DataFrame) -> Iterator[tuple[Any, Any]]:
    """Rows of the same condition, or else the only row of each: a swollen knee and its fellow."""
    if len(first) == len(second) == 1:
        yield first.iloc[0], second.iloc[0]
        return
    shared = set(first["condition"]) & set(second["condition"])
    for condition in first["condition"][first["condition"].isin(shared)]:
        yield tuple(rows[rows["condition"] == condition].iloc[0] for rows in (first, second))
    rest = [rows[~rows["condition"].isin(shared)] for rows in (first, second)]
    if len(rest[0]) == len(rest[1]) == 1:
        yield from _pairs(*rest)


def _conditions(first: Any, second: Any) -> str:
    return " / ".join(dict.fromkeys([first["condition"], second["condition"]]))


def left_against_right(values: pd.DataFrame) -> pd.DataFrame:
    two_legs = values[values.groupby("participant")["side"].transform("nunique") > 1]
    return pd.DataFrame(
        {
            "participant": participant,
            "visit": visit,
            "condition": _conditions(left, right),
            "measure": measure,
        }
        | {
            "left": left["value"],
            "right": right["value"],
            "right_minus_left": right["value"] - left["value"],
        }
        for (participant, visit, measure), own in two_legs.groupby(
            ["participant", "visit", "measure"], sort=False
        )
        for left, right in _pairs(own[own["side"] == "left"], own[own["side"] == "right"])
    )


def between_visits(values: pd.DataFrame, alpha: float, retest: Sequence[str] = ()) -> pd.DataFrame:
    """Each later visit against the first, with the detectable change of the other people's `retest`."""
    returned = values[values.groupby("participant")["visit"].transform("nunique") > 1]
    rows = []
    for (_, side, measure), alike in returned.groupby(["cohort", "side", "measure"], sort=False):
        is_unchanged = (alike["against"] == "ordinary") & ~alike["impaired"]
        steady = first_two_visits(alike[is_unchanged & alike["visit"].isin(retest)], "value")
        for participant, own in alike.groupby("participant", sort=False):
            others = steady.drop(index=participant, errors="ignore")
            mdc = reliability(others, alpha)["mdc"]
            (_, first), *later = own.groupby("visit", sort=False)
            for before, after in (pair for _, visit in later for pair in _pairs(first, visit)):
                change = after["value"] - before["value"]
                rows.append(
                    {
                        "participant": participant,
                        "side": side,
                        "visit": f"{before['visit']} to {after['visit']}",
                    }
                    | {
                        "condition": _conditions(before, after),
                        "measure": measure,
                        "before": before["value"],
                    }
                    | {"change": change, "mdc": mdc, "from_people": len(others)}
                    | {
                        "detectable": "unknown"
                        if np.isnan(mdc)
                        else "yes"
                        if abs(change) > mdc
                        else "no"
                    }
                )
    return pd.DataFrame(rows)
