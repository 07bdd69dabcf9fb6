"""A study folder: who took part, what was recorded, and where the files are."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from kneelab.errors import InputError, did_you_mean
from kneelab.formats.detect import read_sensor
from kneelab.formats.sound import read_audio
from kneelab.formats.streams import Streams
from kneelab.formats.tables import read_sweeps, read_table
from kneelab.params import read_yaml
from kneelab.signals.audio import Audio
from kneelab.study.sheets import Sheet

FORMAT_VERSION = 1

# What each kind of sensor's files must hold between them.
SENSORS = {
    "thigh": ("acc_m_s2", "gyr_rad_s"),
    "shank": ("acc_m_s2", "gyr_rad_s"),
    "string": ("reading",),
    "knee_reference": ("knee_deg",),
    "foot_reference": ("heel_height_m", "toe_height_m"),
    "force_plate": ("force_n",),
    "skin": (),
    "audio": (),
    "impedance": (),
}
# What bench.csv may list: recordings that test or calibrate a device, and belong to nobody.
BENCH = (
    "orientation",
    "magnetometer_turns",
    "adc_table",
    "force_table",
    "known_loads",
    "fitted_sweeps",
)
_TRIAL = ["participant", "visit", "task", "condition", "repeat", "side"]
_KNOWN = {
    "distance_m": (0.1, 1e6),
    "duration_s": (0.1, 1e6),
    "step_count": (1, 1e6),
    "stride_count": (1, 1e6),
    "speed_m_s": (0.01, 12),
    "standing_flexion_deg": (-30, 60),
}
_PARTICIPANTS = Sheet(
    required=["id"],
    text=["id", "cohort", "note"],
    choices={"sex": {"f": "F", "female": "F", "m": "M", "male": "M", "other": "other"}},
    numbers={
        "age_years": (0, 120),
        "height_m": (0.5, 2.6),
        "mass_kg": (5, 400),
        "leg_length_m": (0.2, 1.5),
        "knee_height_m": (0.1, 0.9),
    },
    aliases={"age": "age_years"},
)
_RECORDINGS = Sheet(
    required=["participant", "task", "sensor", "file"],
    text=["participant", "visit", "task", "condition", "repeat", "file"],
    choices={
        "side": {"l": "left", "left": "left", "r": "right", "right": "right"},
        "sensor": {name: name for name in SENSORS},
    },
    numbers={**_KNOWN, "nominal_hz": (0.001, 1e6)},
    lower_case=["task", "condition"],
)
_FEATURES = Sheet(
    required=["participant"],
    text=["participant", "condition"],
    numbers={
        "stride_length_m": (0.05, 5),
        "gait_speed_m_s": (0.01, 12),
        "cadence_steps_min": (10, 300),
    },
    lower_case=["condition"],
)
_BENCH = Sheet(
    required=["content", "file"],
    text=["name", "file"],
    choices={"content": {name: name for name in BENCH}},
    numbers={},
)


@dataclass(frozen=True)
class Study:
    folder: Path
    title: str
    simulated: bool
    credits: list[str]
    participants: pd.DataFrame  # indexed by id
    recordings: pd.DataFrame  # a row for each file, with the trial that it belongs to
    features: pd.DataFrame  # gait features that came ready-made
    bench: pd.DataFrame

    @classmethod
    def open(cls, folder: Path) -> Self:
        about = _read_about(folder)
        people = _PARTICIPANTS.read(folder / "participants.csv")
        if people.empty:
            raise InputError("participants.csv: it lists nobody.")
        if people["id"].duplicated().any():
            line = people["id"].duplicated().idxmax()
            raise InputError(f"participants.csv: line {line} repeats the id {people['id'][line]}.")
        people["cohort"] = people["cohort"].replace("", "all")
        recordings = _read_rows(folder / "recordings.csv", _RECORDINGS, people["id"])
        recordings["file"] = recordings["file"].str.replace("\\", "/")
        recordings["trial"] = _trial_names(recordings)
        return cls(
            folder,
            str(about.get("title", folder.resolve().name)),
            about.get("simulated") is True,
            [str(credit) for credit in about.get("credits") or []],
            people.set_index("id"),
            recordings,
            _read_rows(folder / "features.csv", _FEATURES, people["id"]),
            _BENCH.read(folder / "bench.csv")
            if (folder / "bench.csv").exists()
            else _BENCH.empty(),
        )

    @cached_property
    def trials(self) -> pd.DataFrame:
        """A row for each leg in each task, with what is known about the person and the walk."""
        trials = self.recordings.groupby("trial", sort=False)[[*_TRIAL, *_KNOWN]].first()
        return trials.join(self.participants.drop(columns="note"), on="participant")

    @cached_property
    def files(self) -> dict[tuple[str, str], list[str]]:
        """By trial and sensor."""
        files: dict[tuple[str, str], list[str]] = {}
        for trial, sensor, file in self.recordings[["trial", "sensor", "file"]].to_numpy():
            files.setdefault((trial, sensor), []).append(file)
        return files

    def trials_with(self, *sensors: str) -> list[str]:
        """Trials that have any of these sensors."""
        return list(dict.fromkeys(trial for trial, sensor in self.files if sensor in sensors))

    def read(self, trial: str, sensor: str) -> Streams:
        if (trial, sensor) not in self.files:
            raise InputError(f"recordings.csv lists no {sensor} file for it.")
        side = self.trials.at[trial, "side"]
        return read_sensor(self.files[trial, sensor], SENSORS[sensor], self.folder, side)

    def _only_file(self, trial: str, sensor: str) -> str:
        first, *others = self.files[trial, sensor]
        if others:
            raise InputError(f"{others[0]}: a second {sensor} file. Give it a repeat of its own.")
        return first

    def audio(self, trial: str) -> Audio:
        return read_audio(self._only_file(trial, "audio"), self.folder)

    def sweeps(self, trial: str) -> pd.DataFrame:
        return read_sweeps(self._only_file(trial, "impedance"), self.folder)

    def bench_files(self, content: str) -> dict[str, str]:
        """By name, which is the file's own if bench.csv gives none."""
        rows = self.bench[self.bench["content"] == content]
        return {
            name or file: file.replace("\\", "/")
            for name, file in rows[["name", "file"]].to_numpy()
        }

    def bench_table(self, content: str, *columns: str) -> pd.DataFrame | None:
        files = self.bench_files(content).values()
        tables = [read_table(file, columns, folder=self.folder) for file in files]
        return pd.concat(tables, ignore_index=True) if tables else None


