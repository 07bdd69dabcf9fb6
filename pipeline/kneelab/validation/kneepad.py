"""Every method's stride count and distance, against a tape, a referee or a treadmill."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from kneelab.angle.standing import stillest
from kneelab.signals.series import Array, Leg
from kneelab.stats.intervals import over_people
from kneelab.stats.params import Statistics
from kneelab.validation.angles import STANDING_S, stands

_INNER = ["first_s", "last_s", "stride_count", "distance_m"]


def inner_strides(footfalls: pd.DataFrame) -> pd.DataFrame:
    """For each trial, the true count and distance between two of its swings.

    The first stride may start from standing, and no method's last can end. So both are left out.
    """
    rows = {}
    for trial, own in footfalls.groupby("trial", sort=False) if len(footfalls) else ():
        is_marked = own["evidence"] == "markers"
        inner = (own[is_marked] if is_marked.any() else own)[1:]
        swings_s = inner[["start_s", "end_s"]].mean(axis=1).to_numpy()
        if len(inner) > 1:
            distance_m = inner["length_m"][:-1].sum(skipna=False)
            rows[trial] = swings_s[0], swings_s[-1], len(inner) - 1, distance_m
    return pd.DataFrame(list(rows.values()), list(rows), _INNER, dtype=float)


def _span_s(known: pd.Series) -> Array:
    """The time in which the trial's count and distance hold."""
    span_s = known.reindex(_INNER[:2]).to_numpy(float)
    return np.where(np.isnan(span_s), [-np.inf, np.inf], span_s)


def counted_percent(strides: pd.DataFrame, known: pd.Series) -> float:
    return 100 * strides["end_s"].between(*_span_s(known)).sum() / known["stride_count"]


def _windows(
    edges_s: Array, speed_m_s: float, distance_m: float
) -> Iterator[tuple[float, float, int]]:
    """One stretch after another, each of whole strides that pass the distance. With their number."""
    first = 0
    for last, edge_s in enumerate(edges_s):
        if (edge_s - edges_s[first]) * speed_m_s >= distance_m:
            yield edges_s[first], edge_s, last - first
            first = last


def distance_errors(
    strides: Mapping[str, pd.DataFrame],
    toe_offs_s: Array,
    known: pd.Series,
    distances_m: list[float],
) -> list[dict[str, Any]]:
    """Wang's eq. 2 for each method's strides, which have `end_s` and `stride_length_m`.

    A treadmill walk is cut at steady toe-offs, which no method's strides end near.
    """
    if known["distance_m"] > 0:
        first_s, last_s = _span_s(known)
        course = "a few strides" if np.isfinite(first_s) else f"{known['distance_m']:.0f} m"
        courses = [(course, known["distance_m"], first_s, last_s, known["stride_count"])]
    else:
        courses = [
            (f"{distance_m:.0f} m", (end_s - start_s) * known["speed_m_s"], start_s, end_s, count)
            for distance_m in distances_m
            for start_s, end_s, count in _windows(toe_offs_s, known["speed_m_s"], distance_m)
        ]
    rows = []
    for course, true_m, start_s, end_s, count in courses:
        for method, own in strides.items():
            lengths_m = own["stride_length_m"][own["end_s"].between(start_s, end_s)]
            walked_m = lengths_m.fillna(lengths_m.median()).sum()
            rows.append(
                {
                    "course": course,
                    "method": method,
                    "distance_error_percent": 100 * (walked_m / true_m - 1),
                    "stride_length_error_percent": 100 * (lengths_m.mean() * count / true_m - 1),
                }
            )
    return rows


def extreme_errors(strides: pd.DataFrame) -> dict[str, float]:
    """Table I's mean absolute errors, from the rows of `angles.score_strides`."""
    least_deg = strides["peak_error_deg"] - strides["range_error_deg"]
    return {
        "greatest_error_deg": strides["peak_error_deg"].abs().mean(),
        "least_error_deg": least_deg.abs().mean(),
    }


def zeroed_in_standing(paired: pd.DataFrame, leg: Leg) -> pd.DataFrame | None:
    """Both angles counted from the same moment of standing. None if the reference saw none."""
    seen = leg.part(slice(*np.searchsorted(leg.time_s, paired["time_s"].iloc[[0, -1]])))
    if not stands(seen):
        return None
    standing_s = seen.time_s[stillest(seen, STANDING_S)[0]]
    angles_deg = paired[["estimate_deg", "reference_deg"]]
    zeros_deg = angles_deg[paired["time_s"].between(*standing_s[[0, -1]])].mean()
    return paired.assign(**(angles_deg - zeros_deg))


def angle_table(extremes: pd.DataFrame, params: Statistics) -> pd.DataFrame:
    by, values = ["zero", "method"], ["greatest_error_deg", "least_error_deg"]
    worst = extremes.groupby([*by, "participant"])[values].mean().groupby(by).max()
    table = over_people(
        extremes.sort_values("zero", kind="stable"), by, values, params, intervals=2
    )
    return table.join(worst.add_prefix("worst_"), on=by)


def pace_table(legs: pd.DataFrame, courses: list[str], params: Statistics) -> pd.DataFrame:
    """Counts and distances at each pace: over any course, and then over each of `courses`."""
    by = ["pace", "course", "method"]
    values = ["counted_percent", "distance_error_percent", "stride_length_error_percent"]
    rows = pd.concat([legs.assign(course="any"), legs[legs["course"].isin(courses)]])
    rows = rows.sort_values("pace", ascending=False, kind="stable")
    people = rows.groupby([*by, "participant"])[values[:2]].mean().abs().groupby(by)
    worst = people.agg(
        least_counted_percent=(values[0], "min"), worst_distance_error_percent=(values[1], "max")
    )
    table = over_people(rows, by, [*values, "speed_m_s"], params, intervals=3).join(worst, on=by)
    return table.join(rows.groupby(by)["cohort"].nunique().rename("cohort_count"), on=by)
