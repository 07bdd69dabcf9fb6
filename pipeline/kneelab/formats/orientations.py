"""A device's own orientation: quaternions, Euler angles or matrices, as one stream of quaternions."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

from kneelab.errors import InputError
from kneelab.formats.columns import Column, of_one_sensor
from kneelab.formats.names import words
from kneelab.formats.streams import Hints, noted, stream
from kneelab.signals.attitude import hinge_share
from kneelab.signals.clock import interpolate
from kneelab.signals.series import Array, Stream, norm, unit

Parts = dict[str, Column]

_PATTERNS = {
    "quaternion": r"\b(?:(?:quat(?:ernion)?|orientation|ori|rot) ?q?|q) ?([wxyz](?=\d*\b)|[ijkrs0-4]\b|scalar|real)"
    r"|^([wxyz])(?: element)?(?=\d*$)",
    "matrix": r"\bmat ([1-3] [1-3])\b",
    "euler": r"\b(?:euler|eul|ang(?:le)?|orientation) ?([xyz])(?=\d*\b)"
    r"|\b(?:euler ?|eul ?)?(roll|pitch|yaw|heading|course)(?=\d*\b)",
}
_SAME = dict.fromkeys(("r", "s", "scalar", "real"), "w") | {"i": "x", "j": "y", "k": "z"}
_SAME |= {"heading": "yaw", "course": "yaw"}
_ORDERS = {
    "quaternion": (list("wxyz"), list("0123"), list("1234")),
    "matrix": ([f"{row} {column}" for row in "123" for column in "123"],),
    "euler": (["roll", "pitch", "yaw"], list("xyz")),
}
# Another convention is taken only if it fits this much better.
_CLEARLY_BETTER = 0.2
_BNO055_STEP_DEG = 1 / 16


def find(names: list[str], hints: Hints, mapped: Collection[str] = ()) -> Parts:
    """One sensor's columns, in order. Quaternions are preferred, since Euler angles lock."""
    for kind, pattern in _PATTERNS.items():
        owners: dict[str, dict[str, tuple[str, Column]]] = {}
        for name in names:
            text, stated = words(re.sub(r"\[(\d)\]", r" \1", name))
            if (found := re.search(pattern, text)) and not re.search("knee|rate|vel", text):
                axis = _SAME.get(axis := "".join(found.groups("")), axis)
                owner = " ".join(f"{text[: found.start()]} {text[found.end() :]}".split())
                owners.setdefault(owner, {})[axis] = name, Column(kind, axis, stated, owner)
        whole = {
            own[axis][0]: own[axis][1]
            for own in owners.values()
            for axis in next((order for order in _ORDERS[kind] if set(order) <= set(own)), [])
        }
        if chosen := of_one_sensor(whole, hints, mapped).get(kind):
            return {name: column for name, column in whole.items() if name in chosen}
    return {}


def _from_quaternions(values: Array, is_numbered: bool) -> dict[str, Rotation]:
    readings = {"with the scalar first": values}
    readings |= {"with the scalar last": np.roll(values, 1, axis=1)} if is_numbered else {}
    return {
        f"as quaternions {how}": Rotation.from_quat(own, scalar_first=True)
        for how, own in readings.items()
    }


def _from_euler(values: Array, first: Column) -> dict[str, Rotation]:
    """The heading comes first, then the angle that stays within ±90°, then the other."""
    is_rad = first.unit.startswith("rad") or (not first.unit and np.abs(values).max() < 6.3)
    x, y, z = (np.degrees(values) if is_rad else values).T
    counts = values / _BNO055_STEP_DEG
    # A BNO055 calls its heading x, counts it clockwise from 0° to 360°, and in sixteenths.
    is_bosch = bool(np.abs(counts - counts.round()).max() < 0.1 and (values % 0.5).any())
    if first.axis == "x" and x.min() >= 0 and (is_bosch or x.max() > 180.1 >= np.abs(z).max()):
        x, z, is_bosch = z, x, True
    orders = {"pitch": (z, y, x), "roll": (z, x, y)}
    orders = {n: own for n, own in orders.items() if np.abs(own[1]).max() < 90.1} or orders
    signs = {"anticlockwise": [1, 1, 1], "clockwise": [-1, 1, 1]}
    return {
        f"as Euler angles, heading {way} and then {middle}": Rotation.from_euler(
            "ZYX", np.column_stack(angles) * signs[way], degrees=True
        )
        for middle, angles in orders.items()
        for way in (reversed(signs) if is_bosch else signs)
    }


def readings(values: Array, parts: Mapping[str, Column]) -> dict[str, Rotation]:
    """Each way in which these columns could be meant, the usual one first."""
    first = next(iter(parts.values()))
    if first.quantity == "euler":
        return _from_euler(values, first)
    if first.quantity == "quaternion":
        found = _from_quaternions(values, first.axis.isdecimal())
    else:
        found = {"as matrices": Rotation.from_matrix(values.reshape(-1, 3, 3))}
    return found | {f"{how}, from the world to the sensor": own.inv() for how, own in found.items()}


def sound(values: pd.DataFrame) -> pd.DataFrame:
    """The rows that are rotations. A device writes zeros until its filter has started."""
    values = values.dropna()
    if values.shape[1] == 9:
        return values[np.abs(np.linalg.det(values.to_numpy().reshape(-1, 3, 3)) - 1) < 0.1]
    sizes = norm(values.to_numpy())
    if values.shape[1] == 3 or not sizes.any():
        return values[sizes > 0]
    return values[np.abs(sizes / np.median(sizes[sizes > 0]) - 1) < 0.1]


def _fit(pose: Rotation, time_s: Array, acc: Stream | None) -> float:
    """Up to 1: by where gravity points, if that was recorded, or else by how a leg turns."""
    if acc is None:
        return hinge_share(pose)
    return float(np.median(np.sum(pose.as_matrix()[:, 2] * unit(interpolate(acc, time_s)), axis=1)))


def read(
    table: pd.DataFrame,
    time_s: pd.Series,
    parts: Parts,
    acc: Stream | None = None,
    is_usual: bool = False,
) -> Stream:
    """Scalar first, from the sensor's axes to a world whose z is up.

    Unless the format `is_usual` in that, the convention is checked.
    """
    values = sound(table[list(parts)])
    if 2 * len(values) <= len(table[list(parts)].dropna()):
        raise InputError(f"{', '.join(parts)} hold no rotations.")
    found = stream(time_s[values.index], values)
    meant = readings(found.values, parts)
    how, notes = next(iter(meant)), []
    if not is_usual:
        shares = {how: _fit(own, found.time_s, acc) for how, own in meant.items()}
        if max(shares.values()) > shares[how] + _CLEARLY_BETTER:
            how = max(shares, key=shares.__getitem__)
            notes = [f"Its orientation was read {how}, which fits its movement far better."]
    found = replace(found, values=meant[how].as_quat(scalar_first=True))
    return noted(found, *notes, origin=f"{', '.join(parts)}, {how}.")
