"""Write a study folder, for the simulator and the public sets."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from ruamel.yaml import YAML

from kneelab.signals.series import Array
from kneelab.study.folder import Study, trial_name
from kneelab.study.schema import FORMAT_VERSION, TRIAL

Truth = dict[str, list[dict[str, Any]]]  # rows, by the name of their table
_BENDING_HZ = 25.0


def _parts(trial: dict[str, Any]) -> list[Any]:
    return [trial.get(name) for name in (*TRIAL, "placement")]


def _key(trial: dict[str, Any]) -> str:
    return trial_name(_parts(trial))


@dataclass
class StudyWriter:
    folder: Path
    participants: list[dict[str, Any]] = field(default_factory=list)
    recordings: list[dict[str, Any]] = field(default_factory=list)
    features: list[dict[str, Any]] = field(default_factory=list)
    bench: list[dict[str, Any]] = field(default_factory=list)
    truth: Truth = field(default_factory=lambda: defaultdict(list))
    origins: dict[str, tuple[Path, ...]] = field(default_factory=dict)  # by the file made from them
    _sources: tuple[Path, ...] = ()

    def made_from(self, *paths: Path) -> None:
        """Name the upstream files behind those that are added from now on."""
        self._sources = paths

    def add(
        self, trial: dict[str, Any], sensor: str, ending: str, nominal_hz: float | None = None
    ) -> Path:
        """List a file in recordings.csv, and say where to write it."""
        stem = "_".join(str(part) for part in [*_parts(trial)[1:], sensor] if part)
        file = f"{trial['participant']}/{stem}{ending}"
        self.recordings.append({**trial, "sensor": sensor, "file": file, "nominal_hz": nominal_hz})
        return self._path(file)

    def add_to_bench(self, name: str, content: str) -> Path:
        file = f"bench/{name.replace(' ', '_')}_{content}.csv"
        self.bench.append({"name": name, "content": content, "file": file})
        return self._path(file)

    def know_fault(self, trial: dict[str, Any], fault: str) -> None:
        self.truth["faults"].append({"trial": _key(trial), "fault": fault})

    def know_bending(
        self, trial: dict[str, Any], time_s: Array, flexion_deg: Array, evidence: str
    ) -> None:
        """How the knee moved, by the `simulator` or by the sensors' known `mounting`."""
        even_s = np.arange(time_s[0], time_s[-1], 1 / _BENDING_HZ)
        named = {"trial": _key(trial), "evidence": evidence}
        self.truth["bending"] += [
            {**named, "time_s": now_s, "flexion_deg": round(deg, 2)}
            for now_s, deg in zip(even_s, np.interp(even_s, time_s, flexion_deg), strict=True)
        ]

    def know_footfalls(self, trial: dict[str, Any], strides: pd.DataFrame, evidence: str) -> None:
        """Each stride's `start_s`, `end_s` and `length_m`, by `markers` or by a `foot IMU`."""
        named = {"trial": _key(trial), "evidence": evidence}
        self.truth["footfalls"] += [named | row for row in strides.to_dict("records")]

    def know_activities(self, trial: dict[str, Any], spans: pd.DataFrame) -> None:
        """Rows of `start_s`, `end_s` and `activity`."""
        self.truth["activities"] += [
            {"trial": _key(trial)} | row for row in spans.to_dict("records")
        ]

    def write_truth(self, folder: Path) -> None:
        """After `finish`, and outside the study folder, where only scoring reads it."""
        folder.mkdir(parents=True, exist_ok=True)
        trials = Study.open(self.folder).trials.to_dict("index")
        names = {_key(known): name for name, known in trials.items()}
        for name, rows in self.truth.items():
            if len(table := pd.DataFrame(rows)):
                if "trial" in table:
                    table["trial"] = table["trial"].map(lambda key: names.get(key, key))
                path = folder / f"{name}.csv"
                table.to_csv(path, index=False, float_format="%.6g", lineterminator="\n")

    def _path(self, file: str) -> Path:
        self.origins[file] = self._sources
        (self.folder / file).parent.mkdir(parents=True, exist_ok=True)
        return self.folder / file

    def finish(self, **about: Any) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        for name in ("participants", "recordings", "features", "bench"):
            if rows := getattr(self, name):
                table = pd.DataFrame(rows, dtype=object)
                table.to_csv(self.folder / f"{name}.csv", index=False, lineterminator="\n")
        YAML().dump({"format_version": FORMAT_VERSION, **about}, self.folder / "study.yaml")
