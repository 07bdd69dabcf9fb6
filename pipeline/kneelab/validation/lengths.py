"""Stride length against every kind of true length, by cohort and by speed."""

import numpy as np
import pandas as pd

from kneelab.stats.intervals import over_people
from kneelab.stats.params import Statistics

_BANDS_M_S = {"under 0.6": 0.6, "0.6 to 0.9": 0.9, "0.9 to 1.2": 1.2, "over 1.2": np.inf}
_COLUMNS = ["trial", "method", "evidence", "speed_m_s", "length_m", "true_m"]


def match(swings_s: pd.Series, lengths_m: pd.Series, footfalls: pd.DataFrame) -> dict[str, float]:
    """Mean lengths, ours and true, of the strides that both saw. `swings_s` is a moment in each."""
    moves = pd.IntervalIndex.from_arrays(footfalls["start_s"], footfalls["end_s"])
    rows = moves.get_indexer(pd.Index(swings_s, dtype=float))
    both = (rows >= 0) & lengths_m.notna().to_numpy()
    true = footfalls.iloc[rows[both]]
    return {"length_m": lengths_m[both].mean(), "true_m": true["length_m"].mean()}


def against_footfalls(
    strides: dict[tuple[str, str], pd.DataFrame], footfalls: pd.DataFrame
) -> pd.DataFrame:
    """A row for each trial and method in `strides`, from its steady ones. Markers go before an IMU."""
    rows = []
    for (trial, method), own in strides.items():
        known = footfalls[footfalls["trial"] == trial]
        evidence = "markers" if (known["evidence"] == "markers").any() else "foot IMU"
        steady = own[own["steady"]]
        # A fifth of a cycle before it lands, the foot is in mid-swing.
        swings_s = steady["heel_strike_s"] - steady["stride_time_s"] / 5
        found = match(swings_s, steady["stride_length_m"], known[known["evidence"] == evidence])
        speed_m_s = found["true_m"] / steady["stride_time_s"].median()
        rows.append([trial, method, evidence, speed_m_s, found["length_m"], found["true_m"]])
    return pd.DataFrame(rows, columns=_COLUMNS)


def against_known(walks: pd.DataFrame, known: pd.DataFrame, trials: pd.DataFrame) -> pd.DataFrame:
    """The same rows, for the typical stride of a walk on a belt or along a tape."""
    true = known.dropna(subset="stride_length_m")
    both = walks.merge(true, left_on="trial", right_index=True, suffixes=("", "_true"))
    is_taped = both["trial"].map(trials[["distance_m", "step_count"]].notna().all(axis=1))
    return both.assign(
        evidence=np.where(is_taped, "tape", "belt"),
        speed_m_s=both["gait_speed_m_s_true"],
        length_m=both["stride_length_m"],
        true_m=both["stride_length_m_true"],
    )[_COLUMNS]


def against_any(
    strides: dict[tuple[str, str], pd.DataFrame],
    known: pd.DataFrame,
    footfalls: pd.DataFrame,
    trials: pd.DataFrame,
) -> list[pd.DataFrame]:
    """Both kinds of row, for strides whose typical length is their mean, as the published one is."""
    means = pd.DataFrame(
        {"trial": trial, "method": method, **own[["stride_length_m", "gait_speed_m_s"]].mean()}
        for (trial, method), own in strides.items()
    )
    with_feet = set(footfalls.get("trial", []))
    tracked = {key: own for key, own in strides.items() if key[0] in with_feet}
    return [against_known(means, known, trials), against_footfalls(tracked, footfalls)]


def errors(parts: list[pd.DataFrame], trials: pd.DataFrame) -> pd.DataFrame:
    """The error is NaN for a leg that has no steady stride with a true length."""
    legs = pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)
    legs = legs.astype(dict.fromkeys(_COLUMNS[3:], float))
    # The methods may find different strides steady. A walk must lie in one band for both.
    by_ours = legs.sort_values("method", ascending=False).groupby("trial")["speed_m_s"]
    legs["speed_m_s"] = by_ours.transform("first")
    bias = 100 * (legs["length_m"] / legs["true_m"] - 1)
    band = pd.cut(legs["speed_m_s"], [0, *_BANDS_M_S.values()], labels=list(_BANDS_M_S))
    legs = legs.assign(bias_percent=bias, error_percent=bias.abs(), band_m_s=band)
    return legs.join(trials[["participant", "cohort"]], on="trial")


def table(legs: pd.DataFrame, by: list[str], params: Statistics) -> pd.DataFrame:
    by = [*by, "method"]
    legs = legs.dropna(subset=by).sort_values(by).astype(dict.fromkeys(by, str))
    values = ["bias_percent", "error_percent", "speed_m_s"]
    counts = legs.groupby(by).agg(
        legs=("trial", "size"),
        scored_legs=("error_percent", "count"),
        worst_percent=("error_percent", "max"),
    )
    return over_people(legs, by, values, params, intervals=2).join(counts, on=by)


def foot_imu_bias_percent(footfalls: pd.DataFrame) -> pd.Series:
    """For each trial that has both: how far its foot IMU's lengths are from its markers'."""
    biases = {}
    for trial, own in footfalls.groupby("trial"):
        imu, markers = (own[own["evidence"] == kind] for kind in ("foot IMU", "markers"))
        if len(imu) and len(markers):
            found = match((imu["start_s"] + imu["end_s"]) / 2, imu["length_m"], markers)
            biases[trial] = 100 * (found["length_m"] / found["true_m"] - 1)
    return pd.Series(biases, dtype=float)


def whole_walks(walks: pd.DataFrame, footfalls: pd.DataFrame) -> pd.DataFrame:
    """Each leg's distance beside its foot's, where a foot IMU is the only evidence."""
    own = footfalls[~footfalls["trial"].isin(footfalls.query("evidence == 'markers'")["trial"])]
    foot_m = own.groupby("trial")["length_m"].sum().rename("foot_distance_m")
    both = walks.join(foot_m, on="trial", how="inner")
    return both.assign(bias_percent=100 * (both["distance_m"] / both["foot_distance_m"] - 1))