def _read_about(folder: Path) -> dict[str, Any]:
    if not (folder / "participants.csv").is_file():
        raise InputError(f"{folder} is not a study folder: it has no participants.csv.")
    about = read_yaml(folder / "study.yaml") if (folder / "study.yaml").exists() else {}
    version = about.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            f"study.yaml: format_version is {version!r}, and this kneelab reads {FORMAT_VERSION}. "
            "A newer kneelab may have written it."
        )
    return about


def _read_rows(path: Path, sheet: Sheet, ids: pd.Series) -> pd.DataFrame:
    rows = sheet.read(path) if path.exists() else sheet.empty()
    strangers = rows["participant"][~rows["participant"].isin(ids)]
    for line, stranger in strangers.items():
        advice = did_you_mean(stranger, ids)[:200]
        raise InputError(f"{path.name}: line {line}: '{stranger}' is not a participant. {advice}")
    return rows


def _trial_names(recordings: pd.DataFrame) -> pd.Series:
    parts = recordings[_TRIAL].to_numpy()
    names = pd.Series(["/".join(filter(None, row)) for row in parts], recordings.index, dtype=str)
    disagree = recordings.groupby(names)[[*_TRIAL, *_KNOWN]].nunique().gt(1).stack()
    for trial, column in disagree[disagree].index:
        raise InputError(f"recordings.csv: the rows of {trial} disagree about its {column}.")
    return names
