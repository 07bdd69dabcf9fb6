"""Where 0° is: from a pose that was measured, or else from the knee at its straightest."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from kneelab.angle.params import Angle
from kneelab.angle.poses import Pose, held
from kneelab.angle.reading import Reading
from kneelab.signals.series import Array

ASSUMED = "Extension was assumed, so a knee that does not straighten reads too straight."
_FEWEST_STRIDES = 6
_LEAST_STEP_DEG = 9.0
# Walks whose knee gets this near to the visit's straightest count as straightening it.
_AS_STRAIGHT_DEG = 6.0
# A knee does not go past straight by much. If it seems to, it was bent in walking.
_BEYOND_WALKING_DEG = 10.0


class Zero(NamedTuple):
    bend_deg: float  # at which flexion is 0°
    sentence: str
    warnings: tuple[str, ...] = ()


def step(reading: Reading) -> tuple[int, float] | None:
    """The sample at which the straightest angle of the strides moves for good, and by how much."""
    found = step_in(reading.bend_deg[reading.straightest]) if len(reading.strides) else None
    return found and (int(reading.straightest[found[0]]), found[1])


def step_in(straightest_deg: Array) -> tuple[int, float] | None:
    """The same, for each stride's straightest angle: the first stride after the step."""
    count = len(straightest_deg)
    splits = np.arange(_FEWEST_STRIDES, count - _FEWEST_STRIDES + 1)
    if not len(splits):
        return None
    drift = np.cumsum(straightest_deg - straightest_deg.mean())[splits - 1]
    split = int(splits[np.argmax(drift**2 / (splits * (count - splits)))])
    before, after = np.split(straightest_deg, [split])
    step_deg = float(np.median(after) - np.median(before))
    spread_deg = max(np.ptp(np.percentile(side, [25, 75])) for side in (before, after))
    is_clear = abs(step_deg) > max(_LEAST_STEP_DEG, 4 * spread_deg)
    return (split, step_deg) if is_clear else None


def from_pose(
    reading: Reading, bend_deg: Array, pose: Pose, stands: Array, params: Angle
) -> Zero | str:
    """Or why the pose cannot be used. `stands` has the samples of quiet standing."""
    if pose.is_standing and not len(stands):
        return "The measured standing angle was not used: nobody stood still."
    still = stands if pose.is_standing else held(reading, bend_deg, pose.at_s, params)
    if isinstance(still, str):
        return f"The measured angle was not used: {still}."
    return Zero(np.median(bend_deg[still]) - pose.flexion_deg, pose.sentence)


def from_straightest(readings: tuple[Reading, ...], bends_deg: list[Array], params: Angle) -> Zero:
    """Level walks set it if there are any. One that is walked with a bent knee stays bent."""
    straightest_deg = [b[r.straightest] for r, b in zip(readings, bends_deg, strict=True)]
    lows_deg = np.array([*map(np.median, straightest_deg)])
    are_walks = np.array([len(reading.strides) > 0 for reading in readings])
    counts = are_walks if are_walks.any() else ~are_walks
    counts = counts & (lows_deg < lows_deg[counts].min() + _AS_STRAIGHT_DEG)
    low_deg = np.median(np.concatenate([*compress(straightest_deg, counts)]))
    bend_deg = low_deg - params.straightest_deg
    if lows_deg.min() < low_deg - _BEYOND_WALKING_DEG:
        least_deg = params.straightest_deg - _BEYOND_WALKING_DEG
        return Zero(
            lows_deg.min() - least_deg,
            f"The knee was straighter in another task than in walking, and that was set to {least_deg:g}°.".replace(
                "-", "−"
            ),
        )
    if are_walks.any():
        return Zero(
            bend_deg,
            f"The straightest moment of a typical stride was set to {params.straightest_deg:g}°.",
        )
    return Zero(
        bend_deg,
        f"The straightest posture that was recorded was set to {params.straightest_deg:g}°.",
        ("With no level walking, the zero is right only if the knee straightened.",),
    )
