"""Motion-BIDS: a table without a header, described by the two files beside it."""

import csv
import json
import os
import re
from pathlib import Path
from typing import Any

import pandas as pd

from kneelab.errors import InputError, naming
from kneelab.formats.cells import to_seconds
from kneelab.formats.decode import utf8
from kneelab.formats.names import side_named, tidy, words
from kneelab.formats.text import Text

ENDING = "_motion.tsv"
OUR_KEY = "KneelabTrial"
_NO_DATE = pd.Timestamp("1900-01-01", tz="UTC")
_TYPES = {"ACCEL": "acc", "GYRO": "gyr", "ANGVEL": "gyr", "MAGN": "mag"}


def _beside(path: Path, ending: str) -> list[Path]:
    """BIDS lets a description stand higher up, with fewer parts in its name. The nearest comes last.

    A link's own folder counts, and not that of its target: DataLad keeps every file as one.
    """
    parts, found = set(path.name.split("_")[:-1]), list[Path]()
    for folder in Path(os.path.abspath(path)).parents[:4]:  # noqa: PTH100
        fitting = [
            other for other in folder.glob(f"*{ending}") if set(other.name.split("_")[:-1]) <= parts
        ]
        found = sorted(fitting, key=lambda other: len(other.name)) + found
        if (folder / "dataset_description.json").exists():
            break
    return found


def descriptions(path: Path) -> list[Path]:
    """Every file that bears on how this one is read."""
    if not path.name.endswith(ENDING):
        return []
    return [*_beside(path, "motion.json"), *_beside(path, "channels.tsv")[-1:], *_scans(path)]


def _needed(path: Path, ending: str) -> list[Path]:
    if not (found := _beside(path, ending)):
        raise InputError(f"the *_{ending} that describes it is missing.")
    return found


def _scans(path: Path) -> list[Path]:
    return _beside(path, "_scans.tsv")[-1:]


def _rows(file: Path) -> list[dict[str, str]]:
    try:
        return list(csv.DictReader(utf8(file).decode().splitlines(), delimiter="\t", restval=""))
    except csv.Error as error:
        raise InputError("it is no table.") from error


def sidecar(path: Path) -> dict[str, Any]:
    """Each key is inherited, unless a nearer file has it too."""
    about: dict[str, Any] = {}
    for file in _needed(path, "motion.json"):
        with naming(file.name):
            text = utf8(file)
            try:
                about |= dict(json.loads(text))
            except (ValueError, TypeError, RecursionError) as error:
                raise InputError("it is not valid JSON.") from error
    return about


def onset_s(path: Path) -> float:
    """When the first sample was taken, which puts separate tracking systems on one clock."""
    for file in _scans(path):
        with naming(file.name):
            rows = [row for row in _rows(file) if Path(row.get("filename") or "").name == path.name]
        for seconds in to_seconds(pd.Series([row.get("acq_time") for row in rows]))[0].dropna():
            return round(seconds if seconds > 0 else seconds - _NO_DATE.timestamp(), 6)
    return 0.0


def acq_time(first_s: float, is_date: bool) -> str:
    """BIDS needs a date, and keeps the early 1900s for those that are not real."""
    start = pd.Timestamp(0, tz="UTC") if is_date else _NO_DATE
    return f"{start + pd.Timedelta(microseconds=round(1e6 * first_s)):%Y-%m-%dT%H:%M:%S.%f}Z"


def channel_names(path: Path) -> list[str]:
    """Each channel under the name that a plain table would give it."""
    with naming((file := _needed(path, "channels.tsv")[-1]).name):
        rows = _rows(file)
        if not rows or not {"name", "type", "component", "tracked_point", "units"} <= set(rows[0]):
            raise InputError("it needs the columns name, component, type, tracked_point and units.")
    names = []
    for number, row in enumerate(rows):
        point, unit = row["tracked_point"].replace("n/a", ""), row["units"].replace("n/a", "")
        unit = f" ({unit})" if unit else ""
        if row["type"] in _TYPES:
            names.append(f"{point} {_TYPES[row['type']]} {row['component']}{unit}")
        elif row["type"] == "ORNT":
            part = row["component"] if "quat" in row["component"] else f"other{number}"
            names.append(f"{point} {part}")
        elif row["type"] == "JNTANG" and "knee" in (point + row["name"]).lower():
            side = side_named(words(tidy(point))[0]) or side_named(words(tidy(row["name"]))[0])
            is_other = re.search("duction|rot|var[ou]|valg", row["name"].lower())
            axis = row["component"].replace("n/a", "")
            names.append(f"other{number}" if is_other else f"{side} knee angle {axis}{unit}")
        elif row["type"] == "LATENCY" and not any(name.startswith("time") for name in names):
            names.append(f"time{unit or ' (s)'}")
        else:
            names.append(f"other{number}")
    return names


def as_text(path: Path) -> tuple[Text, float]:
    """The table with a header put on, and its stated rate."""
    about = sidecar(path)
    rates = (about.get(key) for key in ("SamplingFrequencyEffective", "SamplingFrequency"))
    rate_hz = next(
        (rate for rate in rates if isinstance(rate, int | float) and 0 < rate < 1e6), float("nan")
    )
    names, body = channel_names(path), utf8(path)
    # LATENCY is optional, and a channel of it may be left empty.
    rows = [row.split(b"\t") for row in body[:100_000].splitlines()[:-1]]
    for place, name in enumerate(names):
        if name.startswith("time") and len({b"".join(row[place : place + 1]) for row in rows}) == 1:
            names[place] = "other"
    return Text("\t".join(names).encode() + b"\n" + body), float(rate_hz)
