"""Where a study's pipeline, data and report live in the project."""

import hashlib
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from kneelab.errors import InputError
from kneelab.params import read_yaml

# The addresses and checksums of the files that a study's own were made from.
ORIGINS = "origins.tsv"
REPORT_STAGE = "99_report"
DEFAULT_STUDY = "simulated"
BUILT_IN = (DEFAULT_STUDY, "public")
ELSEWHERE = "KNEELAB_OUTPUTS"
CHOSEN = "KNEELAB_STUDY"  # by `kneelab lab`


def digest(content: bytes | Path) -> str:
    """Empty for a file that does not exist."""
    if isinstance(content, Path):
        return digest(content.read_bytes()) if content.is_file() else ""
    return hashlib.sha256(content).hexdigest()[:32]


def is_project(folder: Path) -> bool:
    return (folder / "dvc.yaml").is_file() and (folder / "notebooks").is_dir()


def nearest_root() -> Path | None:
    return next(filter(is_project, (Path.cwd(), *Path.cwd().parents)), None)


def find_root() -> Path:
    if (root := nearest_root()) is None:
        raise InputError("there is no study here. `kneelab init` or `kneelab run` starts one.")
    return root


def own_study(root: Path) -> str:
    """The study of the project's own dvc.yaml."""
    try:
        return str(read_yaml(root / "dvc.yaml")["vars"][0]["study"])
    except (KeyError, IndexError, TypeError) as error:
        raise InputError("dvc.yaml: its vars must name the study and its folder.") from error


@dataclass(frozen=True)
class Layout:
    root: Path
    study: str

    @classmethod
    def find(cls, study: str) -> Self:
        return cls(find_root(), study)

    @cached_property
    def pipeline_file(self) -> Path:
        """Each study has a pipeline and a lock of its own, so that none disturbs another."""
        if self.study == own_study(self.root):
            return self.root / "dvc.yaml"
        return self.root / "studies" / self.study / "dvc.yaml"

    @cached_property
    def pipeline(self) -> dict[str, Any]:
        if not self.pipeline_file.is_file():
            raise InputError(f"There is no study '{self.study}' yet. `kneelab run` starts one.")
        return read_yaml(self.pipeline_file)

    @property
    def is_built_in(self) -> bool:
        return self.study in BUILT_IN

    @property
    def folder(self) -> Path:
        """The study folder, with its raw files."""
        return self.root / self.pipeline["vars"][0]["folder"].replace("\\${", "${")

    @cached_property
    def outputs(self) -> Path:
        """`kneelab verify` sends a second run's results elsewhere."""
        return Path(os.environ.get(ELSEWHERE) or self.root)

    @property
    def data(self) -> Path:
        return self.outputs / "data" / self.study

    @property
    def chapters(self) -> list[Path]:
        """Their folders. One that a renamed or removed stage has left behind is not among them."""
        return [self.data / "chapters" / stage for stage in sorted(self.pipeline["stages"])]

    @property
    def truth(self) -> Path:
        return self.root / "data" / self.study / "truth"

    @property
    def downloads(self) -> Path:
        return self.root / "data" / "public" / "downloads"

    @property
    def report(self) -> Path:
        return self.outputs / "reports" / self.study

    @property
    def front_page(self) -> Path:
        return self.report / "index.html"

    @property
    def has_report(self) -> bool:
        return self.front_page.is_file()

    def notebook(self, stage: str) -> Path:
        return self.root / "notebooks" / f"{stage}.ipynb"
