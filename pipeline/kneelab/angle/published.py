"""Knee flexion as in Faisal 2021, section IV-B."""

from dataclasses import dataclass

import numpy as np

from kneelab.angle.fusion import blend_weight, complementary, kalman
from kneelab.angle.hinge import hinge_axes
from kneelab.angle.params import Angle
from kneelab.angle.result import KneeAngle
from kneelab.angle.standing import stillest
from kneelab.signals.filters import integral
from kneelab.signals.series import Array, Imu, Leg, unit

_NOT_STANDING_DEG_S = 15.0


def tilt_deg(standing: Array, acc: Array, axis: Array, sagittal: bool = True) -> Array:
    """Eq. 1. An arccosine has no sign, so the sign comes from the joint axis.

    The text speaks of sagittal movement, so the vectors' parts along that axis are left out.
    """
    if sagittal:
        standing, acc = (own - np.multiply.outer(own @ axis, axis) for own in (standing, acc))
    size_deg = np.degrees(np.arccos(np.clip(unit(acc) @ unit(standing), -1, 1)))
    return np.copysign(size_deg, np.cross(acc, standing) @ axis)


@dataclass(frozen=True)
class Segment:
    """One segment's pitch as each of its sensors sees it."""

    acc_deg: Array
    gyr_deg_s: Array
    upright: Array  # the direction of gravity in standing

    @classmethod
    def seen_by(cls, imu: Imu, axis: Array, standing: slice, sagittal: bool = True) -> "Segment":
        upright = unit(imu.acc_m_s2[standing].mean(axis=0))
        acc_deg = tilt_deg(upright, imu.acc_m_s2, axis, sagittal)
        return cls(acc_deg, np.degrees(imu.gyr_rad_s @ axis), upright)


@dataclass(frozen=True)
class Ingredients:
    """What the filters blend."""

    leg: Leg
    thigh: Segment
    shank: Segment
    standing_deg: float
    turning_in_standing_deg_s: float

    @property
    def acc_deg(self) -> Array:
        """Eq. 2, with signed segment angles."""
        return self.standing_deg + self.thigh.acc_deg - self.shank.acc_deg

    @property
    def gyr_deg_s(self) -> Array:
        return self.thigh.gyr_deg_s - self.shank.gyr_deg_s

    @property
    def gyr_deg(self) -> Array:
        """Eq. 3, started from the accelerometers' first angle."""
        return self.acc_deg[0] + integral(self.gyr_deg_s, self.leg.rate_hz)


def ingredients(leg: Leg, params: Angle, sagittal: bool = True) -> Ingredients:
    thigh_axis, shank_axis = hinge_axes(leg)
    standing, turning_deg_s = stillest(leg, params.standing_s)
    thigh = Segment.seen_by(leg.thigh, thigh_axis, standing, sagittal)
    shank = Segment.seen_by(leg.shank, shank_axis, standing, sagittal)
    # Eq. 1 across the two sensors, which holds only if they are mounted alike.
    standing_deg = float(tilt_deg(shank.upright, thigh.upright, shank_axis, sagittal))
    return Ingredients(leg, thigh, shank, standing_deg, turning_deg_s)


def complementary_deg(signals: Ingredients | Segment, rate_hz: float, params: Angle) -> Array:
    weight = blend_weight(params.time_constant_s, rate_hz)
    return complementary(signals.acc_deg, signals.gyr_deg_s, rate_hz, weight)


def kalman_deg(signals: Ingredients | Segment, rate_hz: float, params: Angle) -> Array:
    noise = params.kalman_acc_sd_deg, params.kalman_gyr_sd_deg_s, params.kalman_bias_sd_deg_s2
    return kalman(signals.acc_deg, signals.gyr_deg_s, rate_hz, *noise)


def other_readings_deg(leg: Leg, params: Angle) -> dict[str, Array]:
    """The flexion by other readings of the paper, and by the filter that it compares itself with."""
    parts, rate_hz = ingredients(leg, params), leg.rate_hz
    weight, standing = (
        blend_weight(params.time_constant_s, rate_hz),
        stillest(leg, params.standing_s)[0],
    )
    gyr_deg = parts.gyr_deg - parts.gyr_deg[standing].mean() + parts.standing_deg
    readings = {
        "eq. 1 in three dimensions": complementary_deg(
            ingredients(leg, params, False), rate_hz, params
        ),
        "eq. 4 as printed": weight * gyr_deg + (1 - weight) * parts.acc_deg,
        "Kalman": kalman_deg(parts, rate_hz, params),
    }
    return {name: np.where(leg.lost, np.nan, deg) for name, deg in readings.items()}


def knee_angle(parts: Ingredients, params: Angle) -> KneeAngle:
    knee, thigh, shank = (
        np.where(parts.leg.lost, np.nan, complementary_deg(signals, parts.leg.rate_hz, params))
        for signals in (parts, parts.thigh, parts.shank)
    )
    zero = "The stillest moment was set to the angle between the two sensors' gravity readings."
    moving = parts.turning_in_standing_deg_s > _NOT_STANDING_DEG_S
    warnings = ("The method needs a moment of standing still, and there was none.",) * moving
    return KneeAngle(parts.leg.time_s, knee, thigh, shank, zero, warnings)
