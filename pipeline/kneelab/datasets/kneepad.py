"""kneepad: 15 knee patients at their exercises, with two pairs of IMUs on each leg."""

from pathlib import Path

import numpy as np

from kneelab.datasets.legs import SIDES, add_imus, add_mounting
from kneelab.signals.series import GRAVITY_M_S2, Array, Imu
from kneelab.study.writer import StudyWriter

_RATE_HZ = 148.148
# A patient's walk is no ordinary one, and the set does not say which leg acts the other two.
_TASKS = {
    "0": ("squat", ""),
    "3": ("seated_extension", ""),
    "6": ("walk", "patient"),
    "7": ("walk", "acted_bent_knee"),
    "8": ("walk", "acted_stiff_knee"),
}
_SENSORS = {
    ("left", "front"): {"thigh": 4, "shank": 6},
    ("left", "back"): {"thigh": 5, "shank": 7},
    ("right", "front"): {"thigh": 0, "shank": 2},
    ("right", "back"): {"thigh": 1, "shank": 3},
}
# Each sensor has y down the leg, and z away from the skin.
_RIGHT = {"front": np.array([1, 0, 0]), "back": np.array([-1, 0, 0])}
# Every gyroscope has an offset. Only the worst, that of sensor 2, is counted as a known fault.
_WORST_PAIR = ("right", "front")


def _moved_side(sensors: Array) -> str:
    return max(
        SIDES, key=lambda side: sensors[_SENSORS[side, "front"]["shank"], 3:].var(axis=1).sum()
    )


def adapt(source: Path, study: StudyWriter) -> None:
    for person in sorted((source / "kneepad").iterdir(), key=lambda p: (len(p.name), p.name)):
        participant = f"kneepad-{int(person.name.removeprefix('Subject_')):02d}"
        first = len(study.recordings)
        for code, (task, condition) in _TASKS.items():
            for path in sorted(person.glob(f"{code}/Trial_*/imu.npy")):
                known = {"participant": participant, "task": task, "condition": condition}
                known["repeat"] = path.parent.name.removeprefix("Trial_")
                study.made_from(path)
                rows = np.load(path).astype(float)
                _add_trial(study, known, rows.reshape(8, 6, rows.shape[1]))
        # The set does not name the injured leg, but only that one does the seated extension.
        moved = {row["side"] for row in study.recordings[first:] if row["task"] == _TASKS["3"][0]}
        who = {"id": participant, "cohort": "kneepad", "note": "Knee patient"}
        study.participants.append(who | {"affected_side": moved.pop() if len(moved) == 1 else ""})


def _add_trial(study: StudyWriter, known: dict[str, str], sensors: Array) -> None:
    time_s = np.arange(sensors.shape[2]) / _RATE_HZ
    # Only the injured leg does the seated extension.
    sides = [_moved_side(sensors)] if known["task"] == "seated_extension" else SIDES
    for (side, placement), numbers in _SENSORS.items():
        if side not in sides:
            continue
        trial = {**known, "side": side, "placement": placement}
        imus = {
            segment: Imu(sensors[n, :3].T * GRAVITY_M_S2, np.radians(sensors[n, 3:].T))
            for segment, n in numbers.items()
        }
        add_imus(study, trial, time_s, imus, _RATE_HZ)
        if not len(time_s):
            study.know_fault(trial, "empty file")
            continue
        add_mounting(study, trial, time_s, imus, _RIGHT[placement])
        if (side, placement) == _WORST_PAIR:
            study.know_fault(trial, "offset 17°/s")
