"""Write the simulated study, and beside it the truth that only scoring may read."""

from pathlib import Path
from typing import Any

import pandas as pd
from joblib import Parallel, delayed
from tqdm import tqdm

from kneelab.errors import InputError
from kneelab.params import Simulation
from kneelab.simulate import faisal, oubre
from kneelab.study.writer import StudyWriter


def _person(cohort: Any, number: int, params: Simulation, folder: Path) -> tuple[StudyWriter, Any]:
    own = StudyWriter(folder)
    return own, cohort(number, params, own)


def write_study(params: Simulation, folder: Path, truth_folder: Path, workers: int = -1) -> None:
    """Each person has a random stream of their own, so the number of workers changes nothing."""
    if not params.faisal.people and not params.oubre.people:
        raise InputError("params.yaml: simulation has nobody in either cohort.")
    study = StudyWriter(folder)
    truth_folder.mkdir(parents=True, exist_ok=True)
    for name, cohort, people in (
        ("walks", faisal.simulate_person, params.faisal.people),
        ("zeros", oubre.simulate_person, params.oubre.people),
    ):
        jobs = (delayed(_person)(cohort, number, params, folder) for number in range(people))
        truth = []
        done = Parallel(workers, return_as="generator")(jobs)
        for own, rows in tqdm(done, "Simulating", people, unit="person", disable=None):
            study.participants += own.participants
            study.recordings += own.recordings
            truth += rows
        if truth:
            pd.DataFrame(truth).to_csv(
                truth_folder / f"{name}.csv", index=False, float_format="%.5g"
            )
    study.finish(title="Simulated study", simulated=True)
