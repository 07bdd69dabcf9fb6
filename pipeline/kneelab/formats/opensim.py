"""OpenSim motion and storage files (.mot, .sto), whose settings above the table give the units."""

import re

from kneelab.formats import knee_columns, plain
from kneelab.formats.layout import Header
from kneelab.formats.streams import Contents, Hints
from kneelab.formats.text import Text

# Its tools write these under the same column names as the angles. Only the title tells them apart.
_NO_ANGLES = re.compile(
    r"(name=)?(speeds|velocities|accelerations|controls|.*generalized ?forces?|inverse dynamics.*"
    r"|.*actuator ?(forces|speeds|powers)|static optimization)"
)


def recognises(names: list[str]) -> bool:
    return "time" in names and any("knee" in name for name in names) and not plain.has_sensor(names)


def read(text: Text, header: Header, hints: Hints) -> Contents:
    settings = [line.lower().strip(' \t,;"') for line in text.head[: header.line]]
    if not any(line.startswith(("endheader", "indegrees")) for line in settings):
        return plain.read(text, header, hints)
    knees = knee_columns.find(header.names, header.mapped)
    table = text.numbers(header, ["time", *(name for own in knees.values() for name in own)])
    why_not = ""
    if title := next(filter(None, map(_NO_ANGLES.fullmatch, settings)), None):
        knees, why_not = {}, f"Its title says that it holds {title[2]}, and not angles."
    elif not knees:
        why_not = "Its knee's columns are speeds, moments or forces. Give the file of coordinates."
    said = {line.replace(" ", "") for line in settings}
    unit = "rad" if "indegrees=no" in said else "deg" if "indegrees=yes" in said else ""
    streams, refused = knee_columns.read(table, table["time"], knees, unit, straight_deg=0)
    rate_hz = (
        (len(table) - 1) / span_s if (span_s := table["time"].max() - table["time"].min()) else 0
    )
    return Contents(
        "OpenSim",
        len(table),
        streams,
        float("nan") if streams else rate_hz,
        why_not=why_not or refused,
    )
