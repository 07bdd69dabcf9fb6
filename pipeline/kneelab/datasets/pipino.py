"""pipino: both legs of 14 young and 12 old adults, in one walk of about 5 m each."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from kneelab.datasets import footfalls
from kneelab.datasets.legs import OUTER_SIDE, add_imus, add_mounting
from kneelab.signals.series import GRAVITY_M_S2, Imu
from kneelab.study.writer import StudyWriter

# Only a file's group is certain, so nobody gets an age or a sex.
_GROUPS = {"Young": ("young", 21, 29, "men"), "Elderly": ("old", 67, 85, "women")}
_SENSORS = {"left": {"thigh": 4, "shank": 5}, "right": {"thigh": 3, "shank": 2}}
_FEET = {"left": 6, "right": 1}
# Here the "thigh" turns twice as fast as the "shank", and lags behind it: the reverse of 51 other legs.
# The evidence of direction allows for that. The recordings stay as they are.
_SWAPPED = ("20180417_4", "left")
_USED = re.compile(r"\s*(Time|Acc_read_.|Gyro_read_.)_[1-6]")
_RATE_HZ = 100.0


def _imu(table: pd.DataFrame, number: int) -> Imu:
    acc, gyr = (
        table[[f"{kind}_read_{axis}_{number}" for axis in "xyz"]].to_numpy(float)
        for kind in ("Acc", "Gyro")
    )
    return Imu(acc / 10_000 * GRAVITY_M_S2, np.radians(gyr / 100))


def _footfalls(table: pd.DataFrame, number: int) -> pd.DataFrame:
    # In eight walks the left foot's sensor ran at 50 Hz, and each of its samples is written twice.
    own = table.drop_duplicates(f"Time_{number}")
    time_s = (own[f"Time_{number}"] - table["Time_2"][0]).to_numpy() / 1000
    return footfalls.from_foot_imu(time_s, _imu(own, number))


def adapt(source: Path, study: StudyWriter) -> None:
    for folder, (group, least, most, mostly) in _GROUPS.items():
        for path in sorted((source / "pipino" / folder).glob("*.xlsx")):
            participant = f"pipino-{path.stem}"
            study.participants.append(
                {
                    "id": participant,
                    "cohort": "pipino",
                    "group": group,
                    "age_from_years": least,
                    "age_to_years": most,
                    "note": f"The {group} group was aged {least} to {most}, and mostly {mostly}.",
                }
            )
            study.made_from(path)
            table = pd.read_excel(path, engine="calamine", usecols=lambda n: bool(_USED.match(n)))
            table = table.rename(columns=str.strip)
            for side, numbers in _SENSORS.items():
                trial = {"participant": participant, "task": "walk", "condition": "normal"}
                trial["side"] = side
                imus = {segment: _imu(table, number) for segment, number in numbers.items()}
                for segment, number in numbers.items():
                    time_s = (table[f"Time_{number}"] - table["Time_2"][0]).to_numpy() / 1000
                    add_imus(study, trial, time_s, {segment: imus[segment]}, _RATE_HZ)
                if (path.stem, side) == _SWAPPED:
                    imus = {"thigh": imus["shank"], "shank": imus["thigh"]}
                add_mounting(study, trial, time_s, imus, OUTER_SIDE[side])
                study.know_footfalls(trial, _footfalls(table, _FEET[side]), "foot IMU")
