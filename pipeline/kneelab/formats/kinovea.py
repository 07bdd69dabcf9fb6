"""Kinovea video exports: a knee angle, or the heights of heel and toe markers."""

import re

from kneelab.errors import InputError
from kneelab.formats import knee_columns
from kneelab.formats.columns import classify
from kneelab.formats.plain import SINGLES
from kneelab.formats.streams import Contents, Hints, scale, stream
from kneelab.formats.text import Header, Text, unit_in_brackets

_TIME = "time (ms)"
_UNNAMED_ANGLE = re.compile(r"angle ?\d*( \(.*\))?")
_LENGTH_UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0}


def recognises(names: list[str]) -> bool:
    return _TIME in names and not any(classify(name) or name in SINGLES for name in names)


def read(text: Text, header: Header, hints: Hints) -> Contents:
    knees = knee_columns.find(header.names)
    unnamed = [name for name in header.names if _UNNAMED_ANGLE.fullmatch(name)]
    if not knees and len(unnamed) > 1:
        raise InputError(
            f"several columns could be the knee angle: {', '.join(unnamed)}. Keep one."
        )
    knees = knees or dict(zip(["knee_deg"], unnamed, strict=False))
    heights = [name for name in header.names if name.startswith(("heel height", "toe height"))]
    if not knees and not heights:
        raise InputError("no column is a knee angle, a heel height or a toe height.")
    table = text.numbers(header, [_TIME, *knees.values(), *heights])
    time_s = table[_TIME] / 1000
    streams = knee_columns.read(table, time_s, knees)
    for name in heights:
        height_m = table[name] * scale(_LENGTH_UNITS, unit_in_brackets(name), name)
        streams[f"{name.split()[0]}_height_m"] = stream(time_s, height_m)
    return Contents("Kinovea", len(table), streams)
