"""Adapt the public sets into one study folder."""

from pathlib import Path

import pandas as pd

from kneelab.datasets import (
    broad,
    camargo,
    fan,
    fukuchi,
    hugadb,
    kneepad,
    kuopio,
    minhas,
    moissenet,
    nhanes,
    pearl,
    pipino,
    stretch,
    sy,
    tan,
    vag,
)
from kneelab.datasets.credits import CREDITS
from kneelab.datasets.download import manifest
from kneelab.study.layout import ORIGINS
from kneelab.study.writer import StudyWriter


def _origins(source: Path, study: StudyWriter) -> pd.DataFrame:
    """A row for each upstream file and each file made from it. One that fed a sheet has no such file."""
    made = pd.DataFrame(
        {"file": file, "upstream": path.relative_to(source).as_posix()}
        for file, paths in study.origins.items()
        for path in paths
    )
    pinned = pd.DataFrame(manifest()).rename(columns={"file": "upstream", "url": "address"})
    return pinned.merge(made, how="left")[["file", "upstream", "address", "sha256"]]


def write_study(source: Path, folder: Path, truth_folder: Path) -> None:
    """What the sets say of their own faults and mountings goes to `truth_folder`, for scoring."""
    study = StudyWriter(folder)
    for dataset in (
        pearl,
        camargo,
        tan,
        sy,
        kuopio,
        fan,
        pipino,
        kneepad,
        hugadb,
        stretch,
        fukuchi,
        broad,
        vag,
        nhanes,
        moissenet,
        minhas,
    ):
        dataset.adapt(source, study)
    study.finish(
        title="Public study",
        credits=[f"{name}: {to}" for name, to in CREDITS.items()],
        retest=["1", "2"],
        control_group="young",
    )
    _origins(source, study).to_csv(folder / ORIGINS, sep="\t", index=False, lineterminator="\n")
    study.write_truth(truth_folder)
