"""Any table whose column names say what they hold, x-io's among them. Also writes the plain form."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import columns, knee_columns
from kneelab.formats.streams import NO_RATE, Contents, Hints, noted, stream
from kneelab.formats.text import Header, Text
from kneelab.signals.series import Array

SINGLES = {"reading": "reading", "vertical_force_n": "force_n"}
SINGLES |= {n: n for n in ("temperature_adc", "pressure_adc", "conductance_adc", "moving")}
QUATERNION = [f"quaternion_{part}" for part in "wxyz"]
_DATE = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:")


def recognises(names: list[str]) -> bool:
    is_known = (name in SINGLES or "knee" in name or "(" in name or "_" in name for name in names)
    return sum(map(bool, map(columns.classify, names))) > 1 or (
        bool(columns.time_column(names)) and any(is_known)
    )


def _dates_s(text: Text, header: Header, name: str) -> pd.Series | None:
    first, place = text.next_row(header.line, header.delimiter), header.names.index(name)
    if not _DATE.match("".join(text.cells(first, header.delimiter)[place : place + 1])):
        return None
    cells = text.table(header, first)[place]
    dates = pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce")
    if (wrong := dates.isna() & cells.notna()).any():
        raise InputError(
            f"line {wrong.idxmax()}, column '{name}': '{cells[wrong.idxmax()]}' is not a date."
        )
    return (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds()


def read(text: Text, header: Header, hints: Hints) -> Contents:
    names = header.names
    chosen = columns.triads(names, hints)
    knees = knee_columns.find(names)
    time = columns.time_column(names)
    singles = {stream_name: name for name, stream_name in SINGLES.items() if name in names}
    quaternion = QUATERNION * (set(QUATERNION) <= set(names))
    wanted = [
        *(name for triad in chosen.values() for name in triad),
        *knees.values(),
        *singles.values(),
        *quaternion,
    ]
    if not wanted:
        raise InputError(
            "no column is known. Name them as docs/formats.md does, or give a column map."
        )
    dates_s = _dates_s(text, header, time) if time else None
    table = text.numbers(header, [time, *wanted] if time and dates_s is None else wanted)
    name = "x-io" if {"gyroscope x (deg/s)", "accelerometer x (g)"} <= set(names) else "plain table"
    if dates_s is not None:
        time_s = dates_s[table.index]
    elif time:
        time_s = table[time] * columns.seconds_per_unit(time, table[time])
    elif hints.rate_hz > 0:
        time_s = pd.Series(np.arange(len(table)) / hints.rate_hz, table.index)
    else:
        return Contents(name, len(table), {}, why_not=NO_RATE)

    streams, why_not = columns.imu_streams(table, time_s, chosen, {})
    streams |= {own: stream(time_s, table[column]) for own, column in singles.items()}
    streams |= {"quaternion": stream(time_s, table[quaternion])} if quaternion else {}
    streams |= knee_columns.read(table, time_s, knees)
    if (
        time
        and dates_s is None
        and not columns.words(time)[1]
        and (unit_s := columns.seconds_per_unit(time, table[time])) != 1
    ):
        streams = {
            n: noted(found, f"'{time}' names no unit, and was read as {unit_s:g} s.")
            for n, found in streams.items()
        }
    rate_hz = np.nan if streams else stream(time_s, time_s * 0).rate_hz
    return Contents(
        name,
        len(table),
        streams,
        rate_hz,
        "time stamps" if time else "the rate that was given",
        why_not,
    )


def write_table(path: Path, time_s: Array, values: Array, *names: str) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        header, formats = ",".join(["time_s", *names]), ["%.13g", *["%.7g"] * len(names)]
        np.savetxt(
            file, np.column_stack([time_s, values]), formats, ",", header=header, comments=""
        )


def write_imu(
    path: Path, time_s: Array, acc_m_s2: Array, gyr_rad_s: Array, **others: Array
) -> None:
    names = [*(f"acc_{axis}_m_s2" for axis in "xyz"), *(f"gyr_{axis}_rad_s" for axis in "xyz")]
    values = np.column_stack([acc_m_s2, gyr_rad_s, *others.values()])
    write_table(path, time_s, values, *names, *others)
