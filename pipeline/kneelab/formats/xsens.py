"""Xsens MT Manager and Movella DOT exports."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import columns, orientations
from kneelab.formats.layout import Header
from kneelab.formats.names import bare
from kneelab.formats.streams import GRAVITY_REMOVED, NO_RATE, Contents, Hints, noted, stream
from kneelab.formats.text import Text
from kneelab.signals.timing import unwrap

_COUNTERS, _FINE = ("packetcounter", "counter"), "sampletimefine"
_INCREMENTS = [f"velinc_{axis}" for axis in "xyz"]
_SETTINGS_HZ = np.array([10, 20, 25, 30, 40, 50, 60, 75, 80, 100, 120, 200, 240, 400])
_TURNING_RAD_S = 0.2


def _joined(names: list[str]) -> list[str]:
    """People part the clocks' names into words."""
    return [own if (own := bare(name)) in (_FINE, *_COUNTERS) else name for name in names]


def recognises(names: list[str]) -> bool:
    names = _joined(names)
    return (
        _FINE in names or _COUNTERS[0] in names or (names[0] == _COUNTERS[1] and "acc_x" in names)
    )


def _measured_rate(
    table: pd.DataFrame, counter: pd.Series, pose: orientations.Parts
) -> tuple[float, str]:
    """Each sample's own increments show how long it lasted."""
    rate_hz, source = np.nan, ""
    if {*_INCREMENTS, "acc_x", "acc_y", "acc_z"} <= set(table):
        sizes = (
            np.linalg.norm(table[names], axis=1)
            for names in (["acc_x", "acc_y", "acc_z"], _INCREMENTS)
        )
        rate_hz = np.nansum(next(sizes)) / (np.nansum(next(sizes)) or np.nan)
        source = "its velocity increments"
    elif pose and {"gyr_x", "gyr_y", "gyr_z"} <= set(table):
        values = orientations.sound(table.dropna(subset=["gyr_x", "gyr_y", "gyr_z"])[list(pose)])
        if len(rows := table.loc[values.index]) < 3:
            return np.nan, ""
        turned = next(iter(orientations.readings(values.to_numpy(copy=True), pose).values()))
        speed_rad_s = np.linalg.norm(rows[["gyr_x", "gyr_y", "gyr_z"]], axis=1)[1:]
        step_rad = (turned[:-1].inv() * turned[1:]).magnitude()
        usable = (
            (speed_rad_s > _TURNING_RAD_S) & (step_rad > 0) & (np.diff(counter[rows.index]) == 1)
        )
        if usable.any():
            rate_hz = np.median(speed_rad_s[usable] / step_rad[usable])
            source = "its gyroscope and orientation"
    nearest_hz = _SETTINGS_HZ[np.argmin(np.abs(_SETTINGS_HZ - np.nan_to_num(rate_hz)))]
    return (float(nearest_hz), source) if abs(rate_hz / nearest_hz - 1) < 0.06 else (np.nan, "")


def read(text: Text, header: Header, hints: Hints) -> Contents:
    header = replace(header, names=_joined(header.names))
    names, above = header.names, "\n".join(text.head[: header.line]).lower()
    is_dot = "devicetag" in above or (
        _FINE in names
        and "//" not in above
        and not {"quat_q0", "mat[1][1]", "roll", *_INCREMENTS} & set(names)
    )
    raw = [name for name in names if not name.startswith("freeacc")]
    chosen = columns.triads(raw, hints, header.mapped)
    pose = orientations.find(names, hints)
    extras = [name for name in (*_COUNTERS, _FINE, *_INCREMENTS, *pose) if name in names]
    table = text.numbers(header, [*extras, *(name for triad in chosen.values() for name in triad)])
    clock = next(
        (name for name in (_FINE, *_COUNTERS) if name in table and table[name].notna().any()), None
    )
    if clock is None:
        raise InputError("its counter and its time stamps are both empty.")
    table = table.dropna(subset=clock)
    turn = 2**32 if clock == _FINE or is_dot else 2**16
    ticks, wraps = unwrap(table[clock].to_numpy(), turn)
    ticks, notes = pd.Series(ticks, table.index), []

    stated_hz = header.stated_hz
    if clock == _FINE:
        # A DOT counts microseconds and an MT tenths of a millisecond. A stripped header leaves the step to tell.
        is_dot = is_dot and ("devicetag" in above or ticks.diff().median() > 1500)
        tick_hz, source = 1e6 if is_dot else 1e4, "time stamps"
    else:
        rates = (
            _measured_rate(table, ticks, pose),
            (stated_hz, "its header"),
            (hints.rate_hz, "the rate that was given"),
        )
        tick_hz, source = next(((hz, source) for hz, source in rates if hz > 0), (np.nan, ""))
        if tick_hz == stated_hz:
            source = "its header"
        elif source:
            claim = f"Its header says {stated_hz:g} Hz" if stated_hz > 0 else "It states no rate"
            notes = [f"{claim}. {tick_hz:g} Hz was taken, from {source}."]
    name = "Movella DOT" if is_dot else "Xsens MT"
    if np.isnan(tick_hz):
        return Contents(name, len(table), {}, why_not=NO_RATE)
    units = {"acc_m_s2": "m/s2", "gyr_rad_s": "deg/s" if is_dot else "rad/s", "mag_ut": "au"}
    streams, why_not = columns.imu_streams(table, ticks / tick_hz, chosen, units)
    if pose and not columns.are_raw(chosen):
        streams["quaternion"] = orientations.read(table, ticks / tick_hz, pose, is_usual=True)
    if "acc_m_s2" not in streams and any(name.startswith("freeacc") for name in names):
        why_not = GRAVITY_REMOVED
    timer: dict[str, Any] = {"nominal_hz": stated_hz, "wraps": wraps, "turn_s": turn / tick_hz}
    streams = {
        quantity: noted(replace(found, **timer), *notes) for quantity, found in streams.items()
    }
    rate_hz = stream(ticks / tick_hz, ticks * 0).rate_hz if clock == _FINE else tick_hz
    return Contents(
        name, len(table), streams, rate_hz, source, why_not, f"{header.spelling(clock)}."
    )
