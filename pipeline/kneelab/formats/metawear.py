"""MbientLab MetaWear exports: one file for each of a board's sensors."""

from dataclasses import replace

from kneelab.errors import InputError
from kneelab.formats import orientations, plain
from kneelab.formats.columns import classify
from kneelab.formats.layout import Header
from kneelab.formats.names import bare, unit_in_brackets
from kneelab.formats.streams import TRIADS, Contents, Hints, noted, stream
from kneelab.formats.text import Text

_EPOCH = ("epoc (ms)", "epoch (ms)")  # Android, iOS


def recognises(names: list[str]) -> bool:
    return any(name in _EPOCH for name in names) and not any(map(classify, names))


def read(text: Text, header: Header, hints: Hints) -> Contents:
    # The elapsed column restarts in every file. Only the epoch is shared between sensors.
    epoch = next(name for name in header.names if name in _EPOCH)
    unit = next((unit_in_brackets(n) for n in header.names if n.startswith("x-axis")), "")
    for quantity, units in TRIADS.items():
        if bare(unit) in units:
            axes = [f"{axis}-axis ({unit})" for axis in "xyz"]
            table = text.numbers(header, [epoch, *axes])
            found = stream(table[epoch] / 1000, table[axes] * units[bare(unit)])
            found = noted(found, origin=f"{', '.join(axes)}, in {unit}, as the file says.")
            return Contents("MetaWear", len(table), {quantity: found}, clock=f"{epoch}.")
    if orientations.find(header.names, hints):
        names = ["" if name.startswith("time") else name for name in header.names]
        return replace(
            plain.streams_in(text, replace(header, names=names), hints), format="MetaWear"
        )
    raise InputError(
        "this MetaWear file holds no acceleration (g), rotation (deg/s), field (T) or orientation."
    )
