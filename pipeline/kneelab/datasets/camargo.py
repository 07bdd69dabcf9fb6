"""camargo: one adult's right leg in ten circuits with turns, with optical angles."""

from pathlib import Path

from matio import load_from_mat

from kneelab.formats.plain import write_imu, write_table
from kneelab.signals.series import GRAVITY_M_S2
from kneelab.study.writer import StudyWriter

_PARTICIPANT = "camargo-AB06"
# The shank gyroscope's y axis, throughout the first and in part of the second.
_INVERTED = {("slow", "ccw_01"), ("normal", "ccw_02")}


def adapt(source: Path, study: StudyWriter) -> None:
    study.participants.append({"id": _PARTICIPANT, "cohort": "camargo", "height_m": 1.80})
    for path in sorted((source / "camargo" / "imu").glob("*.mat")):
        _, direction, speed, number, _ = path.stem.split("_")
        trial = {"participant": _PARTICIPANT, "task": "walk", "condition": speed}
        trial |= {"repeat": f"{direction}_{number}", "side": "right"}
        if (speed, trial["repeat"]) in _INVERTED:
            study.know_fault(trial, "axis inverted")
        study.made_from(path)
        imu = load_from_mat(path)["data"]
        for segment in ("thigh", "shank"):
            acc_g, gyr_rad_s = (
                imu[[f"{segment}_{kind}_{axis}" for axis in "XYZ"]].to_numpy()
                for kind in ("Accel", "Gyro")
            )
            write_imu(
                study.add(trial, segment, ".csv", 200.0),
                imu["Header"],
                acc_g * GRAVITY_M_S2,
                gyr_rad_s,
            )
        study.made_from(angles := source / "camargo" / "ik" / path.name)
        optical = load_from_mat(angles)["data"]
        reference = study.add(trial, "knee_reference", ".csv")
        write_table(reference, optical["Header"], -optical["knee_angle_r"], "knee_flexion_deg")
