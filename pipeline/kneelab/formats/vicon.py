"""Vicon Nexus exports: sections, each with a rate, a row of names, a row of axes and a row of units."""

import re
from typing import NamedTuple

import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import optical
from kneelab.formats.cells import to_numbers
from kneelab.formats.layout import Header
from kneelab.formats.streams import Contents, Hints
from kneelab.formats.text import Text

_SECTION = re.compile(
    rb'^"?(Devices|Events|Joints|Model Outputs|Segments|Trajectories)\W*?$',
    re.MULTILINE | re.IGNORECASE,
)
_WITH_POINTS = ("model outputs", "trajectories")


class _Point(NamedTuple):
    label: str
    unit: str
    section: str
    columns: list[str]


def recognises(names: list[str]) -> bool:
    return names[:2] == ["frame", "sub frame"]


def _sections(text: Text) -> dict[str, Text]:
    starts = list(_SECTION.finditer(text.data))
    ends = [*(found.start() for found in starts[1:]), None]
    return {
        found[1].lower().decode(): Text(
            re.sub(rb"\n[\s,;]*\n", b"\n", text.data[found.start() : end])
        )
        for found, end in zip(starts, ends, strict=False)
        if found[1].lower() != b"events"
    }


def _points(title: str, section: Text, delimiter: str) -> list[_Point]:
    """A name stands above the first of its columns. Any after the third are its derivatives."""
    labels, axes, units = (section.cells(line, delimiter) for line in (2, 3, 4))
    starts = [place for place, label in enumerate(labels) if label.strip()]
    return [
        _Point(
            labels[start],
            "".join(units[start : start + 1]),
            title,
            list(map(str, range(start, end)[:3])),
        )
        for start, end in zip(starts, [*starts[1:], len(axes)], strict=False)
    ]


def read(text: Text, header: Header, hints: Hints) -> Contents:
    if not (sections := _sections(text)):
        raise InputError("this Vicon export has lost the title of its section.")
    delimiter, titles = header.delimiter, [title for title in _WITH_POINTS if title in sections]
    found = [point for title in titles for point in _points(title, sections[title], delimiter)]
    # Nexus lists a modelled marker in both sections.
    modelled = {point.label for point in found if point.section == _WITH_POINTS[0]}
    found = [p for p in found if p.section == _WITH_POINTS[0] or p.label not in modelled]
    labels, units = [point.label for point in found], [point.unit for point in found]
    points, tables = optical.wanted(labels, units, hints), {}
    for title in titles or list(sections)[:1]:
        section = sections[title]
        names = [
            "frame",
            *map(str, range(1, max(len(section.cells(n, delimiter)) for n in (2, 3)))),
        ]
        own = [n for p in points if found[p.place].section == title for n in found[p.place].columns]
        tables[title] = section.numbers(Header(2, delimiter, names, 5), ["frame", *own]).dropna(
            subset="frame"
        )
    title, first = next(iter(tables.items()))
    rate_hz = to_numbers(pd.Series([*sections[title].cells(1, delimiter), ""][:1]))[0][0]
    if not 1 <= rate_hz <= 1e6:
        raise InputError("this Vicon export has no rate below the title of its section.")
    if not titles:
        why_not = f"It holds only {title.title()}. Export its Model Outputs or its Trajectories."
        return Contents("Vicon", len(first), {}, rate_hz, "its header", why_not)
    tables = {
        title: table.drop_duplicates("frame").set_index("frame").reindex(first["frame"])
        for title, table in tables.items()
    }
    values = {
        p.place: tables[found[p.place].section][found[p.place].columns].to_numpy() for p in points
    }
    streams, why_not = optical.knees((first["frame"] - 1) / rate_hz, points, values, labels, units)
    return Contents("Vicon", len(first), streams, rate_hz, "its header", why_not, "its frames.")
