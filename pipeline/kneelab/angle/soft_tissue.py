"""What level walking adds to the angle between the sensors, beyond the angle between the bones.

Both corrections leave the walk's straightest angle where it is, and neither looks at the shape of
the curve. So a bent knee stays as bent, and a stiff knee's range can only shrink.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numba import njit
from scipy.ndimage import gaussian_filter1d

from kneelab.angle.fitted import shipped
from kneelab.angle.params import Angle
from kneelab.angle.reading import Reading
from kneelab.angle.tasks import GAITS, ON_THE_SPOT
from kneelab.signals.filters import moving_mean
from kneelab.signals.series import Array, spans_of
from kneelab.signals.spans import lengths, samples
from kneelab.walking.swings import piece_of

_BLOCK_S = 0.1
# About a stride, so that the shaking within each one averages out.
_SLOW_S = 1.0
_FADE_S = 0.3


def share_of(params: Angle) -> float:
    given = params.soft_tissue_share
    return shipped().soft_tissue_share if given is None else given


def _swing(reading: Reading) -> int:
    return round(np.median(lengths(reading.model.walking.swings.spans)))


def walking_share(reading: Reading, margin: int | None = None) -> Array:
    """1 in level walking and 0 elsewhere, with a short fade between."""
    model = reading.model
    swings, share = model.walking.swings, np.zeros(len(model.time_s))
    if not len(reading.strides) or reading.task in {*GAITS, *ON_THE_SPOT} - {"walk"}:
        return share
    # From a little before each level swing to the next one of its bout, or to a little after.
    is_level = swings.is_level
    margin = margin or _swing(reading)
    around = swings.spans + np.array([-margin, margin])
    goes_on = np.flatnonzero(is_level[1:] & (np.diff(model.walking.bouts) == 0))
    around[goes_on, 1] = swings.spans[goes_on + 1, 0]
    # A stride that an end or a gap has cut off is walking too.
    pieces = piece_of(swings.spans, spans_of(~model.shank.lost))
    around = np.where((pieces - around) * [-1, 1] < 3 * margin, pieces, around)
    share[samples(around[is_level])] = 1
    return moving_mean(share, model.shank.rate_hz, _FADE_S)


@njit(cache=True, nogil=True)
def _knee_force(
    up: Array, acc: Array, gyr: Array, lost: Array, axis: Array, arm: Array, hz: float, size: int
) -> Array:
    """What an accelerometer at the knee's centre would read, ahead and up, summed over blocks."""
    sums, was_ahead, was_up = np.zeros((2, (len(acc) - 1) // size + 1)), 0.0, 0.0
    for n in range(len(acc)):
        (x, y, z), (p, q, r), (a, b, c) = up[n], gyr[n], acc[n]
        i, j, k = axis[1] * z - axis[2] * y, axis[2] * x - axis[0] * z, axis[0] * y - axis[1] * x
        u, v, w = q * arm[2] - r * arm[1], r * arm[0] - p * arm[2], p * arm[1] - q * arm[0]
        scale = 1 / math.sqrt(i * i + j * j + k * k + 1e-9)
        now_ahead, now_up = scale * (u * i + v * j + w * k), u * x + v * y + w * z
        if n and not (lost[n] or lost[n - 1]):
            sums[0, n // size] += scale * (a * i + b * j + c * k) + (now_ahead - was_ahead) * hz
            sums[1, n // size] += a * x + b * y + c * z + (now_up - was_up) * hz
        was_ahead, was_up = now_ahead, now_up
    return sums


def disagreement_deg(reading: Reading, axes: Array) -> Array:
    """The bend's slow error. Both sensors feel the same force at the knee, so if each says that it
    points another way, their pitches are wrong by that much against one another."""
    model = reading.model
    rate_hz, arms_m = (
        model.shank.rate_hz,
        (model.joint.thigh_to_knee_m, model.joint.shank_to_knee_m),
    )
    size, leans = max(round(_BLOCK_S * rate_hz), 1), []
    for s, axis, arm_m in zip(model.sensors, axes, arms_m, strict=True):
        force = _knee_force(s.up, s.acc_m_s2, s.gyr_rad_s, s.lost, axis, arm_m, rate_hz, size)
        leans.append(
            np.arctan2(*gaussian_filter1d(force, _SLOW_S * rate_hz / size, mode="constant"))
        )
    middles = size * (np.arange(len(leans[0])) + 0.5)
    return np.interp(np.arange(len(model.time_s)), middles, np.degrees(leans[0] - leans[1]))


class Anchors(NamedTuple):
    """What a walk sets: the length of a swing in samples, and its straightest angle."""

    swing: int
    straightest_deg: float
    steady_straightest_deg: float  # without the slow error

    @classmethod
    def of(cls, reading: Reading, flexion_deg: Array, steady_deg: Array) -> Self:
        lows_deg = (np.median(own[reading.straightest]) for own in (flexion_deg, steady_deg))
        return cls(_swing(reading), *lows_deg)


def corrected_deg(
    reading: Reading, axes: Array, flexion_deg: Array, share: float, anchors: Anchors | None = None
) -> Array:
    """Without the slow error, and without the `share` of each bend that is the thigh's flesh."""
    if not (walking := walking_share(reading, anchors.swing if anchors else None)).any():
        return flexion_deg
    steady_deg = flexion_deg - disagreement_deg(reading, axes)
    _, straightest_deg, steady_straightest_deg = anchors or Anchors.of(
        reading, flexion_deg, steady_deg
    )
    bone_deg = straightest_deg + (1 - share) * (steady_deg - steady_straightest_deg)
    return flexion_deg + walking * (bone_deg - flexion_deg)
