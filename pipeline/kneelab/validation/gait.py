"""Gait features against a tape, a treadmill, a video or the simulator's truth."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kneelab.signals.clock import interpolate
from kneelab.signals.series import Stream
from kneelab.stats.intervals import over_people
from kneelab.stats.params import Statistics
from kneelab.stats.reliability import first_two_visits

MEASURES = {
    "gait_speed": "gait_speed_m_s",
    "stride_length": "stride_length_m",
    "cadence": "cadence_steps_min",
}
_LIFTED_HEEL_M = 0.05


def known_values(trials: pd.DataFrame, plates: pd.DataFrame) -> pd.DataFrame:
    """What a tape and a stopwatch give (Faisal's eqs. 20 to 22), or else a belt and force plates."""
    stride_time_s = plates.reindex(index=trials.index, columns=["stride_time_s"])["stride_time_s"]
    taped = {
        "gait_speed_m_s": trials["distance_m"] / trials["duration_s"],
        "stride_length_m": trials["distance_m"] / (trials["step_count"] / 2),
        "cadence_steps_min": 60 * trials["step_count"] / trials["duration_s"],
    }
    treadmill = {
        "gait_speed_m_s": trials["speed_m_s"],
        "stride_length_m": trials["speed_m_s"] * stride_time_s,
        "cadence_steps_min": 120 / stride_time_s,
    }
    return pd.DataFrame(taped).fillna(pd.DataFrame(treadmill)).dropna(how="all")


def percent_errors(walks: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """A row for each walk and method. A walk in which no steady stride was found is 100% wrong."""
    walks = walks[walks["trial"].isin(known.index)]
    errors = walks[["trial", "participant", "condition", "method"]].copy()
    for name, column in MEASURES.items():
        signed = 100 * (walks[column].fillna(0) / known[column][walks["trial"]].to_numpy() - 1)
        errors[f"{name}_error_percent"], errors[f"{name}_bias_percent"] = signed.abs(), signed
    return errors


def error_table(errors: pd.DataFrame, params: Statistics) -> pd.DataFrame:
    columns = [*(f"{name}_error_percent" for name in MEASURES), "gait_speed_bias_percent"]
    table = over_people(errors, ["condition", "method"], columns, params, intervals=len(MEASURES))
    worst = errors.groupby(["condition", "method"], sort=False).agg(
        worst_speed_error_percent=("gait_speed_error_percent", "max"),
        worst_length_error_percent=("stride_length_error_percent", "max"),
    )
    return table.join(worst, on=["condition", "method"])


def is_on_a_treadmill(trials: pd.DataFrame) -> pd.Series:
    return trials["speed_m_s"].notna() | (trials["condition"] == "treadmill")


def by_walks(
    rows: pd.DataFrame, values: list[str], params: Statistics, intervals: int
) -> pd.DataFrame:
    """`over_people` for each kind of `walks` and each method, and then for all kinds together."""
    kinds = rows.sort_values("walks", ascending=False, kind="stable")
    both = pd.concat([kinds, *[rows.assign(walks="all")] * (rows["walks"].nunique() > 1)])
    cohorts = both.groupby(["walks", "method"])["cohort"].nunique().rename("cohort_count")
    table = over_people(both, ["walks", "method"], values, params, intervals)
    return table.join(cohorts, on=["walks", "method"])


def clearance_table(filmed: pd.DataFrame, params: Statistics) -> pd.DataFrame:
    """Each person's own error, and the paper's: the difference between two means."""
    error_mm = (filmed["imu_mm"] - filmed["video_mm"]).abs()
    values = ["error_mm", "video_mm", "imu_mm"]
    table = over_people(filmed.assign(error_mm=error_mm), ["condition", "method"], values, params)
    apart_mm = (table["imu_mm"] - table["video_mm"]).abs()
    return table.assign(
        error_of_means_mm=apart_mm, error_percent=100 * apart_mm / table["video_mm"]
    )


def retest_pairs(
    walks: pd.DataFrame, visits: pd.DataFrame, conditions: list[str], features: list[str]
) -> dict[tuple[str, str, str, str], pd.DataFrame]:
    """By cohort, side, method and feature: the first two visits of everyone who came twice."""
    if walks.empty:
        return {}
    walks = walks[walks["trial"].map(visits["may_repeat"]) & walks["condition"].isin(conditions)]
    return {
        (cohort, side, method, feature): both
        for (cohort, side, method), own in walks.groupby(["cohort", "side", "method"], sort=False)
        for feature in features
        if len(both := first_two_visits(own, feature))
    }


def variation_table(
    pairs: Mapping[tuple[str, str, str, str], pd.DataFrame], params: Statistics
) -> pd.DataFrame:
    """Faisal's variation between two visits. `pairs` is by cohort, side, method and feature."""
    each = pd.concat(
        {
            key: 100 * visits.std(axis=1) / visits.mean(axis=1).abs()
            for key, visits in pairs.items()
        },
        names=["cohort", "side", "method", "feature"],
    ).reset_index(name="variation_percent")
    rest = each[each["feature"] != "clearance_mm"].assign(feature="all but clearance")
    rows = pd.concat([each.assign(feature="all features"), rest, each])
    table = over_people(rows, ["feature", "method"], ["variation_percent"], params)
    return table.sort_values("feature", key=lambda name: name.factorize()[0], kind="stable")


def against_plates(walks: pd.DataFrame, plates: pd.DataFrame) -> pd.DataFrame:
    """Counts and shares, never instants: a force plate's clock need not be the IMUs'."""
    both = walks.join(plates.add_suffix("_plate"), on="trial", how="inner")
    return both[["trial", "participant", "method", "stride_count"]].assign(
        plate_count=both["stride_count_plate"].astype(int),
        count_error=(both["stride_count"] - both["stride_count_plate"]).astype(int),
        stance_error_percent=both["stance_percent"] - both["stance_percent_plate"],
        plate_unloaded_at_start_s=both["first_load_s_plate"],
    )


def video_clearance_mm(heel: Stream, toe: Stream) -> float:
    """The sole's mean height as the swinging foot passes level (Faisal 2021, section V-A)."""
    heel_m, heights_m, lifted = heel.values, [], False
    tilt_m = interpolate(toe, heel.time_s) - heel_m
    for now in range(1, len(tilt_m)):
        lifted |= bool(-tilt_m[now] > _LIFTED_HEEL_M)
        if lifted and tilt_m[now] >= 0:
            heights_m.append(np.interp(0, tilt_m[now - 1 : now + 1], heel_m[now - 1 : now + 1]))
            lifted = False
    return 1000 * float(np.mean(heights_m)) if heights_m else np.nan


def recovery(walks: pd.DataFrame, truth: pd.DataFrame, features: list[str]) -> pd.DataFrame:
    """For each feature and method, how near each person's value is to what was put in."""
    both = walks.merge(truth, on=["participant", "visit", "condition"], suffixes=("", "_true"))
    people = both.groupby(["method", "participant"], sort=False).mean(numeric_only=True)
    return pd.DataFrame(
        {
            "feature": feature,
            "method": method,
            "people": len(own),
            "true_mean": own[f"{feature}_true"].mean(),
            "bias": (own[feature] - own[f"{feature}_true"]).mean(),
            "mean_absolute_error": (own[feature] - own[f"{feature}_true"]).abs().mean(),
            "correlation": own[feature].corr(own[f"{feature}_true"], min_periods=3),
        }
        for feature in features
        for method, own in people.groupby("method", sort=False)
    )
