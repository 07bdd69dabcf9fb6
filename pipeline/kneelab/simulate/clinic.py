"""A cohort of no paper: short tasks, some minutes of daily life, and walks in which a device fails."""

from typing import Any

import numpy as np
import pandas as pd

from kneelab.simulate import faults
from kneelab.simulate.day import day, up_and_go
from kneelab.simulate.imu import Mount, record, strap_on
from kneelab.simulate.leg import Motion
from kneelab.simulate.params import Simulation
from kneelab.simulate.people import describe, draw_person
from kneelab.simulate.tasks import TASKS
from kneelab.simulate.truth import Truth
from kneelab.simulate.walking import walk
from kneelab.study.writer import StudyWriter

_SEGMENTS = ("thigh", "shank")
_RATE_HZ = 100.0
_WALK_M = 18.0


def simulate_person(number: int, params: Simulation, study: StudyWriter) -> Truth:
    """The faults are dealt out among the people. Nobody is filmed: the truth goes to `study`."""
    rng = np.random.default_rng([params.seed, 12, number])
    person = draw_person(round(rng.uniform(45, 80)), "FM"[number % 2], params.effects, rng)
    participant = f"C{number + 1:02d}"
    study.participants.append({"id": participant, "cohort": "clinic", **describe(person)})
    sensors = params.sensors.model_copy(update={"rate_hz": _RATE_HZ})

    def strapped() -> list[Mount]:
        return [strap_on(segment, sensors, rng, rng.uniform(-180, 180)) for segment in _SEGMENTS]

    def recorded(motion: Motion, mounts: list[Mount]) -> list[pd.DataFrame]:
        """With the true angle, which so keeps its place among the rows."""
        tables = [faults.table_of(record(motion, mount, sensors, rng)) for mount in mounts]
        return [
            table.assign(true_deg=np.interp(table["time_s"], motion.time_s, motion.flexion_deg))
            for table in tables
        ]

    def write(trial: dict[str, Any], tables: list[pd.DataFrame], true: pd.DataFrame | None) -> None:
        for segment, table in zip(_SEGMENTS, tables, strict=True):
            path = study.add(trial, segment, ".csv", _RATE_HZ)
            table.drop(columns="true_deg").round(5).to_csv(path, index=False, lineterminator="\n")
        if true is not None:
            study.know_bending(trial, true["time_s"].to_numpy(), true["true_deg"], "simulator")

    leg, mounts = {"participant": participant, "side": "right"}, strapped()
    for task, motion_of in TASKS.items():
        tables = list(map(faults.clipped, recorded(motion_of(person, rng), mounts)))
        write(
            {**leg, "task": task, "condition": "there_and_back" * (task == "walk")},
            tables,
            tables[0],
        )
    for fault in list(faults.CASES)[number :: params.clinic.people]:
        # Each fault has a device of its own, strapped on anew.
        trial = {**leg, "task": "walk", "condition": "faulty_device"}
        trial |= dict.fromkeys(("repeat", "placement"), fault.replace(" ", "_"))
        sound = recorded(walk(person, _WALK_M, rng).motion, strapped())
        tables = faults.with_fault(fault, *sound)
        write(trial, tables, (tables if fault == "long pause" else sound)[0])
        study.know_fault(trial, fault)
    motion, activities = day(person, rng)
    for task, own in (("daily", motion), ("timed_up_and_go", up_and_go(person, rng)[0])):
        tables = recorded(own, mounts)
        write({**leg, "task": task}, tables, tables[0] if task != "daily" else None)
    study.know_activities({**leg, "task": "daily"}, activities.assign(is_faulty=False))
    return {}
