"""From columns of numbers to streams in the package's units."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from kneelab.errors import CORRECTED, InputError
from kneelab.formats.names import bare
from kneelab.signals.held import steps
from kneelab.signals.order import Restarted, in_order
from kneelab.signals.series import GRAVITY_M_S2, Array, Stream, packed
from kneelab.signals.timing import ON_ARRIVAL, before_arrival

# By name: acc_m_s2, gyr_rad_s, mag_ut, knee_deg (or knee_left_deg and knee_right_deg), reading,
# force_n, heel_height_m, toe_height_m, quaternion, moving, and the skin sensors' counts.
Streams = dict[str, Stream]

# Units are looked up without their punctuation. Only a magnetic field's direction is used, and in
# arbitrary units the Earth's is about 1.
TRIADS = {
    "acc_m_s2": {"g": GRAVITY_M_S2, "mg": GRAVITY_M_S2 / 1000}
    | dict.fromkeys(("ms2", "mss", "mps2", "msec2"), 1.0),
    "gyr_rad_s": dict.fromkeys(("degs", "degsec", "dps", "degreess", "degreessec"), np.pi / 180)
    | {"rads": 1.0, "radsec": 1.0},
    "mag_ut": {"ut": 1.0, "utesla": 1.0, "t": 1e6, "gauss": 100.0, "mgauss": 0.1}
    | {"au": 50.0, "localflux": 50.0},
}
UNCALIBRATED = "It holds uncalibrated counts. Export it again in physical units."
GRAVITY_REMOVED = "Gravity was removed from its acceleration. Export the raw acceleration."
NO_RATE = "It has no time stamps and states no rate. Give one with --rate, or as nominal_hz in recordings.csv."
_LARGEST = 1e12
_JUDGED, _FEWEST_BURSTS = 10_000, 5


@dataclass(frozen=True)
class Hints:
    """What the user knows about a file."""

    columns: Mapping[str, str] = field(default_factory=dict)  # the file's name: the plain table's
    rate_hz: float = np.nan  # for a file that gives none
    sensor: str = ""  # with `side`, picks from a file that holds several sensors
    side: str = ""


@dataclass(frozen=True)
class Contents:
    format: str
    rows: int
    streams: Streams
    rate_hz: float = np.nan  # where no stream tells it
    rate_from: str = "time stamps"
    why_not: str = ""  # why something that the file holds gave no stream
    clock: str = ""  # which column gave the time, in what unit, and why


def scale(units: Mapping[str, float], unit: str, column: str) -> float:
    if bare(unit) not in units:
        raise InputError(f"the column '{column}' is in '{unit}', not in {' or '.join(units)}.")
    return units[bare(unit)]


def stream(time_s: pd.Series, values: pd.Series | pd.DataFrame) -> Stream:
    """A row with an empty cell is a lost sample."""
    array, stamps_s, lines = values.to_numpy(), time_s.to_numpy(), time_s.index
    if not np.isfinite(array.sum() + stamps_s.sum()):
        whole = np.isfinite(stamps_s) & np.isfinite(array.reshape(len(array), -1)).all(axis=1)
        array, stamps_s, lines = array[whole], stamps_s[whole], lines[whole]
    notes: tuple[str, ...] = ()
    steps_s, turn_s = np.diff(stamps_s), np.nan
    if (steps_s < 0).any():
        try:
            rows, stamps_s, notes, turn_s = in_order(stamps_s, array)
        except Restarted as at:
            raise InputError(
                f"time runs backwards at line {lines[at.args[0]]}. Keep one recording in a file."
            ) from None
        array, steps_s = array[rows], np.diff(stamps_s)
    if np.count_nonzero(steps_s > 1e-9) < 2:
        raise InputError("there are fewer than three complete rows with distinct times.")
    if max(array.max(), -array.min(), stamps_s[-1], -stamps_s[0]) > _LARGEST:
        raise InputError("it holds a number too large to be a measurement.")
    array = packed(array)  # Once, for all the compiled code that follows.
    found = Stream(stamps_s, array) if steps_s.all() else _without_repeats(stamps_s, array)
    if _is_in_bursts(found):
        notes = (*notes, f"{ON_ARRIVAL} {CORRECTED}")
        found = Stream(before_arrival(found.time_s), found.values, notes=found.notes)
    return replace(found, notes=(*notes, *found.notes), turn_s=turn_s)


def _is_in_bursts(found: Stream) -> bool:
    """Many steps are far shorter than the mean, and the readings just go on across the others.

    After a loss they would jump.
    """
    time_s, values = found.time_s[:_JUDGED], found.values[:_JUDGED]
    steps_s, span = np.diff(time_s), max(min(len(time_s) // 3, _JUDGED // 20), 1)
    period_s = np.median(time_s[span:] - time_s[:-span]) / span
    is_wait = steps_s > period_s / 2
    if np.percentile(steps_s, 25) > 0.3 * period_s or is_wait.sum() < _FEWEST_BURSTS:
        return False
    change = steps(values)
    return bool(np.median(change[is_wait]) <= 2 * change[~is_wait].mean())


def _without_repeats(time_s: Array, values: Array) -> Stream:
    """A row written twice is dropped. Samples that share a coarse stamp are spread out after it."""
    same_time, notes = np.diff(time_s) == 0, []
    twice = same_time & (np.diff(values.reshape(len(values), -1), axis=0) == 0).all(axis=1)
    if twice.sum() > 0.9 * same_time.sum():
        time_s, values = (
            np.delete(each, np.flatnonzero(twice), axis=0) for each in (time_s, values)
        )
        notes.append(f"{twice.sum()} rows were written twice, and count once.")
    stamps_s, first, counts = np.unique(time_s, return_index=True, return_counts=True)
    ticks_s = np.diff(stamps_s)
    # A coarse timer ticks evenly. A radio's bursts do not.
    multiples = ticks_s / np.percentile(ticks_s, 25)
    if len(stamps_s) < 0.9 * len(time_s) and np.median(np.abs(multiples - multiples.round())) > 0.1:
        time_s = before_arrival(time_s)
        notes.append(f"{ON_ARRIVAL} {CORRECTED}")
    elif len(stamps_s) < len(time_s):
        notes.append(
            f"{len(time_s) - len(stamps_s)} samples repeated a time stamp, and were spread out evenly. {CORRECTED}"
        )
        usual_s = np.median(ticks_s[counts[:-1] > 1]) if (counts[:-1] > 1).any() else ticks_s.min()
        spans_s = np.append(np.where(ticks_s > 1.5 * usual_s, usual_s, ticks_s), usual_s)
        # The first and last stamps hold only a part of their usual number of samples.
        slots = counts.copy()
        slots[[0, -1]] = np.maximum(counts[[0, -1]], np.percentile(counts, 75))
        place = np.arange(len(time_s)) - np.repeat(first, counts)
        place[: counts[0]] += slots[0] - counts[0]
        time_s = time_s + place * np.repeat(spans_s / slots, counts)
    if not np.diff(time_s).all():
        raise InputError("its time stamps are too close together to tell apart.")
    return Stream(time_s, values, notes=tuple(notes))


def noted(found: Stream, *notes: str, origin: str = "") -> Stream:
    origin = f"{found.origin} {origin}".strip()
    return replace(found, notes=(*found.notes, *notes), origin=origin)
