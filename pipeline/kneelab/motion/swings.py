"""The forward swings of a walking leg, and the path of its ankle in each.

The shank turns forwards once in a stride. Between those turns the ankle stands still, which
anchors the integration of acceleration (a zero-velocity update).
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from kneelab.motion.joint import Joint
from kneelab.motion.orientation import Tracked
from kneelab.signals.filters import integral, lowpass, moving_mean
from kneelab.signals.series import GRAVITY_M_S2, Array, runs, unit

SHANK_SHARE = 0.246  # of body height (Drillis and Contini's proportions)
USUAL_HEIGHT_M = 1.7
_MOVING_RAD_S = 1.0
_LEAST_SHANK_DEG = 12.0
_LEAST_THIGH_DEG = 6.0
_LEAST_TRAVEL_M = 0.1
_LONGEST_SWING_S = 1.5
_LONGEST_STANCE_S = 2.5
# The foot lies flat over this share of the time between two forward turns of the shank.
_FLAT = (0.2, 0.6)
# In stance the ankle's speed may vary by this share of its speed in swing.
_MOST_UNREST = 0.07


@dataclass(frozen=True)
class Swing:
    span: slice  # the shank turns forwards
    flat_before: slice | None  # None where the recording starts, ends or has a gap
    flat_after: slice | None
    ankle_m: Array | None = None  # from the middle of one flat foot to the middle of the next
    unrest: float = np.nan

    @property
    def travel_m(self) -> float:
        return np.nan if self.ankle_m is None else float(np.hypot(*self.ankle_m[-1, :2]))


@dataclass(frozen=True)
class Walking:
    forward: int  # the sign that makes a forward swing positive about the joint's axes
    bouts: list[list[Swing]]


def middle(span: slice) -> int:
    return (span.start + span.stop - 1) // 2


def _candidates(shank_rad_s: Array, thigh_rad: Array, piece: slice, rate_hz: float) -> list[Swing]:
    """Forward turns of the shank in which the thigh takes part, as it does not in sitting."""
    spans = []
    for turn in runs(shank_rad_s[piece] > 0.05):
        start, stop = piece.start + turn.start, piece.start + turn.stop
        lead = max(2 * start - stop, piece.start)
        if (
            piece.start < start
            and stop < piece.stop
            and stop - start < _LONGEST_SWING_S * rate_hz
            and np.degrees(shank_rad_s[start:stop].sum() / rate_hz) > _LEAST_SHANK_DEG
            and np.degrees(np.ptp(thigh_rad[lead:stop])) > _LEAST_THIGH_DEG
        ):
            spans.append(slice(start, stop))

    def flat(origin: int, stance: float) -> slice | None:
        start, stop = (origin + round(share * stance) for share in _FLAT)
        return slice(start, stop + 2) if piece.start <= start and stop + 2 <= piece.stop else None

    gaps = [np.inf, *(later.start - earlier.stop for earlier, later in pairwise(spans)), np.inf]
    swings = []
    for span, around in zip(spans, pairwise(gaps), strict=False):
        usual = 2 * (span.stop - span.start)
        before, after = (gap if gap < _LONGEST_STANCE_S * rate_hz else usual for gap in around)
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


def _trace(swing: Swing, ankle_m_s: Array, rate_hz: float) -> Swing:
    if swing.flat_before is None or swing.flat_after is None:
        return swing
    flats = swing.flat_before, swing.flat_after
    start, stop = map(middle, flats)
    first, last = (ankle_m_s[flat].mean(axis=0) for flat in flats)
    velocity = ankle_m_s[start : stop + 1] - np.linspace(first, last, stop + 1 - start)
    wander = min(np.linalg.norm(ankle_m_s[flat].std(axis=0)) for flat in flats)
    unrest = wander / np.linalg.norm(velocity[:, :2], axis=1).max()
    return replace(swing, ankle_m=integral(velocity, rate_hz), unrest=float(unrest))


def _bouts(swings: list[Swing], lost: Array, rate_hz: float) -> list[list[Swing]]:
    """Two or more swings in a row that carry the foot somewhere, from a foot that stood still."""
    chains: list[list[Swing]] = []
    last_stop = 0
    for swing in swings:
        if swing.travel_m < _LEAST_TRAVEL_M:
            continue
        pause = lost[last_stop : swing.span.start]
        if not chains or len(pause) >= _LONGEST_STANCE_S * rate_hz or pause.any():
            chains.append([])
        chains[-1].append(swing)
        last_stop = swing.span.stop

    def is_walking(chain: list[Swing]) -> bool:
        unrest = [swing.unrest for swing in chain if swing.ankle_m is not None]
        return bool(len(chain) > 1 and unrest and np.median(unrest) < _MOST_UNREST)

    return [chain for chain in chains if is_walking(chain)]


def _forward(shank_rad_s: Array, rate_hz: float) -> int:
    """Swing is shorter than stance and turns the shank as far, so its direction is the faster one.

    Every few seconds of movement have one vote, or a few jumps would outweigh a long walk.
    """
    square, cube = (moving_mean(shank_rad_s**power, rate_hz, _LONGEST_STANCE_S) for power in (2, 3))
    return 1 if np.sum(cube / (square + _MOVING_RAD_S**2) ** 1.5) >= 0 else -1


def find_walking(thigh: Tracked, shank: Tracked, joint: Joint, height_m: float | None) -> Walking:
    rate_hz = shank.rate_hz
    shank_rad_s = lowpass(shank.gyr_rad_s @ joint.shank_axis, rate_hz, 4.0)
    forward = _forward(shank_rad_s, rate_hz)
    thigh_rad = integral(thigh.gyr_rad_s @ joint.thigh_axis, rate_hz)
    swings = [
        swing
        for piece in runs(~shank.lost)
        for swing in _candidates(forward * shank_rad_s, thigh_rad, piece, rate_hz)
    ]
    flats = [swing.flat_after for swing in swings if swing.flat_after]
    if not flats:
        return Walking(forward, [])
    velocity = integral(shank.in_world(shank.acc_m_s2) - np.array([0, 0, GRAVITY_M_S2]), rate_hz)
    ankle_m_s = velocity + shank.tip_velocity(_ankle_arm(shank, joint, flats, velocity, height_m))
    traced = [_trace(swing, ankle_m_s, rate_hz) for swing in swings]
    return Walking(forward, _bouts(traced, shank.lost, rate_hz))
