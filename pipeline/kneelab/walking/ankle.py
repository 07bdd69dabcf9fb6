"""The ankle's path. It stands still between swings, which anchors the integration of
acceleration (a zero-velocity update)."""

import math

import numpy as np
from numba import njit

from kneelab.signals.series import GRAVITY_M_S2, Array, unit
from kneelab.signals.spans import lengths, middles, samples
from kneelab.tracking.joint import Joint
from kneelab.tracking.orientation import Tracked

# From the knee's centre to the ankle's, as a share of body height. The markers of pearl and of tan
# each give this. Drillis and Contini's 0.246 makes strides 2% longer.
SHANK_SHARE = 0.23
USUAL_HEIGHT_M = 1.7
# More stances than this would tell nothing more about the shank's length.
_MOST_STANCES = 500
# Without a height, what the stances say of that length counts this much against the usual one.
_STANCES_WEIGHT = 1 / 3


@njit(cache=True, nogil=True)
def _velocity(
    world: Array, acc: Array, gyr: Array, arm: Array, rate_hz: float, velocity: Array
) -> None:
    gained = np.zeros(3)
    for n in range(len(acc)):
        x = gyr[n, 1] * arm[2] - gyr[n, 2] * arm[1]
        y = gyr[n, 2] * arm[0] - gyr[n, 0] * arm[2]
        z = gyr[n, 0] * arm[1] - gyr[n, 1] * arm[0]
        for axis in range(3):
            a, b, c = world[axis, n, 0], world[axis, n, 1], world[axis, n, 2]
            push = a * acc[n, 0] + b * acc[n, 1] + c * acc[n, 2] - GRAVITY_M_S2 * (axis == 2)
            velocity[n, axis] = (gained[axis] + push / 2) * (1 / rate_hz) + a * x + b * y + c * z
            gained[axis] += push


def velocity_m_s(shank: Tracked, arm_m: Array) -> Array:
    """Of a lever arm's tip, v + ω × r, in the world's axes. It starts anywhere, and drifts."""
    velocity = np.empty_like(shank.acc_m_s2)
    _velocity(shank.world, shank.acc_m_s2, shank.gyr_rad_s, arm_m, shank.rate_hz, velocity)
    return velocity


def _bends(values: Array, counts: Array) -> Array:
    """The quadratic and the cubic part of each run of `counts` rows, by Gram's polynomials."""
    starts, n = np.cumsum(counts) - counts, np.repeat(counts, counts)
    t = np.arange(len(values)) - np.repeat(starts, counts) - (n - 1) / 2
    shapes = np.column_stack([t**2 - (n**2 - 1) / 12, t**3 - t * (3 * n**2 - 7) / 20])
    sizes = np.sqrt(np.add.reduceat(shapes**2, starts)).clip(1e-6)
    return np.add.reduceat(shapes[..., None] * values[:, None], starts) / sizes[..., None]


