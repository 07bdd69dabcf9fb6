"""fukuchi: a ready table of gait features, for 51 adults at six treadmill speeds."""

from pathlib import Path

import pandas as pd

from kneelab.study.writer import StudyWriter

# Per cent of each person's comfortable speed.
_SPEEDS = {"V1": "40%", "V2": "55%", "V3": "70%", "V4": "85%", "V5": "preferred", "V6": "115%"}


def adapt(source: Path, study: StudyWriter) -> None:
    table = pd.read_csv(source / "fukuchi" / "H2A_stats_input_51subs.csv")
    table["id"] = [f"fukuchi-{number:02d}" for number in table["Subject"]]
    study.participants += [
        {
            "id": row.id,
            "cohort": "fukuchi",
            "age_years": row.Age,
            "sex": row.Gender,
            "height_m": row.Height,
            "mass_kg": row.Mass,
            "leg_length_m": row.LegLength,
        }
        for row in table.drop_duplicates("id").itertuples()
    ]
    study.features += [
        {
            "participant": row.id,
            "condition": _SPEEDS[row.SpeedCat],
            "stride_length_m": 2 * row.StepLength,
            "gait_speed_m_s": row.Speed,
            "cadence_steps_min": row.Cadence,
        }
        for row in table.itertuples()
    ]
