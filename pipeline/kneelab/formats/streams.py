"""From columns of numbers to streams in the package's units."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.signals.series import GRAVITY_M_S2, Array, Stream

# By name: acc_m_s2, gyr_rad_s, mag_ut, knee_deg (or knee_left_deg and knee_right_deg), reading,
# force_n, heel_height_m, toe_height_m, quaternion, moving, and the skin sensors' counts.
Streams = dict[str, Stream]

ACCELERATION_UNITS = {"g": GRAVITY_M_S2, "m_s2": 1.0, "m/(s^2)": 1.0}
ROTATION_UNITS = {"deg_s": np.pi / 180, "deg/s": np.pi / 180, "rad_s": 1.0}
# Only the field's direction is used. In arbitrary units, the Earth's field is about 1.
FIELD_UNITS = {"ut": 1.0, "t": 1e6, "au": 50.0}
TRIADS = {"acc_m_s2": ACCELERATION_UNITS, "gyr_rad_s": ROTATION_UNITS, "mag_ut": FIELD_UNITS}


def scale(units: Mapping[str, float], unit: str, column: str) -> float:
    if unit not in units:
        raise InputError(f"the column '{column}' is in '{unit}', not in {' or '.join(units)}.")
    return units[unit]


def stream(time_s: pd.Series, values: pd.Series | pd.DataFrame) -> Stream:
    """A row with an empty cell is a lost sample."""
    array = values.to_numpy()
    whole = np.isfinite(time_s.to_numpy()) & np.isfinite(array.reshape(len(array), -1)).all(axis=1)
    stamps_s = time_s.to_numpy()[whole]
    backwards = np.flatnonzero(np.diff(stamps_s) < 0)
    if len(backwards):
        raise InputError(f"time runs backwards at line {time_s.index[whole][backwards[0] + 1]}.")
    if len(stamps_s) < 3 or stamps_s[0] == stamps_s[-1]:
        raise InputError("there are fewer than three complete rows with distinct times.")
    return Stream(_spread_repeats(stamps_s), array[whole])


def _spread_repeats(time_s: Array) -> Array:
    """Samples that share a coarse time stamp are spaced evenly up to the next one."""
    stamps_s, first = np.unique(time_s, return_index=True)
    if len(stamps_s) == len(time_s):
        return time_s
    step_s = (stamps_s[-1] - stamps_s[0]) / first[-1]
    end_s = stamps_s[-1] + step_s * (len(time_s) - first[-1])
    return np.interp(np.arange(len(time_s)), [*first, len(time_s)], [*stamps_s, end_s])


def as_flexion(angle: Stream) -> Stream:
    """Lab software writes flexion as positive, as negative, or as 180° for a straight leg."""
    low_deg, high_deg = np.percentile(angle.values, [2, 98])
    if -low_deg > high_deg:
        return as_flexion(Stream(angle.time_s, -angle.values))
    if low_deg > 150 and high_deg > 205:
        return Stream(angle.time_s, angle.values - 180)
    if high_deg > 155:
        return Stream(angle.time_s, 180 - angle.values)
    return angle
