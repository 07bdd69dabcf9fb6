"""fan: one adult's left leg in drop landings, with an optical knee angle."""

from pathlib import Path

import numpy as np
import pandas as pd

from kneelab.datasets.legs import add_reference, add_sensor
from kneelab.formats.detect import read
from kneelab.study.writer import StudyWriter

_PARTICIPANT = "fan-01"
_SENSORS = {"thigh": "10", "shank": "0A"}
_RATE_HZ = 100.0


def adapt(source: Path, study: StudyWriter) -> None:
    study.participants.append({"id": _PARTICIPANT, "cohort": "fan"})
    trial = {"participant": _PARTICIPANT, "task": "jump", "side": "left"}
    for segment, ending in _SENSORS.items():
        path = source / "fan" / f"MT_2020-07-10_010_00B449{ending}.txt"
        study.made_from(path)
        add_sensor(study, trial, segment, read(path).streams)
    study.made_from(path := source / "fan" / "Lknee trial 271.txt")
    optical = pd.read_csv(path, sep="\t", skiprows=4)
    add_reference(study, trial, np.arange(len(optical)) / _RATE_HZ, -optical["X"].to_numpy())
