"""nhanes: wrist-to-ankle sweeps with the survey's own fits. They test a fit, and are no knees."""

from pathlib import Path

import pandas as pd

from kneelab.study.writer import StudyWriter

_FITS = {"BIDRECF": "r_extracellular_ohm", "BIDRICF": "r_intracellular_ohm"}
_PREFIXES_HZ = {"K": 1000, "M": 1_000_000}


def adapt(source: Path, study: StudyWriter) -> None:
    study.made_from(path := source / "nhanes" / "BIX_C.csv.xz")
    survey = pd.read_csv(path).query("BIDFIT == 0").dropna(subset=list(_FITS))
    tables = [
        pd.DataFrame(
            {
                "sweep": survey["SEQN"],
                "frequency_hz": int(name[4:-1]) * _PREFIXES_HZ[name[-1]],
                "resistance_ohm": survey[name],
                "reactance_ohm": survey[name.replace("BIXS", "BIXC")],
                **{ours: survey[theirs] for theirs, ours in _FITS.items()},
            }
        )
        for name in survey.filter(like="BIXS")
    ]
    table = pd.concat(tables).sort_values(["sweep", "frequency_hz"])
    table.to_csv(study.add_to_bench("nhanes", "fitted_sweeps"), index=False, lineterminator="\n")
