"""Visual3D ASCII exports: rows of files, signals, types and folders, then the components."""

import numpy as np

from kneelab.errors import InputError
from kneelab.formats.knee_angles import as_flexion
from kneelab.formats.layout import Header
from kneelab.formats.names import side_named, tidy, words
from kneelab.formats.streams import NO_RATE, Contents, Hints, stream
from kneelab.formats.text import Text

_CYCLE_POINTS = (51, 101)


def recognises(names: list[str]) -> bool:
    return names[0] == "item"


def read(text: Text, header: Header, hints: Hints) -> Contents:
    """Curves over one gait cycle are averaged, and come back timed in per cent of it."""
    above = [line for line in range(header.line) if text.head[line].strip(header.delimiter + " ")]
    if len(above) < 4:
        raise InputError("this Visual3D export has lost some of its five header rows.")
    files, signals = (
        [tidy(cell) for cell in text.cells(line, header.delimiter)] for line in above[-4:-2]
    )
    described = list(zip(files, signals, map(tidy, header.spelt), strict=False))
    knees: dict[str, list[str]] = {}
    for place, (file, signal, component) in enumerate(described):
        if (
            "knee" in signal
            and "angle" in signal
            and component in ("x", "1")
            and "static" not in file
        ):
            side = side_named(words(signal)[0])
            knees.setdefault(f"knee_{side}".rstrip("_"), []).append(str(place))
    times = [str(place) for place, (_, signal, _) in enumerate(described) if signal == "time"][:1]
    by_place = Header(
        header.line, header.delimiter, list(map(str, range(len(header.names)))), header.first
    )
    table = text.numbers(
        by_place, ["0", *times, *(place for places in knees.values() for place in places)]
    )
    if not times and len(table) in _CYCLE_POINTS:
        percent = 100 * (table["0"] - 1) / (len(table) - 1)
        cycles = {
            f"{knee}_cycle_deg": as_flexion(stream(percent, table[places].mean(axis=1)), "deg", 0)
            for knee, places in knees.items()
        }
        return Contents(
            "Visual3D",
            len(table),
            cycles,
            rate_from="",
            why_not="It holds a mean gait cycle, with no time.",
        )
    if any(len(places) > 1 for places in knees.values()):
        return Contents(
            "Visual3D", len(table), {}, why_not="It holds several trials. Export one to a file."
        )
    if not times and np.isnan(hints.rate_hz):
        return Contents("Visual3D", len(table), {}, why_not=NO_RATE)
    time_s = table[times[0]] if times else (table["0"] - 1) / hints.rate_hz
    streams = {
        f"{knee}_deg": as_flexion(stream(time_s, table[place])) for knee, (place,) in knees.items()
    }
    return Contents("Visual3D", len(table), streams)
