"""The strides that hugadb's authors labelled, and the weights that are fitted to them."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from kneelab.datasets import hugadb
from kneelab.errors import InputError
from kneelab.study.days import follow_day
from kneelab.study.folder import Study
from kneelab.study.writer import StudyWriter
from kneelab.validation import gaits

NAMES = ("hugadb",)


def fitted_gaits(source: Path) -> str:
    with TemporaryDirectory() as name:
        writer, tables = StudyWriter(folder := Path(name)), []
        hugadb.adapt(source, writer, cut_up=False)
        writer.finish()
        study = Study.open(folder)
        for trial, labels in pd.DataFrame(writer.truth["activities"]).groupby("trial"):
            if labels["activity"].isin(gaits.GAITS).any() and not labels["is_faulty"].any():
                with suppress(InputError), follow_day(study, trial, folder) as followed:
                    tables.append(gaits.labelled(followed.strides, labels))
    weights = gaits.weights_table(gaits.fit(pd.concat(tables)))
    lines = [
        "# The weight of each cue for each gait. `make refit` writes this file.",
        "# docs/data.md credits hugadb, whose labelled strides they are fitted to.",
    ]
    for gait, row in weights.iterrows():
        # A weight for each degree is small, and needs more decimals.
        cells = (f"{name}: {value:z.{2 + name.endswith('_deg')}f}" for name, value in row.items())
        lines.append(f"{gait}: {{{', '.join(cells)}}}")
    return "\n".join(lines) + "\n"
