"""Knee flexion from sensors strapped on any way round, with no calibration poses."""

import numpy as np
from scipy.stats import iqr

from kneelab.angle.direction import evidence
from kneelab.angle.result import KneeAngle
from kneelab.angle.standing import turning_deg_s
from kneelab.motion.model import LegModel
from kneelab.motion.orientation import Tracked
from kneelab.params import Angle
from kneelab.signals.filters import integral
from kneelab.signals.series import Array

# Gravity says nothing about a rotation whose axis is within 30° of the vertical.
_STEEPEST_AXIS = np.cos(np.radians(30))
_STANDING_DEG_S = 8.0
_STANDING_WITHIN_DEG = 30.0
_LEAST_BEND_DEG = 10.0
_DOUBTFUL_MISFIT = 0.9
_DOUBTFUL_VOTE = 0.5
_RESTING_DEG = 3.0
_FEWEST_STRIDES = 6
_LEAST_STEP_DEG = 9.0


def segment_deg(sensor: Tracked, axis: Array) -> Array:
    """The segment's pitch from gravity, carried by the gyroscope wherever the axis is steep."""
    turned_deg = np.degrees(integral(sensor.gyr_rad_s @ axis, sensor.rate_hz))
    level = np.flatnonzero((np.abs(sensor.up @ axis) < _STEEPEST_AXIS) & ~sensor.lost)
    if len(level):
        drift_deg = np.unwrap((sensor.pitch_deg(axis) - turned_deg)[level], period=360)
        turned_deg += np.interp(np.arange(len(turned_deg)), level, drift_deg)
    return np.where(sensor.lost, np.nan, turned_deg)


def _centred(angle_deg: Array) -> Array:
    """Wrapped about its own mean, so that no whole turn is left over from a gap."""
    mean_deg = np.angle(np.nanmean(np.exp(1j * np.radians(angle_deg))), deg=True)
    return (angle_deg - mean_deg + 180) % 360 - 180


def _straightest(model: LegModel, bend_deg: Array) -> tuple[Array, str]:
    """The samples at which the knee is straightest, and their description."""
    strides = [
        slice(swing.span.start, swing.flat_after.stop)
        for bout in model.walking.bouts
        for swing in bout
        if swing.flat_after and not swing.on_stairs
    ]
    if strides:
        samples = np.array([stride.start + np.argmin(bend_deg[stride]) for stride in strides])
        return samples, "the straightest moment of a typical stride"
    samples = np.flatnonzero(bend_deg <= np.nanpercentile(bend_deg, 4))
    return samples, "the straightest posture in the recording"


def _step(straightest_deg: Array) -> tuple[int, float] | None:
    """The stride at which the straightest angle moves for good, and by how much."""
    count = len(straightest_deg)
    splits = np.arange(_FEWEST_STRIDES, count - _FEWEST_STRIDES + 1)
    if not len(splits):
        return None
    drift = np.cumsum(straightest_deg - straightest_deg.mean())[splits - 1]
    split = int(splits[np.argmax(drift**2 / (splits * (count - splits)))])
    before, after = np.split(straightest_deg, [split])
    step_deg = float(np.median(after) - np.median(before))
    spread_deg = max(iqr(before), iqr(after))
    return (split, step_deg) if abs(step_deg) > max(_LEAST_STEP_DEG, 4 * spread_deg) else None


def _standing(model: LegModel, above_straightest_deg: Array, standing_s: float) -> Array:
    turning = turning_deg_s(
        model.thigh.gyr_rad_s, model.shank.gyr_rad_s, model.shank.rate_hz, standing_s
    )
    return (turning < _STANDING_DEG_S) & (above_straightest_deg < _STANDING_WITHIN_DEG)


def _doubts(model: LegModel, flexion_deg: Array, vote: float, thigh_deg: Array) -> list[str]:
    if np.nanmax(flexion_deg) - np.nanmin(flexion_deg) < _LEAST_BEND_DEG:
        return ["The knee hardly moved, so its axis, direction and zero are all uncertain."]
    doubts = []
    if model.joint.misfit_ratio > _DOUBTFUL_MISFIT and np.nanstd(thigh_deg) > _RESTING_DEG:
        doubts.append(
            "The two sensors barely agree about the knee's motion. Check the angle's shape."
        )
    if abs(vote) < _DOUBTFUL_VOTE:
        doubts.append("The direction of flexion is in doubt. A few strides would settle it.")
    if np.mean(np.abs(model.shank.up @ model.joint.shank_axis) > _STEEPEST_AXIS) > 0.5:
        doubts.append("The knee's axis was mostly vertical, as in side-lying. The angle may drift.")
    return doubts


def knee_angle(model: LegModel, params: Angle, standing_deg: float | None = None) -> KneeAngle:
    """Thigh pitch minus shank pitch, with its sign and its zero found from the motion."""
    thigh_deg = _centred(segment_deg(model.thigh, model.joint.thigh_axis))
    # In sitting the thigh hardly moves, so its axis is a guess, and it is better taken as still.
    thigh_deg *= np.interp(np.nanstd(thigh_deg), [_RESTING_DEG / 2, _RESTING_DEG], [0, 1])
    shank_deg = _centred(segment_deg(model.shank, model.joint.shank_axis))
    bend_deg = _centred(thigh_deg - shank_deg)
    vote = sum(evidence(model, bend_deg, thigh_deg).values())
    if vote < 0:
        thigh_deg, shank_deg, bend_deg = -thigh_deg, -shank_deg, -bend_deg

    straightest, moment = _straightest(model, bend_deg)
    slips = []
    if "stride" in moment and (step := _step(bend_deg[straightest])):
        start, step_deg = straightest[step[0]], step[1]
        bend_deg[start:] -= step_deg
        slips.append(
            f"The knee's zero jumped by {step_deg:.0f}° at about {model.time_s[start]:.0f} s. That was "
            "taken as a sensor slipping, and corrected. If the gait really changed, split the file there."
        )
    bend_deg = bend_deg - np.median(bend_deg[straightest])
    standing = _standing(model, bend_deg, params.standing_s)
    warnings = [*slips, *_doubts(model, bend_deg, vote, thigh_deg)]
    if standing_deg is not None and standing.any():
        flexion_deg = bend_deg - np.median(bend_deg[standing]) + standing_deg
        zero = f"Quiet standing was set to the measured {standing_deg:g}°."
    else:
        flexion_deg = bend_deg + params.straightest_deg
        zero = f"{moment.capitalize()} was set to {params.straightest_deg:g}°."
        if standing_deg is not None:
            warnings.append("The measured standing angle was not used: nobody stood still.")
        if "stride" not in moment:
            warnings.append(
                "With no level walking, the zero is right only if the knee straightened."
            )

    # Each segment's own zero is nominal, so only the ranges of these two are reported.
    shank_deg = shank_deg - np.nanmedian(shank_deg[standing] if standing.any() else shank_deg)
    return KneeAngle(
        model.time_s, flexion_deg, shank_deg + flexion_deg, shank_deg, zero, tuple(warnings)
    )
