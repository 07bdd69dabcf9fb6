"""Write a study folder, for the simulator and the public sets."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from ruamel.yaml import YAML

from kneelab.study.schema import FORMAT_VERSION


@dataclass
class StudyWriter:
    folder: Path
    participants: list[dict[str, Any]] = field(default_factory=list)
    recordings: list[dict[str, Any]] = field(default_factory=list)
    features: list[dict[str, Any]] = field(default_factory=list)
    bench: list[dict[str, Any]] = field(default_factory=list)

    def add(
        self, trial: dict[str, Any], sensor: str, ending: str, nominal_hz: float | None = None
    ) -> Path:
        """List a file in recordings.csv, and say where to write it."""
        parts = [trial.get(name) for name in ("visit", "task", "condition", "repeat", "side")]
        stem = "_".join(str(part) for part in [*parts, sensor] if part)
        file = f"{trial['participant']}/{stem}{ending}"
        self.recordings.append({**trial, "sensor": sensor, "file": file, "nominal_hz": nominal_hz})
        return self._path(file)

    def add_to_bench(self, name: str, content: str) -> Path:
        file = f"bench/{name.replace(' ', '_')}_{content}.csv"
        self.bench.append({"name": name, "content": content, "file": file})
        return self._path(file)

    def _path(self, file: str) -> Path:
        (self.folder / file).parent.mkdir(parents=True, exist_ok=True)
        return self.folder / file

    def finish(self, **about: Any) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        for name in ("participants", "recordings", "features", "bench"):
            if rows := getattr(self, name):
                table = pd.DataFrame(rows, dtype=object)
                table.to_csv(self.folder / f"{name}.csv", index=False, lineterminator="\n")
        YAML().dump({"format_version": FORMAT_VERSION, **about}, self.folder / "study.yaml")
