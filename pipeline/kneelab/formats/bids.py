"""Motion-BIDS: a table without a header, described by the two files beside it."""

import csv
import json
from pathlib import Path
from typing import Any

from kneelab.errors import InputError, naming
from kneelab.formats.decode import utf8
from kneelab.formats.text import Text

ENDING = "_motion.tsv"
OUR_KEY = "KneelabTrial"
_TYPES = {"ACCEL": "acc", "GYRO": "gyr", "MAGN": "mag"}


def _beside(path: Path, ending: str) -> Path:
    """BIDS lets a description stand higher up, with fewer parts in its name."""
    parts = set(path.name.split("_")[:-1])
    for folder in path.resolve().parents[:4]:
        fitting = [
            other for other in folder.glob(f"*{ending}") if set(other.name.split("_")[:-1]) <= parts
        ]
        if fitting:
            return max(fitting, key=lambda other: len(other.name))
    raise InputError(f"the *{ending} that describes it is missing.")


def sidecar(path: Path) -> dict[str, Any]:
    with naming((file := _beside(path, "_motion.json")).name):
        try:
            return dict(json.loads(utf8(file)))
        except (ValueError, TypeError, RecursionError) as error:
            raise InputError("it is not valid JSON.") from error


def channel_names(path: Path) -> list[str]:
    """Each channel under the name that a plain table would give it."""
    with naming((file := _beside(path, "_channels.tsv")).name):
        try:
            rows = list(
                csv.DictReader(utf8(file).decode().splitlines(), delimiter="\t", restval="")
            )
        except csv.Error as error:
            raise InputError("it is no table.") from error
        if not rows or not {"name", "type", "component", "tracked_point", "units"} <= set(rows[0]):
            raise InputError("it needs the columns name, component, type, tracked_point and units.")
    names = []
    for number, row in enumerate(rows):
        point, unit = row["tracked_point"].replace("n/a", ""), row["units"].replace("n/a", "")
        unit = f" ({unit})" if unit else ""
        if row["type"] in _TYPES:
            names.append(f"{point} {_TYPES[row['type']]} {row['component']}{unit}")
        elif (
            row["type"] == "JNTANG"
            and "knee" in (point + row["name"]).lower()
            and row["component"] in ("x", "n/a")
        ):
            names.append(f"{point} knee angle{unit}")
        else:
            names.append(
                f"time{unit}"
                if row["type"] == "LATENCY" and not any(n.startswith("time") for n in names)
                else f"other{number}"
            )
    return names


def as_text(path: Path) -> tuple[Text, float]:
    """The table with a header put on, and its stated rate."""
    about = sidecar(path)
    rates = (about.get(key) for key in ("SamplingFrequencyEffective", "SamplingFrequency"))
    rate_hz = next(
        (rate for rate in rates if isinstance(rate, int | float) and 0 < rate < 1e6), float("nan")
    )
    return Text("\t".join(channel_names(path)).encode() + b"\n" + utf8(path)), float(rate_hz)
