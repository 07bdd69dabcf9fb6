"""When a sensor was moved on the leg. The knee's axis stays put in a sensor that stays put."""

from typing import NamedTuple

import numpy as np

from kneelab.quality.findings import SEGMENTS
from kneelab.quality.misfit import Misfit
from kneelab.quality.stretches import Explanation
from kneelab.quality.windows import KNOT_S, View
from kneelab.signals.series import Array, norm, unit

BEING_MOVED = "a sensor was being moved"
_SWINGING_RAD_S = 0.4
_PLANAR_SHARE = 0.7
_FEWEST_WINDOWS = 3
# A change of activity turns the axis by less than this, and the mean of "up" by less than that.
_LEAST_SLIDE_DEG, _LEAST_TILT_DEG = 28.0, 70.0
_REVERSED_DEG = 135.0
_SWAPPED_M = -0.1


class Move(NamedTuple):
    """It happened somewhere between these two times."""

    after_s: float
    before_s: float
    what: str


def _ups(view: View) -> Array:
    """In the sensor's axes: (windows, knots, 3)."""
    return (unit(view.acc_m_s2.mean(axis=1))[:, None, None] @ view.attitude)[:, :, 0]


def _apart_deg(first: Array, second: Array) -> Array:
    return np.degrees(np.arccos(np.sum(unit(first) * unit(second), axis=-1).clip(-1, 1)))


def _signatures(scan: Misfit) -> tuple[Array, Array]:
    """The windows in which both segments swing, and for each: both axes, then both ups."""
    axes, ups, is_swinging = [], [], np.ones(len(scan.windows), bool)
    for view in scan.views:
        up, attitude = _ups(view), view.attitude
        change = attitude[:, :-1].swapaxes(2, 3) @ attitude[:, 1:]
        turns = (change - change.swapaxes(2, 3))[..., [2, 0, 1], [1, 2, 0]] / 2
        tilts = turns - up[:, 1:] * np.sum(turns * up[:, 1:], axis=2, keepdims=True)
        powers, vectors = np.linalg.eigh(tilts.swapaxes(1, 2) @ tilts / tilts.shape[1])
        is_swinging &= powers[:, -1] > (_SWINGING_RAD_S * KNOT_S) ** 2
        is_swinging &= powers[:, -1] > _PLANAR_SHARE * powers.sum(axis=1)
        axes.append(vectors[..., -1])
        ups.append(unit(up.mean(axis=1)))
    above, below = (
        np.einsum("wkij,wj->wi", view.attitude, axis)
        for view, axis in zip(scan.views, axes, strict=True)
    )
    # Each axis may point either way, but the misfit's turn tells whether the two agree.
    axes[1] *= np.sign(np.einsum("wi,wij,wj->w", above, scan.turn, below))[:, None]
    return is_swinging, np.stack([*axes, *ups], axis=1)


def _likeliest_split(signatures: Array) -> int:
    """The first window after the point at which the mean signature differs most."""
    axes, ups = signatures[:, :2].reshape(-1, 6), signatures[:, 2:].reshape(-1, 6)
    # Products, because both axes together may point either way.
    features = np.hstack([(axes[:, :, None] * axes[:, None]).reshape(-1, 36), ups / 3])
    counts = np.arange(_FEWEST_WINDOWS, len(features) - _FEWEST_WINDOWS + 1)
    drift = np.cumsum(features - features.mean(axis=0), axis=0)[counts - 1]
    return int(counts[np.argmax(norm(drift) ** 2 / (counts * (len(features) - counts)))])


def _typical(signatures: Array) -> tuple[Array, Array]:
    """The median signature, and how far each of its four directions wanders, in degrees."""
    axes, alike = signatures[:, :2].reshape(-1, 6), signatures.copy()
    alike[:, :2] *= np.sign(axes @ np.linalg.eigh(axes.T @ axes)[1][:, -1])[:, None, None]
    typical = np.median(alike, axis=0)
    return typical, np.median(_apart_deg(alike, typical), axis=0)


def _what_moved(earlier: Array, later: Array) -> str | None:
    (before, wander_deg), (after, later_wander_deg) = _typical(earlier), _typical(later)
    # The sensor that changed least stayed put, and tells which way both axes point.
    stayed = np.argmax(np.abs(np.sum(before * after, axis=1))[:2] + np.sum(before * after, 1)[2:])
    after[:2] *= np.sign(before[stayed] @ after[stayed])
    apart_deg = _apart_deg(before, after)
    least_deg = np.repeat([_LEAST_SLIDE_DEG, _LEAST_TILT_DEG], 2)
    if (apart_deg < np.max([least_deg, 4 * wander_deg, 4 * later_wander_deg], axis=0)).all():
        return None
    name, (axis_deg, up_deg) = SEGMENTS[1 - stayed], apart_deg[1 - stayed :: 2]
    if up_deg > _REVERSED_DEG:
        return f"The {name}'s sensor was put back upside down"
    if axis_deg > _REVERSED_DEG:
        return "One sensor was turned round, or moved to the other side of the leg"
    return f"The {name}'s sensor slipped or was moved, by about {max(axis_deg, up_deg):.0f}°"


class Swinging(NamedTuple):
    """The sound windows in which both segments swing, and how the sensors sit in each."""

    starts_s: Array
    signatures: Array
    length_s: float


def swinging(found: Explanation) -> Swinging:
    own = found.owners, np.arange(len(found.windows))
    is_swinging, signatures = (
        np.array(each)[own] for each in zip(*map(_signatures, found.scans), strict=True)
    )
    kept = is_swinging & found.is_sound
    return Swinging(found.windows.starts_s[kept], signatures[kept], found.windows.length_s)


def find_moves(windows: Swinging) -> list[Move]:
    starts_s, signatures, length_s = windows

    def within(rows: Array) -> list[Move]:
        if len(rows) < 2 * _FEWEST_WINDOWS:
            return []
        before, after = np.split(rows, [_likeliest_split(signatures[rows])])
        if not (what := _what_moved(signatures[before], signatures[after])):
            return []
        last_s, next_s = starts_s[before[-1]], starts_s[after[0]]
        move = Move(last_s + length_s / 4, next_s + 3 * length_s / 4, what)
        # Windows that hold the move itself are like neither side.
        before = before[starts_s[before] < last_s - length_s / 2]
        after = after[starts_s[after] > next_s + length_s / 2]
        return [*within(before), move, *within(after)]

    return within(np.arange(len(starts_s)))


def are_swapped(misfit: Misfit, arms_m: Array, covariance: Array) -> bool:
    """The knee lies below the thigh's sensor and above the shank's. Only a swinging leg shows it,
    and then the shank is also the livelier of the two."""
    thigh, shank = (np.sum(view.per_arm**2) for view in misfit.views)
    if thigh < shank or _signatures(misfit)[0].mean() < 0.3:
        return False
    above, below = (_ups(view).mean(axis=(0, 1)) for view in misfit.views)
    ups = np.concatenate([-above, below])
    return bool(ups @ arms_m < min(_SWAPPED_M, -2.5 * np.sqrt(ups @ covariance @ ups)))
