"""At which angles does a knee click, and are they the same in every cycle?"""

from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

from kneelab.angle.result import KneeAngle
from kneelab.signals.series import Array

_LEAST_SWEEP_DEG = 20.0
_FEWEST_CLICKS = 5
# A click with no partner within this many degrees counts as this far from one.
_FAR_DEG = 15.0


def movements(angle: KneeAngle) -> pd.DataFrame:
    """Each bend and each straightening, from one extreme of the angle to the next."""
    known = np.isfinite(angle.flexion_deg)
    time_s, flexion_deg = angle.time_s[known], angle.flexion_deg[known]
    extremes = [find_peaks(sign * flexion_deg, prominence=_LEAST_SWEEP_DEG)[0] for sign in (1, -1)]
    rows = []
    for start, end in pairwise(np.unique([0, *extremes[0], *extremes[1], len(time_s) - 1])):
        if abs(swept_deg := flexion_deg[end] - flexion_deg[start]) >= _LEAST_SWEEP_DEG:
            rows.append((time_s[start], time_s[end], "flexion" if swept_deg > 0 else "extension"))
    return pd.DataFrame(rows, columns=["start_s", "end_s", "direction"])


def _angle_at(angle: KneeAngle, time_s: Array) -> Array:
    return np.interp(time_s, angle.time_s, angle.flexion_deg, left=np.nan, right=np.nan)


def place(clicks: pd.DataFrame, angle: KneeAngle) -> pd.DataFrame:
    """Each click's angle, and the movement that it came in. Both are empty if there was none."""
    moves = movements(angle)
    spans = pd.IntervalIndex.from_arrays(
        moves["start_s"].astype(float), moves["end_s"].astype(float)
    )
    number = spans.get_indexer(clicks["time_s"])
    return clicks.assign(
        knee_flexion_deg=_angle_at(angle, clicks["time_s"].to_numpy()),
        direction=moves["direction"].reindex(number).fillna("").to_numpy(),
        movement=number + 1,
    )


def _scatter_deg(angle_deg: Array, movement: Array, direction: Array) -> float:
    """How far a click typically lies from the nearest one in each other movement of its direction."""
    distance_deg = np.abs(angle_deg[:, None] - angle_deg)
    starts = np.flatnonzero(np.diff(movement, prepend=-1))
    nearest_deg = np.fmin(np.fmin.reduceat(distance_deg, starts, axis=1), _FAR_DEG)
    alike = (direction[:, None] == direction[starts]) & (movement[:, None] != movement[starts])
    return float(nearest_deg[alike].mean()) if alike.any() else np.nan


def recurrence(
    placed: pd.DataFrame, angle: KneeAngle, shuffles: int, seed: int
) -> dict[str, float]:
    """The clicks' scatter, beside that of the same clicks slid round within their own movements.

    Sliding keeps each movement's number of clicks, and the time that the knee spends at each angle.
    """
    placed = placed[placed["movement"] > 0]
    if len(placed) < _FEWEST_CLICKS:
        return {}
    moves, number = movements(angle), placed["movement"].to_numpy() - 1
    start_s, end_s = moves[["start_s", "end_s"]].to_numpy(float)[number].T
    time_s, direction = placed["time_s"].to_numpy(), (placed["direction"] == "flexion").to_numpy()

    def scatter_deg(shares: Array) -> float:
        slid_s = start_s + (time_s - start_s + shares[number] * (end_s - start_s)) % (
            end_s - start_s
        )
        return _scatter_deg(_angle_at(angle, slid_s), number, direction)

    found_deg = scatter_deg(np.zeros(len(moves)))
    if np.isnan(found_deg):
        return {}
    draws = np.random.default_rng(seed).random((shuffles, len(moves)))
    shuffled_deg = np.array([scatter_deg(shares) for shares in draws])
    return {
        "scatter_deg": found_deg,
        "shuffled_scatter_deg": shuffled_deg.mean(),
        "recurrence_p": (1 + np.sum(shuffled_deg <= found_deg)) / (1 + shuffles),
    }
