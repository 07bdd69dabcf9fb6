"""Write the simulated study, and beside it the truth that only scoring may read."""

from pathlib import Path

import pandas as pd
from tqdm import trange

from kneelab.errors import InputError
from kneelab.params import Simulation
from kneelab.simulate import faisal, oubre
from kneelab.study.writer import StudyWriter


def write_study(params: Simulation, folder: Path, truth_folder: Path) -> None:
    if not params.faisal.people and not params.oubre.people:
        raise InputError("params.yaml: simulation has nobody in either cohort.")
    study = StudyWriter(folder)
    walks = [
        truth
        for number in trange(params.faisal.people, desc="Faisal's cohort", disable=None)
        for truth in faisal.simulate_person(number, params, study)
    ]
    zeros = [
        oubre.simulate_person(number, params, study)
        for number in trange(params.oubre.people, desc="Oubre's cohort", disable=None)
    ]
    study.finish(title="Simulated study", simulated=True)
    truth_folder.mkdir(parents=True, exist_ok=True)
    for name, rows in (("walks", walks), ("zeros", zeros)):
        if rows:
            pd.DataFrame(rows).to_csv(truth_folder / f"{name}.csv", index=False, float_format="%.5g")
