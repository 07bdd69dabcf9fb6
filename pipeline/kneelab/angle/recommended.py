"""Knee flexion from sensors strapped on any way round, with no calibration poses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kneelab.angle import zero
from kneelab.angle.calibration import Calibration, calibrate
from kneelab.angle.fitted import shipped
from kneelab.angle.params import Angle
from kneelab.angle.pitch import centred, is_steep, some
from kneelab.angle.poses import Pose, standing
from kneelab.angle.reading import LEAST_BEND_DEG, RESTING_DEG, Reading, read
from kneelab.angle.result import SERIES, KneeAngle
from kneelab.angle.soft_tissue import corrected_deg, share_of
from kneelab.angle.tasks import known_task
from kneelab.errors import CORRECTED
from kneelab.signals.series import Array
from kneelab.walking.model import LegModel

_DOUBTFUL_MISFIT = 0.85
_OVERSTRAIGHT_DEG = -25.0
_POSE_APART = "The measured angle was not used: the sensors sat differently when it was taken."
_HOW_TO_SETTLE = "Name the task, or record a few strides with the straps in the same place."


def _doubts(reading: Reading, calibration: Calibration, flexion_deg: Array) -> list[str]:
    first, doubts = calibration.readings[0], []
    if np.ptp(some(flexion_deg)) < LEAST_BEND_DEG and first.travels_deg[2] < LEAST_BEND_DEG:
        return ["The knee hardly moved, so its axis, direction and zero are all uncertain."]
    if (
        first.model.joint.misfit_ratio > _DOUBTFUL_MISFIT
        and some(first.thigh_deg).std() > RESTING_DEG
    ):
        doubts.append(
            "The two sensors barely agree about the knee's motion. Check the angle's shape and direction."
        )
    if not calibration.is_direction_sure:
        doubts.append(
            f"The direction of flexion is in doubt, so the angle may be upside down. {_HOW_TO_SETTLE}"
        )
    elif np.percentile(some(flexion_deg), 1) < _OVERSTRAIGHT_DEG:
        doubts.append(
            "The knee goes further past straight than a knee can. Its zero or its direction is wrong."
        )
    probes = np.flatnonzero(reading.known[:: (every := len(flexion_deg) // 5000 + 1)]) * every
    if is_steep(reading.model.shank.part(probes), calibration.axes[1]).sum() > len(probes) / 2:
        doubts.append("The knee's axis was mostly vertical, as in side-lying. The angle may drift.")
    return doubts


def _bend(reading: Reading, calibration: Calibration) -> tuple[Array, Array, list[str]]:
    """The knee's bend and the shank's pitch. A sensor that tilts makes the zero jump."""
    thigh_deg, shank_deg = calibration.pitches_deg(reading)
    is_own = thigh_deg is reading.thigh_deg
    bend_deg = reading.bend_deg.copy() if is_own else centred(thigh_deg - shank_deg, 60.0)
    if not (step := zero.step(reading)):
        return bend_deg, shank_deg, []
    bend_deg[step[0] :] -= step[1]
    said = (
        f"The knee's zero jumped by {step[1]:.0f}° at about {reading.model.time_s[step[0]]:.0f} s, as "
        f"when a sensor slips. {CORRECTED} If the gait really changed, split the file there."
    )
    return bend_deg, shank_deg, [said]


def _angles(calibration: Calibration, poses: list[Pose | None], params: Angle) -> list[KneeAngle]:
    readings, fitted = calibration.readings, shipped()
    bends_deg, shanks_deg, slips = zip(*(_bend(own, calibration) for own in readings), strict=True)
    assumed = zero.from_straightest(readings, list(bends_deg), params)
    straightest_deg = assumed.bend_deg + params.straightest_deg
    stands = [
        standing(r, b, straightest_deg, params) for r, b in zip(readings, bends_deg, strict=True)
    ]
    tried = [
        pose and zero.from_pose(reading, bend_deg, pose, still, params)
        for reading, bend_deg, pose, still in zip(readings, bends_deg, poses, stands, strict=True)
    ]
    measured = [own if isinstance(own, zero.Zero) else None for own in tried]
    shared, angles = next(filter(None, measured), assumed), []
    for n, reading in enumerate(readings):
        own = measured[n] or shared
        uncorrected_deg = bends_deg[n] - own.bend_deg
        flexion_deg = corrected_deg(reading, calibration.axes, uncorrected_deg, share_of(params))
        warnings = [*slips[n], *_doubts(reading, calibration, flexion_deg), *own.warnings]
        if own is assumed:
            warnings += dict.fromkeys(why for why in tried if isinstance(why, str))
        # Each segment's own zero is nominal, so only the ranges of these two are reported.
        shank_deg = shanks_deg[n] - np.median(
            some(shanks_deg[n][stands[n]] if len(stands[n]) else shanks_deg[n])
        )
        angles.append(
            KneeAngle(
                reading.model.time_s,
                flexion_deg,
                shank_deg + uncorrected_deg,
                shank_deg,
                f"{own.sentence} {zero.ASSUMED}" if own is assumed else own.sentence,
                tuple(warnings),
                uncorrected_deg,
                fitted.interval_deg(flexion_deg),
                is_zero_assumed=own is assumed,
            )
        )
    return angles


def _moved(reading: Reading, main: Calibration, is_whole: bool) -> str:
    first_s, last_s = reading.model.time_s[reading.known][[0, -1]]
    when = "In this trial" if is_whole else f"From {first_s:.0f} s to {last_s:.0f} s"
    what = "a sensor sat differently on the leg than otherwise, as when a strap has moved"
    if names := main.turned_over(reading):
        what = f"the {' and the '.join(names)}'s sensor was the other way up, as when it is put back upside down"
    return f"{when} {what}. So that part was calibrated afresh."


@dataclass(frozen=True)
class Piece:
    """A stretch of a trial in which the sensors stayed in place."""

    reading: Reading
    calibration: Calibration
    angle: KneeAngle


def joined(pieces: Sequence[Piece]) -> KneeAngle:
    if len(parts := [piece.angle for piece in pieces]) == 1:
        return parts[0]
    series = {name: np.concatenate([getattr(part, name) for part in parts]) for name in SERIES}
    return KneeAngle(
        **series,
        zero=" ".join(dict.fromkeys(part.zero for part in parts)),
        warnings=tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
        is_zero_assumed=any(part.is_zero_assumed for part in parts),
    )


def visit_pieces(
    trials: Sequence[Sequence[LegModel]],
    tasks: Sequence[str | None],
    poses: Sequence[Pose | None],
    params: Angle,
) -> list[list[Piece]]:
    """The angle in each trial of one visit and leg.

    A trial has a model for each stretch in which its sensors stayed in place.
    """
    of_trial = [n for n, models in enumerate(trials) for _ in models]
    readings = [
        read(model, known_task(task))
        for models, task in zip(trials, tasks, strict=True)
        for model in models
    ]
    calibrations = calibrate(readings, of_trial)
    main = max(calibrations, key=lambda each: each.weight, default=None)
    angles: dict[int, KneeAngle] = {}
    for calibration in dict.fromkeys(calibrations):
        places = [readings.index(reading) for reading in calibration.readings]
        found = _angles(calibration, [poses[of_trial[place]] for place in places], params)
        for place, angle in zip(places, found, strict=True):
            if main and calibration is not main:
                said = _moved(readings[place], main, is_whole=len(trials[of_trial[place]]) == 1)
                angle = replace(angle, warnings=(said, *angle.warnings))
            if any(poses) and angle.is_zero_assumed and not any(poses[of_trial[n]] for n in places):
                angle = replace(angle, warnings=(*angle.warnings, _POSE_APART))
            angles[place] = angle
    pieces = [Piece(readings[n], calibrations[n], angles[n]) for n in range(len(readings))]
    return [
        [piece for piece, trial in zip(pieces, of_trial, strict=True) if trial == n]
        for n in range(len(trials))
    ]


def visit_angles(
    trials: Sequence[Sequence[LegModel]],
    tasks: Sequence[str | None],
    poses: Sequence[Pose | None],
    params: Angle,
) -> list[KneeAngle]:
    return [*map(joined, visit_pieces(trials, tasks, poses, params))]


def knee_angle(model: LegModel, params: Angle) -> KneeAngle:
    """Of one recording, with nothing known about it."""
    return visit_angles([[model]], [None], [None], params)[0]
