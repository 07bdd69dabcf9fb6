"""TRC files of markers: a row of labels, a row of X1 Y1 Z1 and so on, then the frames."""

import re

import numpy as np

from kneelab.formats import optical
from kneelab.formats.layout import Header
from kneelab.formats.streams import Contents, Hints
from kneelab.formats.text import Text


def recognises(names: list[str]) -> bool:
    return names[0].replace(" ", "") == "frame#" and names[1].startswith("time")


def read(text: Text, header: Header, hints: Hints) -> Contents:
    # Writers differ in how many tabs they put between the labels, so only their order counts.
    labels = [label.strip() for label in header.spelt[2:] if label.strip()]
    units = [""] * len(labels)
    points = optical.wanted(labels, units, hints)
    names = ["frame", "time", *(f"{n} {axis}" for n, _ in enumerate(labels) for axis in "xyz")]
    columns = {point.place: [f"{point.place} {axis}" for axis in "xyz"] for point in points}
    table = text.numbers(
        Header(header.line, header.delimiter, names, header.first),
        ["frame", "time", *(name for own in columns.values() for name in own)],
    )
    time_s, rate_hz, source = table["time"], np.nan, "time stamps"
    # Times are often rounded to the millisecond, so the stated rate is used where they bear it out.
    stated = re.search(r"datarate.*\n\W*(\d+\.?\d*)", "\n".join(text.head[: header.line]).lower())
    if stated and float(stated[1]) > 0 and len(table):
        even_s = time_s.iloc[0] + (table["frame"] - table["frame"].iloc[0]) / float(stated[1])
        if (even_s - time_s).abs().max() < 0.006 or not time_s.any():
            time_s, rate_hz, source = even_s, float(stated[1]), "its header"
    values = {place: table[own].to_numpy() for place, own in columns.items()}
    streams, why_not = optical.knees(time_s, points, values, labels, units)
    return Contents("TRC", len(table), streams, rate_hz, source, why_not, "its frames.")
