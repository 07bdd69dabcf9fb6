"""Everything that the recommended angle and gait methods learn about a leg's motion."""

from dataclasses import dataclass

from kneelab.motion.excerpt import excerpts
from kneelab.motion.joint import Joint, find_joint
from kneelab.motion.orientation import Tracked, track
from kneelab.motion.walking import Walking, find_walking
from kneelab.parallel import on_two_threads
from kneelab.signals.series import Array, Leg


@dataclass(frozen=True)
class LegModel:
    time_s: Array
    thigh: Tracked
    shank: Tracked
    joint: Joint
    walking: Walking


def fit_leg(leg: Leg, height_m: float | None = None) -> LegModel:
    thigh, shank = on_two_threads(
        lambda imu: track(imu, leg.rate_hz, leg.lost), (leg.thigh, leg.shank)
    )
    joint = find_joint(*excerpts(thigh, shank))
    return LegModel(leg.time_s, thigh, shank, joint, find_walking(thigh, shank, joint, height_m))
