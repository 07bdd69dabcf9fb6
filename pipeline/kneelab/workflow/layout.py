"""Where a study's pipeline, data and report live in the project."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from kneelab.errors import InputError
from kneelab.params import read_yaml

DEFAULT_STUDY = "simulated"


def find_root() -> Path:
    here = Path.cwd()
    for folder in (here, *here.parents):
        if (folder / "dvc.yaml").is_file() and (folder / "notebooks").is_dir():
            return folder
    raise InputError("Run this inside a kneelab checkout: no dvc.yaml with notebooks was found.")


@dataclass(frozen=True)
class Layout:
    root: Path
    study: str

    @classmethod
    def find(cls, study: str) -> Self:
        return cls(find_root(), study)

    @property
    def pipeline_file(self) -> Path:
        """Each study has a pipeline and a lock of its own, so that none disturbs another."""
        if self.study == DEFAULT_STUDY:
            return self.root / "dvc.yaml"
        return self.root / "studies" / self.study / "dvc.yaml"

    @cached_property
    def pipeline(self) -> dict[str, Any]:
        if not self.pipeline_file.is_file():
            raise InputError(f"There is no study '{self.study}' yet. `kneelab run` starts one.")
        return read_yaml(self.pipeline_file)

    @property
    def folder(self) -> Path:
        """The study folder, with its raw files."""
        return self.root / self.pipeline["vars"][0]["folder"]

    @property
    def data(self) -> Path:
        return self.root / "data" / self.study

    @property
    def downloads(self) -> Path:
        return self.root / "data" / "public" / "downloads"

    @property
    def report(self) -> Path:
        return self.root / "reports" / self.study

    def notebook(self, stage: str) -> Path:
        return self.root / "notebooks" / f"{stage}.ipynb"
