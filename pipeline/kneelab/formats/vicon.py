"""Vicon Nexus exports: sections, each with a rate, a row of names, a row of axes and a row of units."""

import re

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats.cells import to_numbers
from kneelab.formats.knee_angles import as_flexion
from kneelab.formats.layout import Header
from kneelab.formats.names import tidy
from kneelab.formats.streams import Contents, Hints, stream
from kneelab.formats.text import Text

_SECTION = re.compile(
    rb'^"?(Devices|Joints|Model Outputs|Segments|Trajectories)\W*$', re.MULTILINE | re.IGNORECASE
)
KNEES = {"lkneeangles": "knee_left_deg", "rkneeangles": "knee_right_deg"}


def recognises(names: list[str]) -> bool:
    return names[:2] == ["frame", "sub frame"]


def read(text: Text, header: Header, hints: Hints) -> Contents:
    starts = list(_SECTION.finditer(text.data))
    if not starts:
        raise InputError("this Vicon export has lost the title of its section.")
    first = next((n for n, found in enumerate(starts) if found[1].lower() == b"model outputs"), 0)
    end = starts[first + 1].start() if first + 1 < len(starts) else None
    section = Text(re.sub(rb"\n[\s,;]*\n", b"\n", text.data[starts[first].start() : end]))
    rate_hz = to_numbers(pd.Series([*section.cells(1, header.delimiter), ""][:1]))[0][0]
    if not 1 <= rate_hz <= 1e6:
        raise InputError("this Vicon export has no rate below the title of its section.")
    names = [tidy(cell).split(":")[-1] for cell in section.cells(2, header.delimiter)]
    names = ["frame", *names[1:], *[""] * (len(section.cells(3, header.delimiter)) - len(names))]
    knees = [name for name in KNEES if name in names]
    table = section.numbers(Header(2, header.delimiter, names, 5), ["frame", *knees])
    units = dict(zip(names, section.cells(4, header.delimiter), strict=False))
    streams = {
        KNEES[name]: as_flexion(
            stream(
                (table["frame"] - 1) / rate_hz,
                np.degrees(table[name]) if units.get(name, "").lower() == "rad" else table[name],
            ),
            "deg",
            0,
        )
        for name in knees
        if table[name].notna().any()
    }
    return Contents("Vicon", len(table), streams, rate_hz, "its header")
