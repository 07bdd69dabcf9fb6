"""Which way each sensor points when its wearer stands. Nobody tells us, so the movement has to."""

from typing import NamedTuple

import numpy as np

from kneelab.angle.calibration import Calibration
from kneelab.angle.reading import Reading
from kneelab.angle.tasks import GAITS
from kneelab.signals.series import Array, unit
from kneelab.signals.spans import middles
from kneelab.walking.stance import standing_ups

_ON_FOOT = (*GAITS, "squat", "jump", "sit_to_stand", "timed_up_and_go")
# Between a chair and standing, the thigh swings this far, and this many times as far as the shank.
_CHAIR_DEG, _THIGH_OVER_SHANK = 45.0, 1.5
_AT_REST_DEG = 35.0
# Nobody is assumed to stand for longer.
_LONGEST_ASSUMED_S = 600.0
_SQUARE = np.cos(np.radians(20.0))
_SETTLE = "Record a few strides with the straps in the same place."


class Upright(NamedTuple):
    ups: Array | None  # in the thigh's and the shank's axes
    throughout: str = "other"  # the posture, where those are unknown
    warnings: tuple[str, ...] = ()


def _ups(reading: Reading, samples: Array) -> Array:
    return unit(np.array([np.median(s.up[samples], axis=0) for s in reading.model.sensors]))


def _from_strides(reading: Reading) -> Array | None:
    swings = reading.model.walking.swings
    if not (swings := swings[swings.lands]):
        return None
    stances = middles((swings[swings.is_level] or swings).flats[:, 1])
    ups = standing_ups(*reading.model.sensors, stances)
    return _ups(reading, stances) if ups is None else ups


def _leaves_a_chair(reading: Reading) -> bool:
    bent = np.flatnonzero(reading.bend_deg >= np.nanpercentile(reading.bend_deg, 96))
    thigh_deg, shank_deg = (
        abs(np.median(pitch_deg[bent]) - np.median(pitch_deg[reading.straightest]))
        for pitch_deg in (reading.thigh_deg, reading.shank_deg)
    )
    return thigh_deg > max(_CHAIR_DEG, _THIGH_OVER_SHANK * shank_deg)


def _assumed(reading: Reading) -> Upright:
    """A leg at rest shows no posture. Like the zero, it is taken as straight, unless the sensors are
    strapped on squarely and stand at right angles."""
    thigh, shank = ups = _ups(reading, np.flatnonzero(reading.known))
    is_seated = np.abs(shank).max() > _SQUARE and abs(thigh @ shank) < 0.5
    posture = "sitting" if is_seated else "standing"
    said = (
        f"The leg neither walked nor left a chair, so it is only assumed to be {posture}. {_SETTLE}"
    )
    return Upright(None if is_seated else ups, posture, (said,))


def find_upright(calibration: Calibration) -> Upright:
    """From strides, or else from the straightest pose of a leg that is known to have stood."""
    for reading in calibration.readings:
        if (ups := _from_strides(reading)) is not None:
            return Upright(ups)
    for reading in calibration.readings:
        if reading.task in _ON_FOOT or _leaves_a_chair(reading):
            return Upright(_ups(reading, reading.straightest))
    first = calibration.readings[0]
    if first.task == "seated_extension":
        return Upright(None, "sitting")
    is_brief = first.known.sum() < _LONGEST_ASSUMED_S * first.model.shank.rate_hz
    if is_brief and np.ptp(np.nanpercentile(first.bend_deg, [5, 75])) < _AT_REST_DEG:
        return _assumed(first)
    return Upright(
        None,
        warnings=(f"The leg never showed how it stands, so its posture is unknown. {_SETTLE}",),
    )
