"""Adapt the public sets into one study folder."""

from pathlib import Path

from kneelab.datasets import broad, camargo, fukuchi, nhanes, pearl, stretch, vag
from kneelab.datasets.credits import CREDITS
from kneelab.study.writer import StudyWriter


def write_study(source: Path, folder: Path) -> None:
    study = StudyWriter(folder)
    for dataset in (pearl, camargo, stretch, fukuchi, broad, vag, nhanes):
        dataset.adapt(source, study)
    study.finish(title="Public study", credits=[f"{name}: {to}" for name, to in CREDITS.items()])
