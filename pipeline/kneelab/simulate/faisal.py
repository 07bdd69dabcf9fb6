"""Faisal's cohort: thigh and shank IMUs on adults of all ages, some filmed, some on a tape."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kneelab.params import Simulation
from kneelab.signals.series import Array
from kneelab.simulate.exercises import exercise
from kneelab.simulate.exports import write_kinovea, write_metawear
from kneelab.simulate.imu import record, strap_on
from kneelab.simulate.leg import Motion
from kneelab.simulate.people import Person, describe, draw_person
from kneelab.simulate.walking import Walk, walk
from kneelab.study.writer import StudyWriter

_AGE_BANDS_YEARS = ((18, 30), (31, 50), (51, 86))
_FILMED_PACES = {"filmed_normal": 1.0, "filmed_fast": 1.25}
_FILMED_M = 30.0
_FILMED_EXERCISES = ("squat", "sit_to_stand", "jump", "seated_extension")
_VIDEO_HZ = 60.0
_FILE_ENDINGS = {"acc_m_s2": "_Accelerometer.csv", "gyr_rad_s": "_Gyroscope.csv"}


def _age_years(number: int, people: int, rng: np.random.Generator) -> int:
    """The bands fill in turn, and the first and last person span the paper's range."""
    if number in (0, people - 1):
        return _AGE_BANDS_YEARS[-1][1] if number else _AGE_BANDS_YEARS[0][0]
    return int(rng.integers(*_AGE_BANDS_YEARS[number % 3], endpoint=True))


def _walks(
    person: Person, number: int, params: Simulation, rng: np.random.Generator
) -> Iterator[tuple[dict[str, Any], Walk]]:
    design = params.faisal
    yield {"condition": "preferred"}, walk(person, design.walk_m, rng)
    if number < design.filmed_people:
        for condition, pace in _FILMED_PACES.items():
            yield {"condition": condition}, walk(person, _FILMED_M, rng, pace)
    if number >= design.people - design.taped_people:
        taped = walk(person, design.taped_m, rng)
        # This leg starts and ends the walk, so the other one swings once less.
        known = {"distance_m": design.taped_m, "step_count": 2 * len(taped.strides) - 1}
        duration_s = taped.strides["heel_strike_s"].iloc[-1] - taped.strides["toe_off_s"].iloc[0]
        yield {"condition": "taped", **known, "duration_s": round(duration_s, 1)}, taped


def simulate_person(number: int, params: Simulation, study: StudyWriter) -> list[dict[str, Any]]:
    """Write one person's files, and return the truth about each of their walks."""
    rng = np.random.default_rng([params.seed, 0, number])
    age_years = _age_years(number, params.faisal.people, rng)
    person = draw_person(age_years, "FM"[number % 2], params.effects, rng)
    participant = f"F{number + 1:02d}"
    study.participants.append({"id": participant, "cohort": "faisal", **describe(person)})
    mounts = [strap_on(segment, params.sensors, rng) for segment in ("thigh", "shank")]

    def wear(trial: dict[str, Any], motion: Motion) -> None:
        for mount in mounts:
            for quantity, stream in record(motion, mount, params.sensors, rng).items():
                path = study.add(trial, mount.segment, _FILE_ENDINGS[quantity])
                write_metawear(path, quantity, stream)

    def film(trial: dict[str, Any], sensor: str, time_s: Array, tracks: dict[str, Array]) -> None:
        frames_s = np.arange(rng.uniform(0, 1.5), time_s[-1], 1 / _VIDEO_HZ)
        jitter = 0.5 if sensor == "knee_reference" else 0.05  # degrees, centimetres
        seen = {n: rng.normal(np.interp(frames_s, time_s, v), jitter) for n, v in tracks.items()}
        write_kinovea(study.add(trial, sensor, ".csv"), frames_s - frames_s[0], seen)

    truth = []
    for known, walked in _walks(person, number, params, rng):
        trial = {"participant": participant, "task": "walk", "side": "right", **known}
        motion = walked.motion
        wear(trial, motion)
        if known["condition"] in _FILMED_PACES:
            film(trial, "knee_reference", motion.time_s, {"Knee Angle": motion.flexion_deg})
            heel_cm, toe_cm = 100 * walked.heel_height_m, 100 * walked.toe_height_m
            foot = {"Heel height (cm)": heel_cm, "Toe height (cm)": toe_cm}
            film(trial, "foot_reference", motion.time_s, foot)
        truth.append(
            {"participant": participant, "condition": known["condition"], **walked.truth()}
        )
    for task in _FILMED_EXERCISES if number < params.faisal.filmed_people else ():
        trial = {"participant": participant, "task": task, "side": "right"}
        motion = exercise(person, task, rng)
        wear(trial, motion)
        film(trial, "knee_reference", motion.time_s, {"Knee Angle": motion.flexion_deg})
    return truth
