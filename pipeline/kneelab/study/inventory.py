"""Who is in a study, how much was recorded, and what is missing."""

import pandas as pd

from kneelab.formats.blocks import BLOCK_BYTES, Joiner, open_blocks
from kneelab.study.folder import Study
from kneelab.study.schema import SENSORS


def _in_blocks(study: Study, trial: str, sensor: str) -> dict[str, float] | None:
    """Of the accelerometer in a large file, which is never held whole."""
    for file in study.files[trial, sensor]:
        path = study.folder / file
        is_large = path.is_file() and path.stat().st_size > BLOCK_BYTES
        blocks = open_blocks(file, study.folder, study.hints(trial, sensor)) if is_large else None
        if blocks and (opening := blocks.opening.get("acc_m_s2")):
            joiner, count, last_s = Joiner(), 0, opening.time_s[-1]
            for _, streams in blocks.read(BLOCK_BYTES):
                if "acc_m_s2" in streams:
                    time_s = joiner.new_rows(streams["acc_m_s2"])[0]
                    count, last_s = count + len(time_s), time_s.max(initial=last_s)
            return {
                "samples": count,
                "duration_s": last_s - opening.time_s[0],
                "rate_hz": opening.rate_hz,
            }
    return None


def measure(study: Study, trial: str, sensor: str) -> dict[str, float]:
    """Size and rate of one sensor's recording. Raises InputError if it cannot be read."""
    if sensor == "impedance":
        return {"samples": len(study.sweeps(trial))}
    if sensor == "audio":
        audio = study.audio(trial)
        return {"samples": audio.frames, "duration_s": audio.duration_s, "rate_hz": audio.rate_hz}
    if trial in study.in_blocks and (size := _in_blocks(study, trial, sensor)):
        return size
    streams = study.read(trial, sensor)
    stream = streams[next(iter(SENSORS[sensor] or streams))]
    return {
        "samples": len(stream.time_s),
        "duration_s": stream.duration_s,
        "rate_hz": stream.rate_hz,
    }


def amounts(measured: pd.DataFrame) -> pd.DataFrame:
    measured = measured.reindex(columns=measured.columns.union(["duration_s", "rate_hz"]))
    by_sensor = measured.groupby(["cohort", "sensor"], sort=False)
    return by_sensor.agg(
        people=("participant", "nunique"),
        recordings=("samples", "size"),
        samples=("samples", "sum"),
        duration_min=("duration_s", lambda seconds: seconds.sum(min_count=1) / 60),
        rate_hz=("rate_hz", "median"),
    ).reset_index()


def demographics(participants: pd.DataFrame) -> pd.DataFrame:
    """Where only a range of ages is known, it gives the youngest and the oldest, and no mean."""
    ends = {
        end: participants["age_years"].fillna(participants[f"age_{end}_years"])
        for end in ("from", "to")
    }
    return (
        participants.assign(**ends)
        .groupby("cohort", sort=False)
        .agg(
            people=("sex", "size"),
            female=("sex", lambda sex: (sex == "F").sum()),
            male=("sex", lambda sex: (sex == "M").sum()),
            age_years=("age_years", "mean"),
            age_years_sd=("age_years", "std"),
            youngest_years=("from", "min"),
            oldest_years=("to", "max"),
            height_m=("height_m", "mean"),
            mass_kg=("mass_kg", "mean"),
        )
        .reset_index()
    )


def missing(study: Study) -> pd.DataFrame:
    """For each fact and sensor, how many of each cohort have it."""
    people = study.participants
    has = people[["age_years", "sex", "height_m"]].replace("", None).notna()
    has.columns = ["age", "sex", "height"]
    for sensor, rows in study.recordings.groupby("sensor", sort=False):
        has[sensor.replace("_", " ")] = people.index.isin(rows["participant"])
    counts = has.assign(everyone=True).groupby(people["cohort"], sort=False).sum().T
    return counts.rename_axis(index="who has", columns=None).reset_index(allow_duplicates=True)
