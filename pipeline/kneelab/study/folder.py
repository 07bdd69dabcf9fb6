"""A study folder: who took part, what was recorded, and where the files are."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from kneelab.errors import InputError, did_you_mean
from kneelab.formats.detect import read_sensor
from kneelab.formats.sound import read_audio
from kneelab.formats.streams import Hints, Streams
from kneelab.formats.tables import read_sweeps, read_table
from kneelab.params import read_yaml
from kneelab.signals.audio import Audio
from kneelab.study import schema
from kneelab.study.schema import KNOWN, SENSORS, TRIAL
from kneelab.study.sheets import Sheet

_SHEETS = ("participants", "recordings", "features", "bench")
_IMUS = ("thigh", "shank")


@dataclass(frozen=True)
class Study:
    folder: Path
    title: str
    simulated: bool
    credits: list[str]
    columns: dict[str, str]  # the column map
    sheets: dict[str, Path]
    participants: pd.DataFrame  # indexed by id
    recordings: pd.DataFrame  # a row for each file, with the trial that it belongs to
    features: pd.DataFrame  # gait features that came ready-made
    bench: pd.DataFrame
    # These two make the design. They stay out of the rest, so that a change there redoes no signal.
    about: dict[str, Any]  # study.yaml
    own_columns: dict[str, pd.DataFrame]  # of the participants and the recordings, as text

    @classmethod
    def open(cls, folder: Path) -> Self:
        study, problems = cls.survey(folder)
        if problems:
            raise InputError("\n".join(problems))
        return study

    @classmethod
    def survey(cls, folder: Path) -> tuple[Self, list[str]]:
        """As much of the study as is sound, and every mistake in its sheets."""
        about = read_about(folder)
        problems: list[str] = []
        sheets = find_sheets(folder, about)
        if "participants" not in sheets:
            raise InputError(
                f"{folder} is not a study folder: it has no participants.csv. `kneelab init` starts one."
            )

        own = {}

        def rows(name: str, sheet: Sheet) -> pd.DataFrame:
            table = sheet.read(sheets[name], problems) if name in sheets else sheet.empty()
            own[name], table = table.drop(columns=sheet.columns), table[sheet.columns]
            if "participant" in table and len(table) and len(people):
                table = _of_known_people(table, people["id"], sheets[name].name, problems)
            return table

        people = _people(
            rows("participants", schema.PARTICIPANTS), sheets["participants"].name, problems
        )
        recordings = rows("recordings", schema.RECORDINGS)
        recordings["file"] = recordings["file"].str.replace("\\", "/")
        recordings = _in_trials(recordings, problems)
        return cls(
            folder,
            str(about.get("title", folder.resolve().name)),
            about.get("simulated") is True,
            [str(credit) for credit in about.get("credits") or []],
            {str(theirs): str(ours) for theirs, ours in (about.get("columns") or {}).items()},
            sheets,
            people.set_index("id"),
            recordings,
            rows("features", schema.FEATURES),
            rows("bench", schema.BENCH),
            about,
            {
                "participants": own["participants"].loc[people.index].set_index(people["id"]),
                "recordings": own["recordings"].loc[recordings.index],
            },
        ), problems

    @cached_property
    def trials(self) -> pd.DataFrame:
        """A row for each leg in each task, with what is known about the person and the walk.

        A `second_pair` recorded the same movement as an earlier row, so it is no further evidence.
        """
        columns = [*TRIAL, "placement", *KNOWN]
        trials = self.recordings.groupby("trial", sort=False)[columns].first()
        worn = trials[trials.index.isin([trial for trial, sensor in self.files if sensor in _IMUS])]
        trials["second_pair"] = trials.index.isin(worn.index[worn.duplicated(TRIAL)])
        return trials.join(self.participants.drop(columns="note"), on="participant")

    @cached_property
    def files(self) -> dict[tuple[str, str], list[str]]:
        """By trial and sensor."""
        files: dict[tuple[str, str], list[str]] = {}
        for trial, sensor, file in self.recordings[["trial", "sensor", "file"]].to_numpy():
            files.setdefault((trial, sensor), []).append(file)
        return files

    @cached_property
    def days(self) -> list[str]:
        """The trials with IMUs and the task `daily`."""
        is_daily = self.recordings["task"].str.strip() == "daily"
        return [
            *self.recordings["trial"][is_daily & self.recordings["sensor"].isin(_IMUS)].unique()
        ]

    @cached_property
    def in_blocks(self) -> set[str]:
        """The days that are never held in memory whole, since no other sensor needs their angle."""
        return set(self.days) - {trial for trial, sensor in self.files if sensor not in _IMUS}

    def trials_with(self, *sensors: str) -> list[str]:
        """Trials that have any of these sensors, but for those that are only read `in_blocks`."""
        having = (trial for trial, sensor in self.files if sensor in sensors)
        return [trial for trial in dict.fromkeys(having) if trial not in self.in_blocks]

    @cached_property
    def _facts(self) -> dict[tuple[str, str], tuple[float, str]]:
        rows = self.recordings[["trial", "sensor", "nominal_hz", "side"]].to_numpy()
        return {(trial, sensor): (rate_hz, side) for trial, sensor, rate_hz, side in rows}

    def hints(self, trial: str, sensor: str) -> Hints:
        rate_hz, side = self._facts[trial, sensor]
        return Hints(self.columns, rate_hz, sensor, side)

    def read(self, trial: str, sensor: str) -> Streams:
        if (trial, sensor) not in self.files:
            raise InputError(f"recordings.csv lists no {sensor} file for it. Add a row for it.")
        return read_sensor(
            self.files[trial, sensor], SENSORS[sensor], self.folder, self.hints(trial, sensor)
        )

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


def read_about(folder: Path) -> dict[str, Any]:
    about = read_yaml(folder / "study.yaml") if (folder / "study.yaml").exists() else {}
    version = about.get("format_version", schema.FORMAT_VERSION)
    if version != schema.FORMAT_VERSION:
        raise InputError(
            f"study.yaml: format_version is {version!r}, and this kneelab reads {schema.FORMAT_VERSION}. "
            "A newer kneelab may have written it."
        )
    for name, kind, form in (
        ("columns", dict, "lines of 'theirs: ours'"),
        ("credits", list, "a list"),
    ):
        if not isinstance(about.get(name) or kind(), kind):
            raise InputError(f"study.yaml: {name} should be {form}.")
    return about


def find_sheets(folder: Path, about: dict[str, Any]) -> dict[str, Path]:
    """Each sheet is named in study.yaml, or is a table of its own name."""
    files = {path.name.lower(): path for path in folder.iterdir()} if folder.is_dir() else {}
    sheets = {}
    for name in _SHEETS:
        found = [
            files[name + ending] for ending in (".csv", ".xlsx", ".tsv") if name + ending in files
        ]
        if len(found) > 1 and name not in about:
            raise InputError(f"{found[0].name} and {found[1].name} both exist. Delete one.")
        if name in about or found:
            sheets[name] = folder / str(about[name]) if name in about else found[0]
    return sheets


def _people(people: pd.DataFrame, file: str, problems: list[str]) -> pd.DataFrame:
    if len(people) > schema.MOST_PARTICIPANTS:
        raise InputError(
            f"{file}: {len(people):,} participants, and {schema.MOST_PARTICIPANTS:,} is the limit."
        )
    if people.empty and not problems:
        problems.append(f"{file}: it lists nobody. Add a row for each participant.")
    repeated = people["id"].duplicated()
    problems += [
        f"{file}: line {line} repeats the id {name}. Give each person one row."
        for line, name in people["id"][repeated].items()
    ]
    return people[~repeated].assign(cohort=people["cohort"].replace("", "all"))


def loosely(name: str) -> str:
    """A spreadsheet drops leading zeros, and people forget capitals."""
    return name.casefold().lstrip("0")


def _of_known_people(
    rows: pd.DataFrame, ids: pd.Series, file: str, problems: list[str]
) -> pd.DataFrame:
    loose = ids.map(loosely)
    meant = dict(
        zip(loose[~loose.duplicated(keep=False)], ids[~loose.duplicated(keep=False)], strict=True)
    )
    named = rows["participant"].where(
        rows["participant"].isin(ids), rows["participant"].map(loosely).map(meant)
    )
    for number, (line, stranger) in enumerate(rows["participant"][named.isna()].items()):
        advice = (
            did_you_mean(stranger, ids)[:200] if number < 20 else "Add them to the participants."
        )
        problems.append(f"{file}: line {line}: '{stranger}' is not a participant. {advice}")
    return rows.assign(participant=named.astype(str))[named.notna()]


def trial_name(parts: Iterable[object]) -> str:
    return "/".join(str(part) for part in parts if part)


def _in_trials(recordings: pd.DataFrame, problems: list[str]) -> pd.DataFrame:
    """Each row gets its `trial`, and that trial's `placement`.

    Placements tell trials apart only where one sensor is listed under two of them. So a sheet that
    has a `placement` of its own for the thigh, and another for the shank, keeps its trials whole.
    """
    names = pd.Series(map(trial_name, recordings[TRIAL].to_numpy()), recordings.index, dtype=str)
    placement = recordings["placement"]
    if (placement != "").any():
        kinds = placement.groupby([names, recordings["sensor"]]).transform("nunique")
        names = names.mask(
            names.isin(names[kinds > 1]) & (placement != ""), names + "/" + placement
        )
        worn = placement[recordings["sensor"].isin(_IMUS) & (placement != "")]
        labels = worn.groupby(names).agg(lambda own: " + ".join(sorted(set(own))))
        placement = names.map(labels).fillna(placement).astype(str)
    disagree = recordings.groupby(names)[[*TRIAL, *KNOWN]].nunique().gt(1).stack()
    problems += [
        f"recordings.csv: line {names.index[names == trial][0]}: the rows of {trial} disagree about its {column}. "
        "Make them agree, or give them different repeats."
        for trial, column in disagree[disagree].index
    ]
    return recordings.assign(trial=names, placement=placement)