def _stillest_m(shank: Tracked, joint: Joint, along: Array, flats: Array) -> float:
    """The shank's length that keeps the ankle stillest in stance.

    Only the bends of its velocity count. An error of tilt adds a slope, and flesh adds a ripple.
    """
    flats = flats[:: (len(flats) - 1) // _MOST_STANCES + 1]
    standing = shank.part(samples(flats))
    knee, per_metre = (
        _bends(values[:, :2], lengths(flats))
        for values in (velocity_m_s(standing, joint.shank_to_knee_m), standing.tip_velocity(along))
    )
    return float(np.clip(np.sum(knee * per_metre) / max(np.sum(per_metre**2), 1e-9), 0.25, 0.55))


def find_arm_m(shank: Tracked, joint: Joint, flats: Array, height_m: float | None) -> Array:
    """From the sensor up to the knee, which the data locate, then down the shank's length."""
    # The shank passes the vertical early in the flat foot, at about a fifth of the cycle.
    along = unit(np.median(shank.part((3 * flats[:, 0] + flats[:, 1]) // 4).up, axis=0))
    if height_m is not None:
        return joint.shank_to_knee_m - SHANK_SHARE * height_m * along

    usual_m = SHANK_SHARE * USUAL_HEIGHT_M
    shank_m = usual_m + _STANCES_WEIGHT * (_stillest_m(shank, joint, along, flats) - usual_m)
    return joint.shank_to_knee_m - shank_m * along


def plumbed_m(arm_m: Array, joint: Joint, standing_up: Array) -> Array:
    """The same arm, with the shank hung straight down from the knee of a leg that stands.

    On stairs the shank leans all through stance, which puts `find_arm_m` far behind the ankle.
    A stride's length hardly feels that, but its rise does.
    """
    return joint.shank_to_knee_m - np.linalg.norm(arm_m - joint.shank_to_knee_m) * standing_up


def further_rise_m(up: Array, further_m: Array, flats: Array) -> Array:
    """What a longer lever arm adds to the rise of each path. The flat feet set its drift."""
    first, last, middle = flats[..., 0], flats[..., 1] - 1, middles(flats)
    drifts_m = (up[last] - up[first]) @ further_m / (last - first)
    return np.diff(up[middle] @ further_m).ravel() - drifts_m.mean(axis=1) * np.diff(middle).ravel()


@njit(cache=True)
def _level(values: Array, span: Array, axis: int) -> tuple[float, float]:
    """Mean and variance."""
    count, mean, variance = span[1] - span[0], 0.0, 0.0
    for n in range(span[0], span[1]):
        mean += values[n, axis]
    mean /= count
    for n in range(span[0], span[1]):
        variance += (values[n, axis] - mean) ** 2
    return mean, variance / count


@njit(cache=True)
def path(ankle_m_s: Array, flats: Array, rate_hz: float) -> tuple[Array, float]:
    """From the middle of one flat foot to that of the next: the velocity less its drift,
    integrated. Also the unrest: how much it varied in stance, as a share of its peak."""
    start, stop = (flats[0, 0] + flats[0, 1] - 1) // 2, (flats[1, 0] + flats[1, 1] - 1) // 2
    path_m, speeds2 = np.zeros((stop + 1 - start, 3)), np.zeros(stop + 1 - start)
    unrest_before = unrest_after = 0.0
    peak = 1e-24
    for axis in range(3):
        first, variance_before = _level(ankle_m_s, flats[0], axis)
        final, variance_after = _level(ankle_m_s, flats[1], axis)
        unrest_before, unrest_after = unrest_before + variance_before, unrest_after + variance_after
        drift, passed = (final - first) / (stop - start), (first - ankle_m_s[start, axis]) / 2
        for n in range(stop + 1 - start):
            velocity = ankle_m_s[start + n, axis] - first - n * drift
            path_m[n, axis] = (passed + velocity / 2) * (1 / rate_hz)
            passed += velocity
            speeds2[n] += velocity**2
    for speed2 in speeds2:
        peak = max(peak, speed2)
    return path_m, math.sqrt(min(unrest_before, unrest_after) / peak)


@njit(cache=True)
def lift(path_m: Array) -> tuple[Array, int]:
    """The ankle's height above its place in stance, and its lowest sample in mid-swing.

    The ground is taken as level: the height that seems to be gained over a stride is drift.
    """
    x, y, slope = path_m[-1, 0], path_m[-1, 1], path_m[-1, 2] / (len(path_m) - 1)
    lift_m, lowest, passed, whole = np.empty(len(path_m)), -1, 0.0, x * x + y * y
    for n in range(len(path_m)):
        lift_m[n], ahead = path_m[n, 2] - n * slope, path_m[n, 0] * x + path_m[n, 1] * y
        is_mid_swing = passed < 0.9 * whole and max(passed, ahead) >= 0.5 * whole
        if is_mid_swing and (lowest < 0 or lift_m[n] < lift_m[lowest]):
            lowest = n
        passed = max(passed, ahead)
    return lift_m, lowest


@njit(cache=True, nogil=True)
def trace(ankle_m_s: Array, flats: Array, rate_hz: float) -> Array:
    """For each swing: the three parts of its path's end, its unrest and its clearance in metres.

    NaN for a swing that lacks a flat foot.
    """
    found = np.full((len(flats), 5), np.nan)
    for row in range(len(flats)):
        if flats[row, 0, 1] and flats[row, 1, 1]:
            path_m, found[row, 3] = path(ankle_m_s, flats[row], rate_hz)
            lift_m, lowest = lift(path_m)
            found[row, 0], found[row, 1], found[row, 2] = (
                path_m[-1, 0],
                path_m[-1, 1],
                path_m[-1, 2],
            )
            found[row, 4] = lift_m[lowest]
    return found
