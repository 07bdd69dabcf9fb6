"""Kinovea video exports, in any language: a knee angle, or the heights of heel and toe markers."""

import re

from kneelab.errors import InputError
from kneelab.formats import knee_columns, plain, times
from kneelab.formats.layout import Header
from kneelab.formats.names import unit_in_brackets, words
from kneelab.formats.streams import Contents, Hints, scale, stream
from kneelab.formats.text import Text

_UNNAMED_ANGLE = re.compile(rf"({knee_columns.ANGLE})\w{{0,2}} ?\d*( o)?")
_LENGTH_UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0}


def _time(names: list[str]) -> str | None:
    time = times.time_column(names) or ""
    return time if times.SECONDS.get(words(time)[1]) == 1e-3 and time.endswith(")") else None


def recognises(names: list[str]) -> bool:
    return bool(_time(names)) and not plain.has_sensor(names)


def read(text: Text, header: Header, hints: Hints) -> Contents:
    knees, time = knee_columns.find(header.names, header.mapped), _time(header.names) or ""
    unnamed = [name for name in header.names if _UNNAMED_ANGLE.fullmatch(words(name)[0])]
    if not knees and len(unnamed) > 1:
        raise InputError(
            f"several columns could be the knee angle: {', '.join(unnamed)}. Keep one, or name it "
            f"in the column map, as in --column '{unnamed[0]}=knee_angle'."
        )
    knees = knees or ({"knee_deg": unnamed} if unnamed else {})
    heights = [name for name in header.names if name.startswith(("heel height", "toe height"))]
    if not knees and not heights:
        raise InputError(
            "no column is a knee angle, a heel height or a toe height. "
            f"Name one in the column map, as in --column '{header.names[-1]}=knee_angle'."
        )
    table = text.numbers(
        header, [time, *(name for own in knees.values() for name in own), *heights]
    )
    time_s = table[time] / 1000
    streams, why_not = knee_columns.read(table, time_s, knees)
    for name in heights:
        height_m = table[name] * scale(_LENGTH_UNITS, unit_in_brackets(name), name)
        streams[f"{name.split()[0]}_height_m"] = stream(time_s, height_m)
    clock = f"{header.spelling(time)}, in ms, as the file says."
    return Contents("Kinovea", len(table), streams, why_not=why_not, clock=clock)
