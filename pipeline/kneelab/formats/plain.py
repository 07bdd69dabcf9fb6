"""Plain tables, whose column names carry their units."""

from pathlib import Path

import numpy as np

from kneelab.errors import InputError
from kneelab.formats.streams import TRIADS, Streams, scale, stream
from kneelab.formats.text import Header, Text
from kneelab.signals.series import Array

_SINGLES = {"knee_flexion_deg": "knee_deg", "reading": "reading", "vertical_force_n": "force_n"}
_SINGLES |= {n: n for n in ("temperature_adc", "pressure_adc", "conductance_adc", "moving")}
QUATERNION = [f"quaternion_{part}" for part in "wxyz"]


def recognises(names: list[str]) -> bool:
    return "time_s" in names


def read(text: Text, header: Header) -> Streams:
    groups: dict[str, dict[str, float]] = {}
    for quantity, units in TRIADS.items():
        starts = [f"{quantity[:3]}_{axis}_" for axis in "xyz"]
        axes = [[name for name in header.names if name.startswith(start)] for start in starts]
        if any(axes) and any(len(found) != 1 for found in axes):
            raise InputError(f"one column each is needed for {'…, '.join(starts)}….")
        if all(axes):
            groups[quantity] = {n: scale(units, n[len(starts[0]) :], n) for (n,) in axes}
    if set(QUATERNION) <= set(header.names):
        groups["quaternion"] = dict.fromkeys(QUATERNION, 1.0)
    singles = [name for name in _SINGLES if name in header.names]
    if not groups and not singles:
        raise InputError(
            "no column beside time_s is known. Expected acc_x_m_s2 (or acc_x_g), gyr_x_deg_s "
            f"(or gyr_x_rad_s) with their y and z, or one of {', '.join(_SINGLES)}."
        )
    table = text.numbers(header, ["time_s", *(n for t in groups.values() for n in t), *singles])
    streams = {_SINGLES[name]: stream(table["time_s"], table[name]) for name in singles}
    for quantity, by in groups.items():
        streams[quantity] = stream(table["time_s"], table[list(by)] * list(by.values()))
    return streams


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
