"""Who is in a study, how much was recorded, and what is missing."""

import pandas as pd

from kneelab.study.folder import SENSORS, Study


def measure(study: Study, trial: str, sensor: str) -> dict[str, float]:
    """Size and condition of one sensor's recording. Raises InputError if it cannot be read."""
    stream = study.read(trial, sensor)[SENSORS[sensor][0]]
    return {
        "samples": len(stream.time_s),
        "duration_s": stream.duration_s,
        "rate_hz": stream.rate_hz,
        "lost_percent": 100 * stream.lost_share,
    }


def amounts(measured: pd.DataFrame) -> pd.DataFrame:
    by_sensor = measured.groupby(["cohort", "sensor"], sort=False)
    return by_sensor.agg(
        people=("participant", "nunique"),
        recordings=("samples", "size"),
        samples=("samples", "sum"),
        duration_min=("duration_s", lambda seconds: seconds.sum() / 60),
        rate_hz=("rate_hz", "median"),
        lost_percent=("lost_percent", "mean"),
    ).reset_index()


def demographics(participants: pd.DataFrame) -> pd.DataFrame:
    return (
        participants.groupby("cohort", sort=False)
        .agg(
            people=("sex", "size"),
            female=("sex", lambda sex: (sex == "F").sum()),
            male=("sex", lambda sex: (sex == "M").sum()),
            age_years=("age_years", "mean"),
            age_years_sd=("age_years", "std"),
            youngest_years=("age_years", "min"),
            oldest_years=("age_years", "max"),
            height_m=("height_m", "mean"),
            mass_kg=("mass_kg", "mean"),
        )
        .reset_index()
    )


def missing(study: Study) -> pd.DataFrame:
    """In each cohort, the number of people who lack each fact and each sensor."""
    people = study.participants
    lacks = people[["age_years", "sex", "height_m"]].replace("", None).isna()
    lacks.columns = ["no age", "no sex", "no height"]
    for sensor, rows in study.recordings.groupby("sensor", sort=False):
        lacks[f"no {sensor}"] = ~people.index.isin(rows["participant"])
    return lacks.groupby(people["cohort"], sort=False).sum().reset_index()
