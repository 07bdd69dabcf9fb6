"""tan: ten strides of each of four adults on a treadmill, with markers."""

import json
from pathlib import Path

import h5py
import numpy as np
import pandas as pd

from kneelab.datasets import footfalls
from kneelab.datasets.legs import SIDES, add_imus, add_reference
from kneelab.signals import markers
from kneelab.signals.series import Array, Imu
from kneelab.study.writer import StudyWriter

_RATE_HZ = 100.0
_LEFT_TOE_FORWARDS = "LFM2_Y"
_REACH = 3  # samples on each side of a join that give the belt's speed


def joined(strides: list[pd.DataFrame]) -> pd.DataFrame:
    """The strides on one clock, indexed by sample. Missing samples stay missing.

    The set cut its strides while the left foot lay on the belt. So that foot's travel between two
    strides, at the belt's speed, counts the samples between them. Some strides overlap instead.
    """
    placed = [strides[0].reset_index(drop=True)]
    for stride in strides[1:]:
        before, after = (s[_LEFT_TOE_FORWARDS].to_numpy() for s in (placed[-1], stride))
        per_sample = (before[-1] - before[-1 - _REACH] + after[_REACH] - after[0]) / (2 * _REACH)
        first = placed[-1].index[-1] + round((after[0] - before[-1]) / per_sample)
        placed.append(stride.set_axis(first + np.arange(len(stride))))
    table = pd.concat(placed)
    return table[~table.index.duplicated()]


def _add_person(participant: str, walk: pd.DataFrame, study: StudyWriter) -> None:
    def triad(pattern: str) -> Array:
        return walk[[pattern.format(axis) for axis in "XYZ"]].to_numpy(float)

    def markers_m(*names: str) -> list[Array]:
        return [triad(name + "_{}") / 1000 for name in names]

    mass_kg, height_m = walk.iloc[0, :2].astype(float).round(2)
    study.participants.append(
        {"id": participant, "cohort": "tan", "height_m": height_m, "mass_kg": mass_kg}
    )
    time_s = walk.index.to_numpy() / _RATE_HZ
    hips_m = markers.hip_centres_m(*markers_m("LIAS", "RIAS", "LIPS", "RIPS"))
    for side in SIDES:
        trial = {"participant": participant, "task": "walk", "condition": "treadmill", "side": side}
        s = side[0].upper()
        imus = {
            segment: Imu(
                triad(f"Accel{{}}_{s}_{segment.upper()}"),
                np.radians(triad(f"Gyro{{}}_{s}_{segment.upper()}")),
            )
            for segment in ("thigh", "shank", "foot")
        }
        study.know_footfalls(trial, footfalls.from_foot_imu(time_s, imus.pop("foot")), "foot IMU")
        add_imus(study, trial, time_s, imus, _RATE_HZ)
        fle, fme, fal, tam = markers_m(*(s + name for name in ("FLE", "FME", "FAL", "TAM")))
        flexion_deg = markers.flexion_from_landmarks_deg(hips_m[side], (fle, fme), (fal, tam), side)
        add_reference(study, trial, time_s, flexion_deg)
        heel_m, forefoot_m = markers_m(s + "FCC", s + "FM5")
        belt_m = np.outer(time_s, footfalls.belt_m_s(time_s, heel_m, forefoot_m))
        on_belt = footfalls.from_marker(time_s, forefoot_m[:, :2] - belt_m)
        study.know_footfalls(trial, on_belt, "markers")


def adapt(source: Path, study: StudyWriter) -> None:
    for path in sorted((source / "tan").glob("*/example_data.h5")):
        study.made_from(path)
        with h5py.File(path) as file:
            columns = json.loads(file.attrs["columns"])
            for name, padded in file.items():
                strides = [pd.DataFrame(s[s.any(axis=1)], columns=columns) for s in padded[:]]
                _add_person(f"tan-{path.parent.name}{name[-1]}", joined(strides), study)
