"""Shimmer Consensys exports: column names, a row of units, then samples."""

import re

from kneelab.errors import InputError
from kneelab.formats.streams import ACCELERATION_UNITS, ROTATION_UNITS, Streams, scale, stream
from kneelab.formats.text import Header, Text

_TIME = re.compile(r"_timestamp\w*_cal$")
_ANALOGUE = re.compile(r"_(ext|int)_exp_a\d+_(un)?cal$")
# The wide-range accelerometer comes first: the low-noise one clips at 2 g, below a heel strike.
_TRIADS = (
    ("acc_m_s2", "accel_wr", ACCELERATION_UNITS),
    ("acc_m_s2", "accel_ln", ACCELERATION_UNITS),
    ("gyr_rad_s", "gyro", ROTATION_UNITS),
)


def recognises(names: list[str]) -> bool:
    return any(_TIME.search(name) for name in names)


def read(text: Text, header: Header) -> Streams:
    names = header.names
    unit_line = text.next_row(header.line, header.delimiter)
    cells = [cell.strip().lower() for cell in text.cells(unit_line, header.delimiter)]
    unit_of = dict(zip(names, cells + [""] * len(names), strict=False))
    time = next(name for name in names if _TIME.search(name))
    seconds = scale({"ms": 0.001, "s": 1.0}, unit_of[time], time)

    wanted: dict[str, tuple[list[str], list[float]]] = {}
    for quantity, sensor, units in _TRIADS:
        axes = [name for axis in "xyz" for name in names if name.endswith(f"{sensor}_{axis}_cal")]
        if len(axes) == 3 and quantity not in wanted:
            wanted[quantity] = axes, [scale(units, unit_of[name], name) for name in axes]
    analogue = [name for name in names if _ANALOGUE.search(name)]
    if len(analogue) > 1:
        raise InputError(f"several columns could be the string: {', '.join(analogue)}. Keep one.")
    if not wanted and not analogue:
        raise InputError("this Shimmer file has no calibrated IMU and no analogue input.")

    columns = [name for axes, _ in wanted.values() for name in axes]
    table = text.numbers(header, [time, *columns, *analogue], after=unit_line)
    time_s = table[time] * seconds
    streams = {name: stream(time_s, table[axes] * by) for name, (axes, by) in wanted.items()}
    if analogue:
        streams["reading"] = stream(time_s, table[analogue[0]])
    return streams
