"""sy: one adult's walk over the ground, with joint centres."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

from kneelab.datasets import footfalls
from kneelab.datasets.legs import SIDES, add_imus, add_reference
from kneelab.signals import markers
from kneelab.signals.series import Array, Imu
from kneelab.study.writer import StudyWriter

_PARTICIPANT, _WALK = "sy-02", "S02-Trial-Walk-1"
_SEGMENTS = {"thigh": "UpLeg", "shank": "LowLeg"}
_RATE_HZ = 100.0


def _read(path: Path) -> dict[str, Array]:
    """The columns `acc_1`, `acc_2` and `acc_3` become one array, `acc`."""
    table = pd.read_csv(path, comment="/")
    names = table.columns.str.rsplit("_", n=1).str[0]
    return {name: table.loc[:, names == name].to_numpy(copy=True) for name in names.unique()}


def adapt(source: Path, study: StudyWriter) -> None:
    study.participants.append({"id": _PARTICIPANT, "cohort": "sy"})
    optical = _read(cameras := source / "sy" / "vicon" / f"{_WALK}.csv")
    time_s = np.arange(len(optical["PELV"])) / _RATE_HZ
    for side in SIDES:
        trial = {"participant": _PARTICIPANT, "task": "walk", "condition": "normal", "side": side}
        s = side[0].upper()
        for segment, name in _SEGMENTS.items():
            study.made_from(path := source / "sy" / "imu" / f"{_WALK}-{s}_{name}.csv")
            read = _read(path)
            add_imus(study, trial, time_s, {segment: Imu(read["acc"], read["gyr"])}, _RATE_HZ)
        # The laboratory's thigh has its y axis along the knee's.
        axis = Rotation.from_quat(optical[f"q{s}TH"], scalar_first=True).apply([0, 1, 0])
        leftwards = markers.to_the_left(axis, optical["LFEP"], optical["RFEP"])
        hip, knee, ankle = (optical[s + centre] for centre in ("FEP", "FEO", "TIO"))
        study.made_from(cameras)
        add_reference(study, trial, time_s, markers.flexion_deg(hip, knee, ankle, leftwards))
        study.know_footfalls(trial, footfalls.from_marker(time_s, ankle[:, :2]), "markers")
