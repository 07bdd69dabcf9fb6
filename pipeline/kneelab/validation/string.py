"""String-sensor angles against their reference, a person at a time."""

import numpy as np
import pandas as pd

from kneelab.stats.agreement import rms
from kneelab.stats.intervals import mean_interval
from kneelab.stats.params import Statistics

_PER_PERSON = ["rmse_deg", "mae_deg"]


def person_errors(predictions: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """RMSE and MAE for each method and person, over all conditions and within each."""
    tables = []
    for method in methods:
        error_deg = predictions[method] - predictions["reference_deg"]
        errors = predictions[["participant", "condition"]].assign(
            rmse_deg=error_deg**2, mae_deg=error_deg.abs()
        )
        for rows in (errors.assign(condition="all"), errors):
            means = rows.groupby(["condition", "participant"], sort=False).mean().reset_index()
            tables.append(means.assign(method=method, rmse_deg=np.sqrt(means["rmse_deg"])))
    return pd.concat(tables, ignore_index=True)


def find_outliers(errors: pd.DataFrame, most_z: float) -> list[str]:
    """People whose published RMSE stands out. Among n people, no z-score can pass (n − 1)/√n."""
    rmse_deg = errors.query("method == 'published' and condition == 'all'").set_index(
        "participant"
    )["rmse_deg"]
    return list(rmse_deg.index[(rmse_deg - rmse_deg.mean()) / rmse_deg.std() > most_z])


def summarize(errors: pd.DataFrame, by: list[str], params: Statistics) -> pd.DataFrame:
    rows = []
    for key, people in errors.groupby(by, sort=False):
        row = {**dict(zip(by, key, strict=True)), "people": len(people)}
        for name in _PER_PERSON:
            row |= {name: people[name].mean(), f"{name}_sd": people[name].std()}
        row["rmse_deg_low"], row["rmse_deg_high"] = mean_interval(people["rmse_deg"], params)
        rows.append(row)
    return pd.DataFrame(rows)


def like_for_like(usual: pd.DataFrame, swapped: pd.DataFrame) -> pd.DataFrame:
    """Each person's error, split into an offset and the rest, with and without the squat's readings.

    In `usual` only the published method had them, and in `swapped` only the recommended one.
    """
    tables = []
    for readings, method, rows in (
        ("given", "published", usual),
        ("given", "recommended", swapped),
        ("withheld", "published", swapped),
        ("withheld", "recommended", usual),
    ):
        people = (rows[method] - rows["reference_deg"]).groupby(rows["participant"])
        scores = {
            "rmse_deg": people.agg(rms),
            "offset_deg": people.mean().abs(),
            "offset_removed_rmse_deg": people.std(ddof=0),
        }
        tables.append(pd.DataFrame(scores).reset_index().assign(readings=readings, method=method))
    return pd.concat(tables, ignore_index=True)


def r_squared(predictions: pd.DataFrame, method: str) -> float:
    reference_deg = predictions["reference_deg"]
    return 1 - rms(predictions[method] - reference_deg) ** 2 / reference_deg.var(ddof=0)


def r_squared_row(predictions: pd.DataFrame, method: str, params: Statistics) -> dict[str, object]:
    """With a jackknife's interval, which leaves out one person at a time."""
    names, whole = predictions["participant"].unique(), r_squared(predictions, method)
    without = np.array(
        [r_squared(predictions[predictions["participant"] != n], method) for n in names]
    )
    low, high = mean_interval(whole + (len(names) - 1) * (without - without.mean()), params)
    ends = {"r2_low": low, "r2_high": np.minimum(high, 1)}
    return {"method": method, "people": len(names), "r2": whole, **ends}


def coverage(predictions: pd.DataFrame) -> pd.DataFrame:
    """For each person: what their fold chose, and how often its interval held the reference."""
    inside = (predictions["recommended"] - predictions["reference_deg"]).abs() <= predictions[
        "half_width_deg"
    ]
    people = predictions.assign(covered_percent=100.0 * inside).groupby("participant", sort=False)
    return people.agg(
        {"choice": "first", "half_width_deg": "mean", "covered_percent": "mean"}
    ).reset_index()


def event_table(events: pd.DataFrame) -> pd.DataFrame:
    """Oubre's Table 2: over all cycles, as the paper pools them."""
    several = events["condition"].nunique() > 1
    pooled = pd.concat([events.assign(condition="all"), *([events] if several else [])])
    return pd.DataFrame(
        {
            "event": event,
            "condition": condition,
            "method": method,
            "cycles": len(own),
            "reference_deg": own["reference_deg"].mean(),
            "reference_deg_sd": own["reference_deg"].std(),
            "estimate_deg": own["estimate_deg"].mean(),
            "estimate_deg_sd": own["estimate_deg"].std(),
            "rmse_deg": rms(own["estimate_deg"] - own["reference_deg"]),
            "unwarped_rmse_deg": rms(own["unwarped_deg"] - own["reference_deg"]),
        }
        for (event, condition, method), own in pooled.groupby(
            ["event", "condition", "method"], sort=False
        )
    )


def grouped(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Like rows brought together, in the order in which each kind first appears."""
    ordered = table.sort_values(by, key=lambda column: column.factorize()[0], kind="stable")
    return ordered.reset_index(drop=True)
