"""Everything that the recommended angle and gait methods learn about a leg's motion."""

from dataclasses import dataclass, replace

import numpy as np

from kneelab.parallel import on_two_threads
from kneelab.signals.attitude import is_gravity_alone
from kneelab.signals.series import Array, Leg
from kneelab.tracking.excerpt import excerpts
from kneelab.tracking.joint import Joint, find_joint
from kneelab.tracking.orientation import Tracked, track
from kneelab.tracking.pieces import pieces
from kneelab.walking import by_turning
from kneelab.walking.bouts import Walking, find_walking, no_walking, walking_like
from kneelab.walking.gaits import WALKING

_FEWEST_BACKWARDS = 4


@dataclass(frozen=True)
class LegModel:
    time_s: Array
    thigh: Tracked
    shank: Tracked
    joint: Joint
    walking: Walking
    tilting: tuple[Array, Array]  # the scatter matrices that the joint's axes came from
    clipped: Array | None
    wearing: int  # how often a sensor had been seen to move before

    @property
    def sensors(self) -> tuple[Tracked, Tracked]:
        return self.thigh, self.shank


def _tracked(leg: Leg) -> list[Tracked]:
    return on_two_threads(lambda imu: track(imu, leg.rate_hz, leg.lost), (leg.thigh, leg.shank))


def _only_turns(leg: Leg) -> bool:
    """Whether a sensor gave only its orientation."""
    return any(is_gravity_alone(imu.acc_m_s2) for imu in (leg.thigh, leg.shank))


def fit_leg(leg: Leg, height_m: float | None = None) -> LegModel:
    thigh, shank = _tracked(leg)
    above, below = excerpts(thigh, shank)
    if _only_turns(leg):
        joint = by_turning.find_joint(above, below, leg.task)
        walking = by_turning.find_walking(thigh, shank, joint, leg.task)
    else:
        joint = find_joint(above, below)
        walking = find_walking(thigh, shank, joint, height_m)
    tilting = above.tilting, below.tilting
    wearing = 0 if leg.wearing is None else int(leg.wearing[0])
    return LegModel(leg.time_s, thigh, shank, joint, walking, tilting, leg.clipped, wearing)


def fit_like(known: LegModel, leg: Leg) -> LegModel:
    """More of a recording, with the sensors sitting as in `known`. Nothing is fitted afresh."""
    thigh, shank = _tracked(leg)
    if _only_turns(leg):
        walking = by_turning.find_walking(thigh, shank, known.joint, leg.task)
    else:
        walking = walking_like(known.walking, thigh, shank, known.joint)
    return replace(
        known, time_s=leg.time_s, thigh=thigh, shank=shank, walking=walking, clipped=leg.clipped
    )


def fit_pieces(leg: Leg, height_m: float | None = None) -> list[LegModel]:
    """A model for each stretch in which the sensors stayed in place."""
    return [fit_leg(leg.part(span), height_m) for span in pieces(leg)]


def facing(model: LegModel, shank_deg: Array) -> LegModel:
    """Once it is known which way is forwards: without swings that were only jumps or shuffles.

    Swings in which the shank turns backwards are kept only if they are a walk backwards.
    """
    swings = model.walking.swings
    if not swings or np.nanmedian(np.diff(shank_deg[swings.spans - [0, 1]])) > 0:
        return model
    is_level = swings.is_traced & ~swings.is_steep
    if is_level.sum() >= _FEWEST_BACKWARDS and is_level.mean() > 0.7:
        # The other cues are those of a leg that goes forwards.
        backwards = replace(swings, gait=np.full(len(swings), WALKING))
        return replace(model, walking=replace(model.walking, swings=backwards))
    return replace(model, walking=no_walking(-model.walking.forward))
