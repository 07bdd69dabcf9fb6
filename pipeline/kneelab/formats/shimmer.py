"""Shimmer Consensys exports: column names, a row of units, then samples."""

import re

from kneelab.errors import InputError
from kneelab.formats.streams import SECONDS, TRIADS, UNCALIBRATED, Contents, Hints, scale, stream
from kneelab.formats.text import Header, Text

_TIME = re.compile(r"_timestamp\w*_cal$")
_ANALOGUE = re.compile(r"_(ext|int)_exp_a\d+_(un)?cal$")
# The wide-range accelerometer comes first: the low-noise one clips at 2 g, below a heel strike.
_SENSORS = (
    ("acc_m_s2", "accel_wr"),
    ("acc_m_s2", "accel_ln"),
    ("gyr_rad_s", "gyro"),
    ("mag_ut", "mag"),
)


def recognises(names: list[str]) -> bool:
    return any(_TIME.search(name) for name in names)


def read(text: Text, header: Header, hints: Hints) -> Contents:
    names = header.names
    unit_line = text.next_row(header.line, header.delimiter)
    cells = [cell.strip().lower() for cell in text.cells(unit_line, header.delimiter)]
    unit_of = dict(zip(names, cells + [""] * len(names), strict=False))
    time = next(name for name in names if _TIME.search(name))
    seconds = scale(SECONDS, unit_of[time], time)

    wanted: dict[str, tuple[list[str], list[float]]] = {}
    for quantity, sensor in _SENSORS:
        axes = [name for axis in "xyz" for name in names if name.endswith(f"{sensor}_{axis}_cal")]
        if len(axes) == 3 and quantity not in wanted:
            wanted[quantity] = axes, [scale(TRIADS[quantity], unit_of[name], name) for name in axes]
    analogue = [name for name in names if _ANALOGUE.search(name)]
    if len(analogue) > 1:
        raise InputError(f"several columns could be the string: {', '.join(analogue)}. Keep one.")
    why_not = UNCALIBRATED * any(re.search("(accel|gyro).*_uncal$", name) for name in names)

    columns = [name for axes, _ in wanted.values() for name in axes]
    table = text.numbers(header, [time, *columns, *analogue], after=unit_line)
    time_s = table[time] * seconds
    streams = {name: stream(time_s, table[axes] * by) for name, (axes, by) in wanted.items()}
    if analogue:
        streams["reading"] = stream(time_s, table[analogue[0]])
    return Contents(
        "Shimmer", len(table), streams, stream(time_s, 0 * time_s).rate_hz, why_not=why_not
    )
