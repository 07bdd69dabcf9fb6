"""A notebook's link to the pipeline: its parameters, its inputs and its outputs."""

import hashlib
import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pandas as pd

from kneelab.errors import InputError
from kneelab.params import read_yaml, validate
from kneelab.workflow.chapter import Chapter
from kneelab.workflow.layout import Layout


def _merged(values: Any, changes: Any) -> Any:
    if not (isinstance(values, dict) and isinstance(changes, dict)):
        return changes
    return values | {name: _merged(values.get(name), change) for name, change in changes.items()}


class Stage(Chapter):
    """Each keyword names a section of params.yaml, and gives changes to it.

    A notebook run by hand reads the pipeline's results, but writes only to a scratch folder.
    """

    def __init__(
        self,
        name: str,
        study: str,
        by_hand: bool,
        simulated: bool | None = None,
        **changes: dict[str, Any],
    ) -> None:
        self.layout = Layout.find(study)
        self.output = self.layout.data / "scratch" if by_hand else self.layout.data
        params = validate(
            _merged(read_yaml(self.layout.root / "params.yaml"), changes), "parameters"
        )
        # Only the declared sections, because those are all that DVC watches for this stage.
        self.params = SimpleNamespace(**{section: getattr(params, section) for section in changes})
        if simulated is None:
            simulated = bool(self.load("about", "study")["simulated"].item())
        super().__init__(self.output / "chapters" / name, simulated)

    @staticmethod
    def _file(data: Path, kind: str, name: str) -> Path:
        """The hash keeps apart names that differ only in case, or in what a file name cannot hold."""
        plain = re.sub(r"[^a-z0-9_]+", "-", name.lower())[:80]
        tag = "" if plain == name else "-" + hashlib.sha256(name.encode()).hexdigest()[:10]
        return data / "derived" / kind / f"{plain}{tag}.parquet"

    def save(self, kind: str, name: str, table: pd.DataFrame) -> None:
        path = self._file(self.output, kind, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        table.to_parquet(path)

    def load(self, kind: str, name: str) -> pd.DataFrame:
        """An earlier stage's table, which is empty if that stage had nothing to work on."""
        path = self._file(self.layout.data, kind, name)
        if not path.parent.is_dir():
            study = self.layout.study
            raise InputError(f"The study '{study}' has no results yet. Start with `kneelab run`.")
        return pd.read_parquet(path) if path.is_file() else pd.DataFrame()

    def truth(self, name: str) -> pd.DataFrame:
        """What the simulator put in, for scoring only. Empty for real people."""
        path = self.layout.data / "truth" / f"{name}.csv"
        return pd.read_csv(path, dtype={"visit": str}) if path.is_file() else pd.DataFrame()
