"""The knee angle from optical markers or joint centres.

Points have the shape (frames, 3), in any right-handed axes. A frame with a lost marker gives NaN.
"""

import numpy as np

from kneelab.signals.filters import moving_mean
from kneelab.signals.series import Array, norm

_AXIS_S = 3.0


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("...i,...i", first, second)


def _unit(vectors: Array) -> Array:
    length = norm(vectors)
    return vectors / np.where(length > 0, length, np.nan)[..., None]


def seen(marker: Array) -> Array:
    """Capture programs write a lost marker as three zeros."""
    return np.where((marker == 0).all(axis=-1, keepdims=True), np.nan, marker)


def flexion_deg(hip: Array, knee: Array, ankle: Array, leftwards: Array) -> Array:
    """How far the shank has turned from the thigh's line, about the knee's axis.

    `leftwards` lies along that axis and points to the person's left, on either leg. It gives the
    sign, so that a knee past straight is negative, and it keeps bow legs from counting as flexion.
    """
    axis = _unit(leftwards)
    thigh, shank = _unit(seen(knee) - seen(hip)), _unit(seen(ankle) - seen(knee))
    along = _dot(thigh, shank) - _dot(thigh, axis) * _dot(shank, axis)
    return np.degrees(np.arctan2(_dot(np.cross(thigh, shank), axis), along))


def to_the_left(axis: Array, left_hip: Array, right_hip: Array) -> Array:
    """A knee's axis of unknown sign, turned to point from the right hip to the left one."""
    return axis * np.sign(np.nanmedian(_dot(axis, seen(left_hip) - seen(right_hip))))


def hip_centres_m(
    left_asis_m: Array, right_asis_m: Array, left_psis_m: Array, right_psis_m: Array
) -> dict[str, Array]:
    """By side, from the front and back iliac spines, by the regression of Harrington et al. 2007.

    That is J Biomech 40:595. A centre is good to 1 or 2 cm, which shifts the knee's zero by about 2°.
    """
    left_m, right_m = seen(left_asis_m), seen(right_asis_m)
    front_m, back_m = (left_m + right_m) / 2, (seen(left_psis_m) + seen(right_psis_m)) / 2
    width_m, depth_m = np.nanmedian(norm(left_m - right_m)), np.nanmedian(norm(front_m - back_m))
    left = _unit(left_m - right_m)
    up = _unit(np.cross(front_m - back_m, left))
    forwards = np.cross(left, up)
    between_m = front_m - (0.24 * depth_m + 0.0099) * forwards - (0.30 * width_m + 0.0109) * up
    aside_m = (0.33 * width_m + 0.0073) * left
    return {"left": between_m + aside_m, "right": between_m - aside_m}


def flexion_from_landmarks_deg(
    hip: Array, epicondyles: tuple[Array, Array], malleoli: tuple[Array, Array], side: str
) -> Array:
    """Each pair is the lateral marker, then the medial one. The joint's centre lies midway."""
    lateral, medial = map(seen, epicondyles)
    ankle = (seen(malleoli[0]) + seen(malleoli[1])) / 2
    leftwards = {"left": lateral - medial, "right": medial - lateral}[side]
    return flexion_deg(hip, (lateral + medial) / 2, ankle, leftwards)


def across(direction: Array, first: Array, second: Array) -> Array:
    """A unit vector along `direction`, less its part along the line between two points."""
    line = _unit(second - first)
    return _unit(direction - line * _dot(direction, line)[..., None])


def bending_axis(hip: Array, knee: Array, ankle: Array, rate_hz: float) -> Array:
    """With three points alone: square to the plane in which the leg bends, over a stride or two."""
    normal = np.cross(_unit(knee - hip), _unit(ankle - knee))
    return across(moving_mean(np.nan_to_num(normal), rate_hz, _AXIS_S), hip, knee)


def filled(cluster: Array) -> Array:
    """Four markers on one bone, of shape (4, frames, 3). One that is lost follows the other three."""
    whole = cluster.copy()
    for lost in range(4):
        a, b, c = np.delete(cluster, lost, axis=0)
        x, y = _unit(b - a), across(c - a, a, b)
        axes = np.stack([x, y, np.cross(x, y)], axis=1)
        local = np.einsum("nij,nj->ni", axes, cluster[lost] - a)
        if (is_known := np.isfinite(local).all(axis=1)).any():
            guess = a + np.median(local[is_known], axis=0) @ axes
            whole[lost] = np.where(np.isnan(cluster[lost]), guess, cluster[lost])
    return whole
