"""kuopio: one adult's walk over the ground, with functional joint centres and axes."""

from pathlib import Path

from kneelab.datasets import footfalls
from kneelab.datasets.legs import add_reference, add_sensor
from kneelab.datasets.trc import read_trc
from kneelab.formats.detect import read
from kneelab.signals import markers
from kneelab.study.writer import StudyWriter

_PARTICIPANT, _WALK = "kuopio-01", "l_comf_01"
_SENSORS = {"left": {"thigh": "4D", "shank": "53"}, "right": {"thigh": "A2", "shank": "AE"}}


def adapt(source: Path, study: StudyWriter) -> None:
    study.participants.append({"id": _PARTICIPANT, "cohort": "kuopio"})
    time_s, at = read_trc(cameras := source / "kuopio" / f"{_WALK}_markers.trc")
    hips = {s: at[f"Pelvis_{s}Femur_score"] for s in "LR"}
    for side, sensors in _SENSORS.items():
        trial = {
            "participant": _PARTICIPANT,
            "task": "walk",
            "condition": "preferred",
            "side": side,
        }
        for segment, ending in sensors.items():
            path = source / "kuopio" / f"{_WALK}-000_00B42D{ending}.txt"
            study.made_from(path)
            add_sensor(study, trial, segment, read(path).streams)
        s = side[0].upper()
        axis = at[f"{s}Femur_{s}Tibia_sara"] - at[f"{s}Femur_{s}Tibia_score"]
        leftwards = markers.to_the_left(axis, hips["L"], hips["R"])
        knee, ankle = at[f"{s}Knee"], at[f"{s}Tibia_{s}Foot_score"]
        study.made_from(cameras)
        add_reference(study, trial, time_s, markers.flexion_deg(hips[s], knee, ankle, leftwards))
        study.know_footfalls(trial, footfalls.from_marker(time_s, ankle[:, :2] / 1000), "markers")
