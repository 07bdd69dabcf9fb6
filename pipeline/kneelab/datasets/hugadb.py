"""hugadb: both legs of six adults in daily activities: each file whole, and cut up by its labels."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from kneelab.activity.timeline import as_spans
from kneelab.datasets import footfalls
from kneelab.datasets.legs import SIDES, add_imus, add_mounting
from kneelab.signals.series import GRAVITY_M_S2, Array, Imu, runs
from kneelab.study.writer import StudyWriter

_RATE_HZ = 58.8
_COUNTS_PER_G, _COUNTS_PER_DEG_S = 16_384, 32_768 / 2000
_SITTING, _RISING, _STANDING = 5, 7, 8
# By label: the task, the least length of a stretch, and what is cut from each of its loose ends.
# A walk of under 6 s is a landing between two flights, and a flight is too short to cut from.
_MOVING = {1: ("walk", 6, 1), 2: ("run", 6, 1), 3: ("upstairs", 3, 0), 4: ("downstairs", 3, 0)}
_AROUND_A_RISE_S = 2
# Standing in a lift is standing. Sitting down and rising are no activities of ours, and are not scored.
_ACTIVITIES = {1: "walking", 2: "running", 3: "upstairs", 4: "downstairs", 5: "sitting"}
_ACTIVITIES |= {6: "sitting_down", 7: "rising", 8: "standing", 10: "standing", 11: "standing"}
# Each sensor has x down the leg, and z forwards.
_RIGHT = np.array([0, -1, 0])
_LISTED = ("rf", "lf", "rs", "ls", "rt", "lt")  # the columns of the README's table of faults
_TOO_LARGE = 10


def cuts(labels: Array, rate_hz: float = _RATE_HZ) -> Iterator[tuple[str, slice]]:
    """Each task in one file, with its rows. A rise keeps a little sitting and standing."""
    for label, (task, least_s, loose_s) in _MOVING.items():
        loose = round(loose_s * rate_hz)
        for span in runs(labels == label):
            if span.stop - span.start >= least_s * rate_hz:
                yield task, slice(span.start + loose, span.stop - loose)
    around = round(_AROUND_A_RISE_S * rate_hz)
    sat_from = {span.stop: span.start for span in runs(labels == _SITTING)}
    stood_until = {span.start: span.stop for span in runs(labels == _STANDING)}
    for span in runs(labels == _RISING):
        if span.start in sat_from and span.stop in stood_until:
            start = max(sat_from[span.start], span.start - around)
            yield "sit_to_stand", slice(start, min(stood_until[span.stop], span.stop + around))


def _table_rows(readme: str, pattern: str) -> dict[str, list[str]]:
    """The README's table rows whose first cell matches, by the pattern's group."""
    rows = ([c.strip() for c in line.strip().strip("|").split("|")] for line in readme.splitlines())
    return {found[1]: row[1:] for row in rows if (found := re.fullmatch(pattern, row[0]))}


def _imu(table: pd.DataFrame, sensor: str, too_large: float = 1) -> Imu:
    acc, gyr = (table.filter(like=f"{kind}_{sensor}_").to_numpy(float) for kind in ("acc", "gyro"))
    return Imu(acc / _COUNTS_PER_G * GRAVITY_M_S2, np.radians(gyr / _COUNTS_PER_DEG_S / too_large))


def _add_trial(
    study: StudyWriter, known: dict[str, str], table: pd.DataFrame, faulty: set[str]
) -> None:
    time_s = table.index.to_numpy() / _RATE_HZ
    for side in SIDES:
        trial = {**known, "side": side}
        sensors = {segment: side[0] + segment[0] for segment in ("thigh", "shank")}
        add_imus(study, trial, time_s, {s: _imu(table, n) for s, n in sensors.items()}, _RATE_HZ)
        # The evidence may know of the fault. The recordings keep it.
        scaled = {s: _imu(table, n, _TOO_LARGE if n in faulty else 1) for s, n in sensors.items()}
        add_mounting(study, trial, time_s, scaled, _RIGHT)
        if known["task"].endswith("stairs"):
            climbed = footfalls.on_stairs(time_s, _imu(table, side[0] + "f").gyr_rad_s)
            study.know_footfalls(trial, climbed, "foot IMU")
        if faulty & set(sensors.values()):
            study.know_fault(trial, "gyroscope × 10")


def activities(labels: Array, rate_hz: float = _RATE_HZ) -> pd.DataFrame:
    words = pd.Series(labels).map(_ACTIVITIES).fillna("other").to_numpy()
    return as_spans(np.arange(len(labels) + 1) / rate_hz, words)


def _add_day(
    study: StudyWriter, known: dict[str, str], table: pd.DataFrame, faulty: set[str]
) -> None:
    time_s, labels = table.index.to_numpy() / _RATE_HZ, activities(table["act"].to_numpy())
    for side in SIDES:
        trial = {**known, "task": "daily", "side": side}
        sensors = {segment: side[0] + segment[0] for segment in ("thigh", "shank")}
        add_imus(study, trial, time_s, {s: _imu(table, n) for s, n in sensors.items()}, _RATE_HZ)
        study.know_activities(trial, labels.assign(is_faulty=bool(faulty & set(sensors.values()))))


def adapt(source: Path, study: StudyWriter, cut_up: bool = True) -> None:
    readme = (source / "hugadb" / "README.md").read_text(encoding="utf-8")
    # The table of people follows that of activities, whose rows are numbered too.
    people = _table_rows(readme, r"(\d+)")
    states = _table_rows(readme, r"HuGaDB_v1_various_(\d+_\d+)\.txt")
    for path in sorted((source / "hugadb").glob("HuGaDB_v2_various_*.txt")):
        file = path.stem.removeprefix("HuGaDB_v2_various_")
        mass_kg, height_cm, age_years, sex = people[str(int(file[:2]))]
        person = {
            "id": f"hugadb-{file[:2]}",
            "cohort": "hugadb",
            "age_years": age_years,
            "sex": sex,
        }
        person |= {"height_m": f"{int(height_cm) / 100:.2f}", "mass_kg": mass_kg}
        if person not in study.participants:
            study.participants.append(person)
        listed = zip(_LISTED, states.get(file, []), strict=False)
        faulty = {sensor for sensor, state in listed if state == "Corrupted"}
        table = pd.read_csv(path, sep="\t", comment="#")
        study.made_from(path)
        _add_day(study, {"participant": person["id"], "repeat": file[3:]}, table, faulty)
        for task, rows in cuts(table["act"].to_numpy()) if cut_up else ():
            known = {"participant": person["id"], "task": task}
            known["condition"] = "varied_speed" * (task == "walk")
            # The file's number and the first row lead back to the source.
            known["repeat"] = f"{file[3:]}_{rows.start}"
            _add_trial(study, known, table[rows], faulty)
