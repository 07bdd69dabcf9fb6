"""stretch: a stretch sensor across the right knee of sixteen adults, with optical angles."""

from pathlib import Path

import pandas as pd

from kneelab.formats.plain import write_table
from kneelab.study.writer import StudyWriter


def adapt(source: Path, study: StudyWriter) -> None:
    paths = [*(source / "stretch").glob("*_SQUAT.csv"), *(source / "stretch").glob("*_WALK?.csv")]
    for path in sorted(paths):
        person, task = path.stem.lower().split("_")
        entry = {"id": f"stretch-{person[2:]}", "cohort": "stretch"}
        if entry not in study.participants:
            study.participants.append(entry)
        trial = {"participant": entry["id"], "task": task, "side": "right"}
        if task.startswith("walk"):
            trial |= {"task": "walk", "condition": "preferred", "repeat": task[-1]}
        study.made_from(path)
        table = pd.read_csv(path)
        stamps = pd.to_datetime(table["Time"], format="ISO8601")
        time_s = (stamps - stamps[0]).dt.total_seconds()
        write_table(
            study.add(trial, "string", ".csv", 250.0), time_s, table["Channel 0"], "reading"
        )
        reference = study.add(trial, "knee_reference", ".csv")
        write_table(reference, time_s, table["R_KNEE_FLX"], "knee_flexion_deg")
