"""An IMU's columns: what each name says, and which of a file's sensors is meant."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats.names import bare, segment_named, side_named, words
from kneelab.formats.streams import (
    GRAVITY_REMOVED,
    TRIADS,
    UNCALIBRATED,
    Hints,
    Streams,
    noted,
    stream,
)
from kneelab.signals.gravity import gravity_m_s2

_KINDS = {
    "acc_m_s2": ("acc(?:el(?:eration|erometer)?)?", "a"),
    "gyr_rad_s": (
        "gyr(?:o(?:scope)?)?|ang(?:ular)? ?(?:vel(?:ocity)?|rate|speed)|rotation ?rate|omega",
        "(?:[gw]|as)",
    ),
    "mag_ut": ("mag(?:n|netometer|netic field)?", "(?:m|^h)"),
}
_PATTERNS = {
    quantity: re.compile(
        rf"(?:{long})(?P<n> ?\d*| sensor| wr| ln) ?(?P<a>[xyz])(?=\d*\b)|\b{short} ?(?P<b>[xyz])(?=\d*\b)"
        rf"|\b(?P<c>[xyz]) ?(?:{long})\b"
    )
    for quantity, (long, short) in _KINDS.items()
}
_COUNTS = {"counts", "count", "raw", "lsb", "adc", "nounits"}
_NOT_THE_SIGNAL = re.compile(r"free|user|gravity|uncal|earth|global|bias|angular|\blin(ear)?\b")
# The wide-range accelerometer is preferred: the low-noise one clips at 2 g, below a heel strike.
_LOW_NOISE = re.compile(r"\bln\b")
_WITHOUT_GRAVITY = re.compile("free|user|lin")
_MOST_LISTED = 6


class Column(NamedTuple):
    quantity: str
    axis: str
    unit: str
    owner: str


Chosen = dict[str, dict[str, Column]]  # by quantity, its columns in the order of their axes


def classify(name: str) -> Column | None:
    text, unit = words(name)
    for quantity, pattern in _PATTERNS.items():
        if found := pattern.search(text):
            parts = text[: found.start()], found["n"] or "", text[found.end() :]
            owner = " ".join(" ".join(parts).split())
            return Column(quantity, found["a"] or found["b"] or found["c"], unit, owner)
    return None


def choose(owners: Iterable[str], hints: Hints, given: Collection[str] = ()) -> list[str]:
    """Of the sensors in one file, those that could be the one that is asked for."""
    owners = list(owners)
    for unwanted in (_NOT_THE_SIGNAL, _LOW_NOISE):
        owners = [owner for owner in owners if not unwanted.search(owner)] or owners
    owners = [
        owner for owner in owners if owner in given and segment_named(owner) in ("", hints.sensor)
    ] or owners
    if len(owners) > 1 and hints.sensor:
        own = [owner for owner in owners if segment_named(owner) == hints.sensor]
        if not own:
            return owners
        owners = own
    return [owner for owner in owners if hints.side and side_named(owner) == hints.side] or owners


def several(owners: list[str], hints: Hints) -> InputError:
    listed = ", ".join(owners[:_MOST_LISTED]) + ", …" * (len(owners) > _MOST_LISTED)
    if set(map(side_named, owners)) == {"left", "right"} and not hints.side:
        return InputError(f"it holds several sensors ({listed}). Give a side.")
    return InputError(
        f"it holds several sensors ({listed}). Say which is the {hints.sensor}'s in the column "
        f"map, as in --column '{owners[0] or 'NAME'}={hints.sensor}'."
    )


def of_one_sensor(
    columns: Mapping[str, Column], hints: Hints, mapped: Collection[str] = ()
) -> Chosen:
    """With no sensor asked for, the first."""
    found: dict[str, dict[str, dict[str, Column]]] = defaultdict(lambda: defaultdict(dict))
    for name, column in columns.items():
        found[column.quantity][column.owner][name] = column
    chosen = {}
    for quantity, by_owner in found.items():
        given = [owner for owner, own in by_owner.items() if set(own) <= set(mapped)]
        owners = choose(by_owner, hints, given)
        if len(owners) > 1 and hints.sensor in ("thigh", "shank") and quantity != "mag_ut":
            raise several(owners, hints)
        if len(owners) == 1 or not hints.sensor:
            chosen[quantity] = dict(sorted(by_owner[owners[0]].items(), key=lambda i: i[1].axis))
    return chosen


def triads(names: list[str], hints: Hints, mapped: Collection[str] = ()) -> Chosen:
    """By quantity, its x, y and z columns."""
    columns = {name: column for name in names if (column := classify(name))}
    chosen = of_one_sensor(columns, hints, mapped)
    for quantity, own in list(chosen.items()):
        if [column.axis for column in own.values()] != list("xyz"):
            if quantity != "mag_ut":
                raise InputError(f"one column each is needed for x, y and z, not {', '.join(own)}.")
            del chosen[quantity]
    return chosen


def are_raw(chosen: Chosen) -> bool:
    """Whether there is a gyroscope, and an accelerometer whose name leaves gravity in."""
    owners = [column.owner for column in chosen.get("acc_m_s2", {}).values()]
    return "gyr_rad_s" in chosen and bool(owners) and not _WITHOUT_GRAVITY.search(owners[0])


def _likely_unit(quantity: str, values: pd.DataFrame) -> str:
    size = np.sqrt((values.dropna() ** 2).sum(axis=1))
    if quantity == "acc_m_s2":
        return "g" if size.median() < 4 else "m/s²" if size.median() < 40 else "counts"
    return "µT" if quantity == "mag_ut" else "°/s" if size.quantile(0.99) > 15 else "rad/s"


def imu_streams(
    table: pd.DataFrame, time_s: pd.Series, chosen: Chosen, units: Mapping[str, str]
) -> tuple[Streams, str]:
    """`units` are the format's own, for columns that name none. Also why any triad gave no stream."""
    streams, why_not = {}, ""
    for quantity, columns in chosen.items():
        values, notes = table[list(columns)], []
        stated = [column.unit or units.get(quantity, "") for column in columns.values()]
        why = "as the file says" if all(c.unit for c in columns.values()) else "as in this format"
        if not all(stated):
            stated, why = [_likely_unit(quantity, values)] * 3, "by the size of the values"
            notes = [f"{', '.join(columns)} name no unit, and were read as {stated[0]}."] * (
                quantity != "mag_ut"
            )
        unknown = [unit for unit in map(bare, stated) if unit not in TRIADS[quantity]]
        if unknown or values.isna().all().any():
            if quantity != "mag_ut":
                why_not = (
                    f"The column {values.isna().all().idxmax()} is empty."
                    if not unknown
                    else UNCALIBRATED
                    if unknown[0] in _COUNTS
                    else f"The unit '{unknown[0]}' of {next(iter(columns))} is not known."
                )
            continue
        found = stream(time_s, values * [TRIADS[quantity][bare(unit)] for unit in stated])
        found = noted(found, *notes, origin=f"{', '.join(columns)}, in {shown(stated[0])}, {why}.")
        # Some programs call the whole acceleration "linear", and others only what is left without gravity.
        suspect = _WITHOUT_GRAVITY.search(next(iter(columns.values())).owner)
        if quantity == "acc_m_s2" and suspect and gravity_m_s2(found) < 5:
            why_not = GRAVITY_REMOVED
        else:
            streams[quantity] = found
    return streams, why_not


def shown(unit: str) -> str:
    spellings = {"ms2": "m/s²", "degs": "°/s", "degsec": "°/s", "rads": "rad/s", "ut": "µT"}
    return spellings.get(bare(unit), unit)
