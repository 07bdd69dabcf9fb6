"""Visual3D ASCII exports: rows of files, signals, types and folders, then the components."""

from collections import defaultdict

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import knee_columns
from kneelab.formats.layout import Header, renamed
from kneelab.formats.names import tidy, words
from kneelab.formats.streams import NO_RATE, Contents, Hints
from kneelab.formats.text import Text

_CYCLE_POINTS = (51, 101)
_NO_ANGLES = ("target", "landmark", "analog", "force", "kinetic_kinematic")


def recognises(names: list[str]) -> bool:
    return names[0] == "item"


def _signals(text: Text, header: Header) -> tuple[dict[str, list[list[str]]], list[str]]:
    """By knee signal and trial, the places of its components. Also that of the time, if any."""
    above = [line for line in range(header.line) if text.head[line].strip(header.delimiter + " ")]
    if len(above) < 4:
        raise InputError("this Visual3D export has lost some of its five header rows.")
    rows = [*(text.cells(line, header.delimiter) for line in above[-4:]), header.spelt]
    knees: dict[str, list[list[str]]] = defaultdict(list)
    times = []
    for place, cells in enumerate(zip(*rows, strict=False)):
        file, signal, kind, _, component = map(tidy, cells)
        name = renamed(signal, text.renames)
        times += [str(place)] * (signal == "time")
        # The second component of a norm is its spread.
        is_angle = component in ("x", "y", "z", "0", "1") and kind not in _NO_ANGLES
        if is_angle and "static" not in file and knee_columns.is_knee(name):
            if not knees[name] or component not in ("y", "z"):
                knees[name].append([])
            knees[name][-1].append(str(place))
    # `Lknee` beside `Lknee_angle` is something else.
    return {name: own for name, own in knees.items() if "angle" in name} or knees, times[:1]


def read(text: Text, header: Header, hints: Hints) -> Contents:
    """Curves over one gait cycle are averaged, and come back timed in per cent of it."""
    signals, times = _signals(text, header)
    by_place = Header(
        header.line, header.delimiter, list(map(str, range(len(header.spelt)))), header.first
    )
    places = [place for trials in signals.values() for own in trials for place in own]
    table = text.numbers(by_place, ["0", *times, *places])
    is_cycle = not times and len(table) in _CYCLE_POINTS
    if not is_cycle and any(len(trials) > 1 for trials in signals.values()):
        why_not = "It holds several trials. Export one to a file."
        return Contents("Visual3D", len(table), {}, why_not=why_not)
    if not (is_cycle or times or hints.rate_hz > 0):
        return Contents("Visual3D", len(table), {}, why_not=NO_RATE)
    curves = {}
    for name, trials in signals.items():
        stem = words(name)[0] + " angle" * ("angle" not in name)
        width = min(map(len, trials))
        for n, axis in enumerate("xyz"[:width]):
            curves[f"{stem} {axis}"] = table[[own[n] for own in trials]].mean(axis=1)
    per_s = (len(table) - 1) / 100 if is_cycle else hints.rate_hz
    time_s = table[times[0]] if times else (table["0"] - 1) / per_s
    knees = knee_columns.find(list(curves))
    streams, why_not = knee_columns.read(pd.DataFrame(curves), time_s, knees, straight_deg=0)
    if is_cycle:
        cycles = {name.replace("_deg", "_cycle_deg"): own for name, own in streams.items()}
        why_not = why_not or "It holds a mean gait cycle, with no time." * bool(cycles)
        return Contents("Visual3D", len(table), cycles, np.nan, "", why_not)
    source = "time stamps" if times else "the rate that was given"
    return Contents("Visual3D", len(table), streams, rate_from=source, why_not=why_not)
