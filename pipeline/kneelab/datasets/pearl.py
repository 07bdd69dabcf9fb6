"""pearl and pearl-angles: both legs of eleven adults on a treadmill with force plates."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kneelab.datasets.legs import OUTER_SIDE, add_mounting
from kneelab.datasets.trc import read_trc
from kneelab.formats.detect import read
from kneelab.formats.plain import write_imu, write_table
from kneelab.signals.series import Imu
from kneelab.study.writer import StudyWriter

_VISITS = {"CSBaseline": "1", "CSStiffKnee": "1", "EMGBaseline": "2"}
_BONES = {"thigh": "femur", "shank": "tibia"}
_RATE_HZ = 100.0
_REPLACED_KNEE = 11
_STIFF_ON_THE_RIGHT = 8
_HAS_ANGLES = (2, "CSBaseline")


def _condition(number: int, walk: str, side: str) -> str:
    if number == _REPLACED_KNEE:
        return "knee_replacement"
    if walk != "CSStiffKnee":
        return "normal"
    stiff_side = "right" if number == _STIFF_ON_THE_RIGHT else "left"
    return "stiff_knee" if side == stiff_side else "opposite_stiff_knee"


def _add_walk(walk: Path, number: int, known: dict[str, Any], study: StudyWriter) -> None:
    # Both headers say "m", but the files hold m/s² and rad/s.
    time_s, acc = read_trc(next(walk.glob("*_Accel.trc")))
    _, gyr = read_trc(next(walk.glob("*_Gyro.trc")))
    fields = [read_trc(path)[1] for path in walk.glob("*_Magnet.trc")]
    plates = [pd.read_csv(path, sep=r"\s+", skiprows=6) for path in walk.glob("*_GRF.mot")]
    for side in ("left", "right"):
        condition = _condition(number, walk.name, side)
        trial = {**known, "visit": _VISITS[walk.name], "condition": condition, "side": side}
        names = {segment: f"{bone}_{side[0]}_imu_offset_imu" for segment, bone in _BONES.items()}
        imus = {segment: Imu(acc[name], gyr[name]) for segment, name in names.items()}
        add_mounting(study, trial, time_s, imus, OUTER_SIDE[side])
        study.made_from(*sorted(p for p in walk.glob("*.trc") if "static" not in p.name))
        for segment, name in names.items():
            mag = {f"mag_{a}_au": of[name][:, n] for of in fields for n, a in enumerate("xyz")}
            write_imu(
                study.add(trial, segment, ".csv", _RATE_HZ), time_s, acc[name], gyr[name], **mag
            )
        study.made_from(*walk.glob("*_GRF.mot"))
        for force in plates:
            path = study.add(trial, "force_plate", ".csv", _RATE_HZ)
            write_table(path, force["time"], force[f"{side[0]}Fy"], "vertical_force_n")
        if (number, walk.name) == _HAS_ANGLES:
            study.made_from(optical := walk.parents[2] / "pearl-angles" / "IKoutput_20to65secs.mot")
            angles = read(optical).streams
            knee, path = angles[f"knee_{side}_deg"], study.add(trial, "knee_reference", ".csv")
            write_table(path, knee.time_s, knee.values, "knee_flexion_deg")


def adapt(source: Path, study: StudyWriter) -> None:
    folders = sorted((source / "pearl").glob("Sub*"))
    people = pd.read_excel(source / "pearl" / "MetaData.xlsx", engine="calamine")
    for number, (folder, row) in enumerate(
        zip(folders, people.to_dict("records"), strict=False), 1
    ):
        participant = f"pearl-{number:02d}"
        _, markers = read_trc(folder / "CSBaseline" / "OpenSim_static_markers.trc")
        epicondyles_m = [markers[name][:, 1].mean() for name in ("LLEP", "RLEP")]
        study.participants.append(
            {
                "id": participant,
                "cohort": "pearl",
                "age_years": row["Age (Years)"],
                "sex": row["Sex (Self-Reported)"],
                "height_m": row["Height (m)"],
                "mass_kg": row["Mass (kg)"],
                "leg_length_m": row["LegLength (m)"],
                "knee_height_m": round(np.mean(epicondyles_m), 3),
                "note": "Knee replacement" if number == _REPLACED_KNEE else "",
            }
        )
        speed_m_s = round(row["Walking Speed (m/s)"], 4)
        known = {"participant": participant, "task": "walk", "speed_m_s": speed_m_s}
        for walk in _VISITS:
            if (folder / walk).is_dir():
                _add_walk(folder / walk, number, known, study)
