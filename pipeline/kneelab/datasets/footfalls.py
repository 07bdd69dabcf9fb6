"""Each stride's true length, from a marker or an IMU on the foot.

These score the shank's strides, so they share no code with the method that finds those.
"""

from itertools import accumulate

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks
from scipy.spatial.transform import Rotation

from kneelab.signals.series import GRAVITY_M_S2, Array, Imu, norm, spans_of

# A foot is planted while it moves, or turns, more slowly than this for this long.
_PLANTED_M_S = 0.2
_PLANTED_RAD_S = 0.7
_PLANTED_S = 0.1
# A foot that stands for long is read this soon after it lands, and before it lifts.
_SETTLED_S = 0.25
_LEAST_STRIDE_M = 0.1
_QUICKEST_STRIDE_S = 0.5
_RESTING_SHARE = 0.6


def _moves(speed: Array, planted_below: float, rate_hz: float) -> Array:
    """The samples from the middle of each rest to that of the next."""
    rests = spans_of(speed < planted_below)
    rests = rests[np.diff(rests)[:, 0] >= _PLANTED_S * rate_hz]
    inset = np.minimum(np.diff(rests)[:, 0] // 2, round(_SETTLED_S * rate_hz))
    return np.column_stack([(rests[:, 1] - inset)[:-1], (rests[:, 0] + inset)[1:]])


def _table(time_s: Array, moves: Array, lengths_m: Array) -> pd.DataFrame:
    start_s, end_s = time_s[moves].T
    table = pd.DataFrame({"start_s": start_s, "end_s": end_s, "length_m": lengths_m})
    return table[table["length_m"] >= _LEAST_STRIDE_M]


def from_marker(time_s: Array, ground_m: Array) -> pd.DataFrame:
    """`ground_m` has the marker's two level coordinates, which are NaN where it was lost."""
    rate_hz = 1 / np.median(np.diff(time_s))
    moves = _moves(norm(np.gradient(ground_m, time_s, axis=0)), _PLANTED_M_S, rate_hz)
    moves = moves[[np.isfinite(ground_m[start:end]).all() for start, end in moves]]
    return _table(time_s, moves, norm(ground_m[moves[:, 1]] - ground_m[moves[:, 0]]))


def belt_m_s(time_s: Array, heel_m: Array, forefoot_m: Array) -> Array:
    """The belt's level velocity: the forefoot's, in the quarter of the time that the foot is lowest."""
    height_m = heel_m[:, 2] + forefoot_m[:, 2]
    is_flat = height_m <= np.quantile(height_m, 0.25)
    return np.median(np.gradient(forefoot_m[:, :2], time_s, axis=0)[is_flat], axis=0)


def _travel_m(time_s: Array, acc_m_s2: Array, gyr_rad_s: Array, resting_m_s2: Array) -> float:
    """Level travel from rest to rest. The velocity that is left at the end is drift."""
    level = Rotation.align_vectors([0, 0, 1], resting_m_s2)[0].as_matrix()
    turns = Rotation.from_rotvec((gyr_rad_s[:-1] + gyr_rad_s[1:]) / 2 * np.diff(time_s)[:, None])
    poses = np.array(list(accumulate(turns.as_matrix(), np.matmul, initial=level)))
    level_m_s2 = np.einsum("nij,nj->ni", poses[:, :2], acc_m_s2)
    velocity_m_s = cumulative_trapezoid(level_m_s2, time_s, axis=0, initial=0)
    velocity_m_s -= np.outer((time_s - time_s[0]) / np.ptp(time_s), velocity_m_s[-1])
    return float(np.linalg.norm(trapezoid(velocity_m_s, time_s, axis=0)))


def from_foot_imu(time_s: Array, foot: Imu) -> pd.DataFrame:
    """A flat foot is still, so unlike the shank it needs no lever arm and no model of the leg."""
    acc, gyr, rate_hz = foot.acc_m_s2, foot.gyr_rad_s, 1 / np.median(np.diff(time_s))
    moves = _moves(norm(gyr), _PLANTED_RAD_S, rate_hz)
    resting_m_s2 = uniform_filter1d(acc, round(_PLANTED_S * rate_hz), axis=0)
    lengths_m = [_travel_m(time_s[a:b], acc[a:b], gyr[a:b], resting_m_s2[a]) for a, b in moves]
    # At rest a sound accelerometer reads gravity, which shows its gain.
    gain = np.median(norm(resting_m_s2[moves.ravel()])) / GRAVITY_M_S2
    return _table(time_s, moves, np.array(lengths_m) / gain)


def on_stairs(time_s: Array, gyr_rad_s: Array) -> pd.DataFrame:
    """Strides with no length. A foot barely rests on a stair, so each lull in its turning counts."""
    rate_hz = 1 / np.median(np.diff(time_s))
    speed = uniform_filter1d(norm(gyr_rad_s), round(2 * _PLANTED_S * rate_hz))
    lulls, _ = find_peaks(
        -speed,
        height=-_RESTING_SHARE * speed.mean(),
        distance=_QUICKEST_STRIDE_S * rate_hz,
        prominence=speed.mean() / 2,
    )
    return pd.DataFrame(
        {"start_s": time_s[lulls[:-1]], "end_s": time_s[lulls[1:]], "length_m": np.nan}
    )
