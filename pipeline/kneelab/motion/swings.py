"""The forward swings of a walking leg, and the path of its ankle in each.

The shank turns forwards once in a stride. Between those turns the ankle stands still, which
anchors the integration of acceleration (a zero-velocity update).
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numba import njit

from kneelab.motion.joint import Joint
from kneelab.motion.orientation import Tracked
from kneelab.signals.filters import integral, lowpass, moving_mean
from kneelab.signals.series import GRAVITY_M_S2, Array, runs, unit

SHANK_SHARE = 0.246  # of body height (Drillis and Contini's proportions)
USUAL_HEIGHT_M = 1.7
TURNING_RAD_S = 0.05
_MOVING_RAD_S = 1.0
LEAST_SHANK_DEG = 12.0
_LEAST_THIGH_DEG = 6.0
LEAST_TRAVEL_M = 0.1
LONGEST_SWING_S = 1.5
LONGEST_STANCE_S = 2.5
# The foot lies flat over this share of the time between two forward turns of the shank.
_FLAT = (0.2, 0.6)
# In stance the ankle's speed may vary by this share of its speed in swing.
MOST_UNREST = 0.1
# On stairs the shank also turns forwards in stance, but the ankle's velocity then changes by less.
_LEAST_SURGE_M_S = 0.3
# A stride on stairs rises more than drift does, and half as steeply as a gentle flight.
_LEAST_RISE_M = 0.05
_LEAST_SLOPE = 0.25


@dataclass(frozen=True)
class Swing:
    span: slice  # the shank turns forwards
    flat_before: slice | None  # None where the recording starts, ends or has a gap
    flat_after: slice | None
    ankle_m: Array | None = None  # from the middle of one flat foot to the middle of the next
    unrest: float = np.nan

    @property
    def travel_m(self) -> float:
        return np.nan if self.ankle_m is None else math.hypot(*self.ankle_m[-1, :2].tolist())

    @property
    def rise_m(self) -> float:
        return np.nan if self.ankle_m is None else float(self.ankle_m[-1, 2])

    @property
    def on_stairs(self) -> bool:
        return abs(self.rise_m) > max(_LEAST_RISE_M, _LEAST_SLOPE * self.travel_m)


@dataclass(frozen=True)
class Walking:
    forward: int  # the sign that makes a forward swing positive about the joint's axes
    bouts: list[list[Swing]]
    ankle_arm_m: Array | None = None  # from the shank's sensor, in its axes


def middle(span: slice) -> int:
    return (span.start + span.stop - 1) // 2


def flat_foot(landing: int, stance: float) -> slice:
    start, stop = (landing + round(share * stance) for share in _FLAT)
    return slice(start, stop + 2)


def surges(ankle_m_s: Array) -> bool:
    change = ankle_m_s.max(axis=0) - ankle_m_s.min(axis=0)
    return bool(change @ change > _LEAST_SURGE_M_S**2)


def _turns(shank_rad_s: Array, thigh_rad: Array, piece: slice, rate_hz: float) -> list[slice]:
    """Forward turns of the shank in which the thigh takes part, as it does not in sitting."""
    spans = []
    for turn in runs(shank_rad_s[piece] > TURNING_RAD_S):
        start, stop = piece.start + turn.start, piece.start + turn.stop
        lead = max(2 * start - stop, piece.start)
        if (
            piece.start < start
            and stop < piece.stop
            and stop - start < LONGEST_SWING_S * rate_hz
            and np.degrees(shank_rad_s[start:stop].sum() / rate_hz) > LEAST_SHANK_DEG
            and np.degrees(np.ptp(thigh_rad[lead:stop])) > _LEAST_THIGH_DEG
        ):
            spans.append(slice(start, stop))
    return spans


def _with_flats(spans: list[slice], piece: slice, rate_hz: float) -> list[Swing]:
    def flat(origin: int, stance: float) -> slice | None:
        span = flat_foot(origin, stance)
        return span if piece.start <= span.start and span.stop <= piece.stop else None

    gaps = [np.inf, *(later.start - earlier.stop for earlier, later in pairwise(spans)), np.inf]
    swings = []
    for span, around in zip(spans, pairwise(gaps), strict=False):
        usual = 2 * (span.stop - span.start)
        before, after = (gap if gap < LONGEST_STANCE_S * rate_hz else usual for gap in around)
        swings.append(Swing(span, flat(span.start - int(before), before), flat(span.stop, after)))
    return swings


def _ankle_arm(
    shank: Tracked, joint: Joint, flats: list[slice], velocity: Array, height_m: float | None
) -> Array:
    """From the sensor up to the knee, which the data locate, then down the shank's length."""
    # The shank passes the vertical early in the flat foot, at about a fifth of the cycle.
    along = unit(np.median([shank.up[(3 * flat.start + flat.stop) // 4] for flat in flats], axis=0))
    if height_m is not None:
        return joint.shank_to_knee_m - SHANK_SHARE * height_m * along

    # Without a height, also ask which length keeps the ankle stillest. Alone, that is too noisy.
    def in_stance(values: Array) -> Array:
        return np.concatenate([values[flat, :2] - values[flat, :2].mean(axis=0) for flat in flats])

    knee = in_stance(velocity + shank.tip_velocity(joint.shank_to_knee_m))
    per_metre = in_stance(shank.tip_velocity(along))
    stillest_m = np.clip(np.sum(knee * per_metre) / max(np.sum(per_metre**2), 1e-9), 0.25, 0.55)
    return joint.shank_to_knee_m - (stillest_m + SHANK_SHARE * USUAL_HEIGHT_M) / 2 * along


@njit(cache=True)
def _path(ankle_m_s: Array, flats: tuple[int, int, int, int], step_s: float) -> tuple[Array, float]:
    """The ankle's velocity less its drift from one flat foot to the next, integrated."""
    start, stop = (flats[0] + flats[1] - 1) // 2, (flats[2] + flats[3] - 1) // 2
    path_m, speeds2 = np.zeros((stop + 1 - start, 3)), np.zeros(stop + 1 - start)
    wander_before = wander_after = 0.0
    for axis in range(3):
        before, after = ankle_m_s[flats[0] : flats[1], axis], ankle_m_s[flats[2] : flats[3], axis]
        wander_before, wander_after = wander_before + before.var(), wander_after + after.var()
        first, drift, last = before.mean(), (after.mean() - before.mean()) / (stop - start), 0.0
        for n in range(stop + 1 - start):
            velocity = ankle_m_s[start + n, axis] - first - n * drift
            speeds2[n] += velocity**2
            if n:
                path_m[n, axis] = path_m[n - 1, axis] + step_s * (last + velocity) / 2
            last = velocity
    return path_m, math.sqrt(min(wander_before, wander_after) / max(speeds2.max(), 1e-24))


def trace(swing: Swing, ankle_m_s: Array, rate_hz: float) -> Swing:
    before, after = swing.flat_before, swing.flat_after
    if before is None or after is None:
        return swing
    flats = before.start, before.stop, after.start, after.stop
    return Swing(swing.span, before, after, *_path(ankle_m_s, flats, 1 / rate_hz))


def _bouts(swings: list[Swing], lost: Array, rate_hz: float) -> list[list[Swing]]:
    """Two or more swings in a row that carry the foot somewhere, from a foot that stood still."""
    chains: list[list[Swing]] = []
    last_stop = 0
    for swing in swings:
        if swing.travel_m < LEAST_TRAVEL_M:
            continue
        pause = lost[last_stop : swing.span.start]
        if not chains or len(pause) >= LONGEST_STANCE_S * rate_hz or pause.any():
            chains.append([])
        chains[-1].append(swing)
        last_stop = swing.span.stop

    def is_walking(chain: list[Swing]) -> bool:
        unrest = [swing.unrest for swing in chain if swing.ankle_m is not None]
        return bool(len(chain) > 1 and unrest and np.median(unrest) < MOST_UNREST)

    return [chain for chain in chains if is_walking(chain)]


def _forward(shank_rad_s: Array, rate_hz: float) -> int:
    """Swing is shorter than stance and turns the shank as far, so its direction is the faster one.

    Every few seconds of movement have one vote, or a few jumps would outweigh a long walk.
    """
    power = moving_mean(shank_rad_s**2, rate_hz, LONGEST_STANCE_S) + _MOVING_RAD_S**2
    cube = moving_mean(shank_rad_s**2 * shank_rad_s, rate_hz, LONGEST_STANCE_S)
    return 1 if np.sum(cube / (power * np.sqrt(power))) >= 0 else -1


def _walking(
    thigh: Tracked,
    shank: Tracked,
    joint: Joint,
    height_m: float | None,
    forward: int,
    turning_rad_s: Array,
) -> Walking:
    rate_hz, shank_rad_s = shank.rate_hz, forward * turning_rad_s
    thigh_rad = integral(thigh.gyr_rad_s @ joint.thigh_axis, rate_hz)
    turns = [(_turns(shank_rad_s, thigh_rad, piece, rate_hz), piece) for piece in runs(~shank.lost)]
    flats = [s.flat_after for found in turns for s in _with_flats(*found, rate_hz) if s.flat_after]
    if not flats:
        return Walking(forward, [])
    velocity = integral(shank.in_world(shank.acc_m_s2) - np.array([0, 0, GRAVITY_M_S2]), rate_hz)
    arm_m = _ankle_arm(shank, joint, flats, velocity, height_m)
    ankle_m_s = velocity + shank.tip_velocity(arm_m)
    traced = [
        trace(swing, ankle_m_s, rate_hz)
        for spans, piece in turns
        for swing in _with_flats([s for s in spans if surges(ankle_m_s[s])], piece, rate_hz)
    ]
    return Walking(forward, _bouts(traced, shank.lost, rate_hz), arm_m)


def _travels_forwards(walking: Walking, shank: Tracked, joint: Joint) -> bool:
    ends_m = {
        swing.span.start: swing.ankle_m[-1]
        for bout in walking.bouts
        for swing in bout
        if swing.ankle_m is not None
    }
    if not ends_m:
        return False
    ahead = np.cross([0, 0, walking.forward], shank.to_world[list(ends_m)] @ joint.shank_axis)
    return bool(np.median(np.sum(ahead * list(ends_m.values()), axis=1)) > 0)


def find_walking(thigh: Tracked, shank: Tracked, joint: Joint, height_m: float | None) -> Walking:
    """Going upstairs, the shank turns back as fast as forwards. Where the ankle goes settles it."""
    turning_rad_s = lowpass(shank.gyr_rad_s @ joint.shank_axis, shank.rate_hz, 4.0)
    likely = _forward(turning_rad_s, shank.rate_hz)
    for forward in (likely, -likely):
        walking = _walking(thigh, shank, joint, height_m, forward, turning_rad_s)
        if _travels_forwards(walking, shank, joint):
            return walking
    return Walking(likely, [])
