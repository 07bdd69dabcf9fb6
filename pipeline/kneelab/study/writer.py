"""Write a study folder, for the simulator and the public sets."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from ruamel.yaml import YAML

from kneelab.study.folder import FORMAT_VERSION


@dataclass
class StudyWriter:
    folder: Path
    participants: list[dict[str, Any]] = field(default_factory=list)
    recordings: list[dict[str, Any]] = field(default_factory=list)
    features: list[dict[str, Any]] = field(default_factory=list)

    def add(self, trial: dict[str, Any], sensor: str, ending: str) -> Path:
        """List a file in recordings.csv, and say where to write it."""
        parts = [trial.get(name) for name in ("visit", "task", "condition", "repeat", "side")]
        stem = "_".join(str(part) for part in [*parts, sensor] if part)
        file = f"{trial['participant']}/{stem}{ending}"
        self.recordings.append({**trial, "sensor": sensor, "file": file})
        (self.folder / file).parent.mkdir(parents=True, exist_ok=True)
        return self.folder / file

    def finish(self, **about: Any) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        for name in ("participants", "recordings", "features"):
            if rows := getattr(self, name):
                table = pd.DataFrame(rows, dtype=object)
                table.to_csv(self.folder / f"{name}.csv", index=False, lineterminator="\n")
        YAML().dump({"format_version": FORMAT_VERSION, **about}, self.folder / "study.yaml")
