"""Wang's cohort: young adults on a walkway and on stairs, with the other leg leading."""

from dataclasses import replace

import numpy as np

from kneelab.simulate.leg import Motion
from kneelab.simulate.params import Simulation
from kneelab.simulate.people import Person, describe, draw_person
from kneelab.simulate.stairs import PATTERNS, climb
from kneelab.simulate.truth import Truth
from kneelab.simulate.visit import Visit
from kneelab.simulate.walking import walk
from kneelab.study.writer import StudyWriter

_STAIRS = 12
_STRIDES_BEYOND = 2


def _past_the_line(
    person: Person, distance_m: float, rng: np.random.Generator
) -> tuple[Motion, dict[str, float]]:
    """The recording stops at the line while the person walks on (section III-D)."""
    count = round(distance_m / person.stride_length_m)
    walker = replace(person, stride_length_m=distance_m / count)
    walked = walk(walker, (count + _STRIDES_BEYOND) * walker.stride_length_m, rng, other_leads=True)
    kept = slice(np.searchsorted(walked.motion.time_s, walked.strides["toe_off_s"][count]))
    motion = Motion(**{name: values[kept] for name, values in vars(walked.motion).items()})
    true_m = round(walked.strides["stride_length_m"][:count].sum(), 2)
    return motion, {"distance_m": true_m, "stride_count": count}


def simulate_person(number: int, params: Simulation, study: StudyWriter) -> Truth:
    """The tape and the referee's count go into recordings.csv, and the stairs' angles to `study`."""
    rng = np.random.default_rng([params.seed, 3, number])
    person = draw_person(round(rng.uniform(19, 28)), "FM"[number % 2], params.effects, rng)
    participant = f"W{number + 1:02d}"
    study.participants.append({"id": participant, "cohort": "wang", **describe(person)})
    visit = Visit.begin(study, params.sensors, rng)
    leg = {"participant": participant, "side": "right"}

    counted = walk(
        person, params.wang.counted_strides * person.stride_length_m, rng, other_leads=True
    )
    trial = {**leg, "task": "walk", "condition": "counted", "stride_count": len(counted.strides)}
    visit.wear(trial, counted.motion)
    for repeat in range(1, params.wang.repeats + 1):
        for condition, distance_m in (("short", 10.0), ("long", 33.0)):
            motion, known = _past_the_line(person, distance_m, rng)
            trial = {**leg, "task": "walk", "condition": condition, "repeat": repeat, **known}
            visit.wear(trial, motion)
            if condition == "long":
                visit.film_knee(trial, motion)
        for task, pattern in PATTERNS:
            strides = _STAIRS // 2 if pattern == "step_over_step" else _STAIRS
            trial = {
                **leg,
                "task": task,
                "condition": pattern,
                "repeat": repeat,
                "stride_count": strides,
            }
            climbed = climb(person, task, pattern, strides, rng)
            visit.wear(trial, climbed)
            study.know_bending(trial, climbed.time_s, climbed.flexion_deg, "simulator")
    return {}
