"""Any table whose column names say what they hold, whoever wrote it. Also writes the plain form."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import columns, knee_columns, orientations, times
from kneelab.formats.layout import Header, renamed
from kneelab.formats.names import side_named, tidy, words
from kneelab.formats.streams import NO_RATE, Contents, Hints, Streams, noted, stream
from kneelab.formats.text import Text
from kneelab.signals.series import Array

SINGLES = {"reading": "reading", "vertical_force_n": "force_n"}
SINGLES |= {n: n for n in ("temperature_adc", "pressure_adc", "conductance_adc", "moving")}
QUATERNION = [f"quaternion_{part}" for part in "wxyz"]
_DEVICE = re.compile(r"(device|sensor|imu) ?(name|id)?|address")


def _singles(names: list[str]) -> dict[str, str]:
    """By stream, its column."""
    return {
        SINGLES[key]: n for n in names if (key := n.split(" (")[0].replace(" ", "_")) in SINGLES
    }


def _has_orientation(names: list[str]) -> bool:
    return bool(orientations.find(names, Hints()))


def has_sensor(names: list[str]) -> bool:
    return bool(_singles(names)) or any(map(columns.classify, names)) or _has_orientation(names)


def recognises(names: list[str]) -> bool:
    if sum(map(bool, map(columns.classify, names))) > 1 or any(map(knee_columns.is_knee, names)):
        return True
    if _has_orientation(names):
        return True
    is_known = _singles(names) or any(
        "knee" in name or "(" in name or "_" in name for name in names
    )
    return bool(is_known and times.time_column(names))


def _of_one_device(
    table: pd.DataFrame, text: Text, header: Header, hints: Hints, signal: str
) -> pd.DataFrame:
    """Some programs write every sensor's samples one below another, with a column that says whose."""
    place = next(
        (n for n, name in enumerate(header.names) if _DEVICE.fullmatch(words(name)[0])), -1
    )
    if place < 0:
        return table
    devices = text.table(header)[place].reindex(table.index).astype(str)
    devices = devices.str.replace(r"\.0$", "", regex=True)
    labels = {
        words(renamed(f"{tidy(own)}()", text.renames))[0]: own
        for own in devices[table[signal].notna()].dropna().unique()
    }
    if len(labels) < 2:
        return table
    owners = columns.choose(labels, hints)
    if len(owners) > 1 and hints.sensor:
        raise columns.several(owners, hints)
    return table[devices == labels[owners[0]]]


def _clock(
    table: pd.DataFrame, header: Header, time: str | None, name: str, hints: Hints
) -> times.Clock | None:
    if time:
        return times.from_stamps(table[time], header, time, hints)
    frames = times.frame_column(list(table))
    numbers = pd.Series(np.arange(len(table)), table.index)
    if frames and (table[frames].diff()[1:] > 0).all():
        numbers = table[frames] - table[frames].iloc[0]
    return times.from_rate(numbers, header, name, hints)


def _whose(names: list[str], chosen: list[dict[str, columns.Column]], hints: Hints) -> list[str]:
    """What is to be said of the sensor that was taken."""
    sides = {side_named(column.owner) for own in chosen for column in own.values()}
    if hints.side and (other := sides - {"", hints.side}):
        return [f"The {hints.side} side was asked for, but its columns are named {other.pop()}."]
    found = filter(None, map(columns.classify, names))
    owners = columns.choose({own.owner: 0 for own in found if own.quantity == "gyr_rad_s"}, hints)
    said = f"It holds several sensors ({', '.join(owners)}). This is the first."
    return [said] * (len(owners) > 1 and not hints.sensor)


def streams_in(text: Text, header: Header, hints: Hints) -> Contents:
    header, time_of = times.for_each(header)
    names = header.names
    chosen = columns.triads(names, hints, header.mapped)
    # A sensor's file may hold a knee angle too, which then must not stand in its way.
    is_sensor = hints.sensor in ("thigh", "shank")
    knees = {} if is_sensor and chosen else knee_columns.find(names, header.mapped)
    singles = {own: [name] for own, name in _singles(names).items()}
    if columns.are_raw(chosen) and set(QUATERNION) <= set(names):
        singles["quaternion"] = QUATERNION
    wanted = {own: list(its) for own, its in (chosen | knees | singles).items()}
    # A device's own orientation serves only where its raw signals do not.
    pose = {} if columns.are_raw(chosen) else orientations.find(names, hints, header.mapped)
    wanted |= {"quaternion": list(pose)} if pose else {}
    clocks = [time_of[own[0]] for own in wanted.values() if time_of] or [*time_of.values()][:1]
    clocks = clocks or [*filter(None, [times.frame_column(names)])]
    table = text.numbers(header, [*clocks, *(name for own in wanted.values() for name in own)])
    if chosen or pose:
        table = _of_one_device(table, text, header, hints, next(iter(wanted.values()))[0])

    # Quantities that share a clock are read together.
    groups: dict[tuple[str | None, float | None], list[str]] = defaultdict(list)
    for name, (first, *_) in (wanted or {"": clocks}).items():
        groups[time_of.get(first), header.rates_hz.get(first)].append(name)
    streams: Streams = {}
    why_not, found = [], []
    for (time, _), own in groups.items():
        clock = _clock(table, header, time, wanted.get(own[0], clocks)[0], hints)
        if clock is None:
            return Contents("plain table", len(table), {}, why_not=NO_RATE)
        read = [
            columns.imu_streams(
                table, clock.time_s, {n: chosen[n] for n in own if n in chosen}, {}
            ),
            knee_columns.read(table, clock.time_s, {n: knees[n] for n in own if n in knees}),
        ]
        its = read[0][0] | read[1][0]
        for name in filter(singles.__contains__, own):
            values = table[singles[name]].squeeze(axis=1)
            its[name] = noted(stream(clock.time_s, values), origin=f"{', '.join(singles[name])}.")
        if pose and "quaternion" in own:
            its["quaternion"] = orientations.read(table, clock.time_s, pose, its.get("acc_m_s2"))
        streams |= {name: noted(each, *clock.notes) for name, each in its.items()}
        why_not += [why for _, why in read if why]
        found.append(clock)
    notes = _whose(names, [*chosen.values(), pose], hints)
    streams = {name: noted(own, *notes) for name, own in streams.items()}
    time_s = found[0].time_s
    rate_hz = np.nan if streams else stream(time_s, time_s * 0).rate_hz
    name = "x-io" if {"gyroscope x (deg/s)", "accelerometer x (g)"} <= set(names) else "plain table"
    return Contents(
        name, len(table), streams, rate_hz, found[0].source, "".join(why_not[:1]), found[0].origin
    )


def read(text: Text, header: Header, hints: Hints) -> Contents:
    if not has_sensor(header.names) and not any(map(knee_columns.is_knee, header.names)):
        raise InputError(
            f"no column is known among {', '.join(header.spelt[:8])}. "
            "Name them as docs/formats.md does, or give a column map."
        )
    return streams_in(text, header, hints)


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
