"""Which swings are walking, and which way is forwards."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kneelab.signals.filters import integral, lowpass, moving_mean
from kneelab.signals.series import Array, spans_of
from kneelab.signals.spans import lengths, middles
from kneelab.tracking.joint import Joint
from kneelab.tracking.orientation import Tracked
from kneelab.walking import ankle, gaits
from kneelab.walking.stance import standing_ups
from kneelab.walking.swings import (
    LONGEST_STANCE_S,
    Swings,
    flat_feet,
    forward_turns,
    is_in_stance,
    piece_of,
    surges,
    thigh_forward,
)

_MOVING_RAD_S = 1.0
LEAST_TRAVEL_M = 0.1
# In stance the ankle's speed may vary by this share of its speed in swing.
MOST_UNREST = 0.1
# A runner's ankle never rests. But the swings are long and quick, and take under half the time.
_RUNNING_UNREST, _RUNNING_TRAVEL_M, _RUNNING_STRIDE_S, _RUNNING_SWING_SHARE = 0.3, 0.6, 0.95, 0.48


class Build(NamedTuple):
    """What a leg's swings show of how its sensors sit."""

    forward: int  # the sign that makes a forward swing positive about the shank's axis
    thigh_forward: int
    ankle_arm_m: Array  # from the shank's sensor, in its axes
    plumbed_arm_m: Array  # the same, for the ankle's rise


@dataclass(frozen=True)
class Walking:
    build: Build
    swings: Swings
    bouts: Array  # each swing's, from 1

    @property
    def forward(self) -> int:
        return self.build.forward


def no_walking(forward: int) -> Walking:
    spans, flats, nothing = np.empty((0, 2), int), np.empty((0, 2, 2), int), np.empty(0)
    cues, arm_m = np.empty((0, len(gaits.CUES))), np.full(3, np.nan)
    swings = Swings(spans, flats, np.empty((0, 3)), nothing, nothing, cues, np.empty(0, int))
    return Walking(Build(forward, forward, arm_m, arm_m), swings, np.empty(0, int))


def is_stride(swings: Swings, rate_hz: float, most_unrest: float = MOST_UNREST) -> Array:
    """From a foot that stood still, or else as a runner's is."""
    cycles = np.diff(middles(swings.flats)).ravel()
    is_run = (swings.unrest < _RUNNING_UNREST) & (swings.travel_m > _RUNNING_TRAVEL_M)
    is_run &= cycles < _RUNNING_STRIDE_S * rate_hz
    is_run &= lengths(swings.spans) < _RUNNING_SWING_SHARE * cycles
    return (swings.unrest < most_unrest) | is_run


def starts_a_bout(spans: Array, lost: Array, rate_hz: float) -> Array:
    """Which swings follow a gap or a pause."""
    is_first = np.diff(piece_of(spans, spans_of(~lost))[:, 0], prepend=-1) > 0
    is_first[1:] |= spans[1:, 0] - spans[:-1, 1] >= LONGEST_STANCE_S * rate_hz
    return is_first


def _bouts(swings: Swings, lost: Array, rate_hz: float) -> tuple[Swings, Array]:
    """Two or more swings in a row that carry the foot somewhere, and are mostly strides."""
    swings = swings[~(swings.travel_m < LEAST_TRAVEL_M)]
    is_first = starts_a_bout(swings.spans, lost, rate_hz)
    bouts = np.cumsum(is_first)
    sound, traced = (np.bincount(bouts, w) for w in (is_stride(swings, rate_hz), swings.is_traced))
    kept = ((np.bincount(bouts) > 1) & (sound > 0) & (2 * sound >= traced))[bouts]
    swings, bouts = swings[kept], np.cumsum(is_first[kept])
    return replace(swings, gait=gaits.classify(swings.cues, bouts)), bouts


def traced(
    motion: gaits.Motion, ankle_m_s: Array, up: Array, build: Build, spans: Array, flats: Array
) -> Swings:
    """Each swing's path and cues, and its gait by those alone. `up` is in the shank's axes."""
    found = ankle.trace(ankle_m_s, flats, motion.rate_hz)
    moved_m, unrest = found[:, :3], found[:, 3]
    known, further_m = np.isfinite(unrest), build.plumbed_arm_m - build.ankle_arm_m
    moved_m[known, 2] += ankle.further_rise_m(up, further_m, flats[known])
    cues = gaits.cues(motion, spans, flats, moved_m, unrest)
    gait = gaits.classify(cues, np.arange(len(spans)))
    return Swings(spans, flats, moved_m, unrest, found[:, 4], cues, gait)


def likely_forward(shank_rad_s: Array, rate_hz: float) -> int:
    """Swing is shorter than stance and turns the shank as far, so its direction is the faster one.

    Every few seconds of movement have one vote, or a few jumps would outweigh a long walk.
    """
    square = shank_rad_s**2
    power = moving_mean(square, rate_hz, LONGEST_STANCE_S) + _MOVING_RAD_S**2
    cube = moving_mean(square * shank_rad_s, rate_hz, LONGEST_STANCE_S)
    return 1 if np.sum(cube / (power * np.sqrt(power))) >= 0 else -1


def _travels_forwards(walking: Walking, shank: Tracked, joint: Joint) -> bool:
    swings = walking.swings[walking.swings.is_traced]
    ahead = np.cross(
        [0, 0, walking.forward], (shank.world[:, swings.spans[:, 0]] @ joint.shank_axis).T
    )
    return bool(swings and np.median(np.sum(ahead * swings.moved_m, axis=1)) > 0)


class _Leg:
    """A leg's turns about the joint's axes, before it is known which way is forwards."""

    def __init__(self, thigh: Tracked, shank: Tracked, joint: Joint) -> None:
        self.thigh, self.shank, self.joint = thigh, shank, joint
        shank_rad_s = shank.gyr_rad_s @ joint.shank_axis
        self.turning_rad_s = lowpass(shank_rad_s, shank.rate_hz, 4.0)
        self.shank_deg = integral(shank_rad_s, np.radians(shank.rate_hz))
        self.thigh_deg = integral(thigh.gyr_rad_s @ joint.thigh_axis, np.radians(shank.rate_hz))

    def _turns(self, forward: int) -> Array:
        shank = self.shank
        return forward_turns(
            forward * self.turning_rad_s, self.thigh_deg, shank.lost, shank.rate_hz
        )

    def build(self, forward: int, height_m: float | None) -> Build | None:
        thigh, shank, spans = self.thigh, self.shank, self._turns(forward)
        thigh_way = thigh_forward(self.thigh_deg, spans, shank.rate_hz)
        pitches_deg = thigh_way * self.thigh_deg, forward * self.shank_deg
        spans = spans[~is_in_stance(*pitches_deg, spans, shank.rate_hz)]
        landings = flat_feet(spans, shank.lost, shank.rate_hz)[:, 1]
        if not len(landings := landings[lengths(landings) > 0]):
            return None
        arm_m = ankle.find_arm_m(shank, self.joint, landings, height_m)
        ups = standing_ups(thigh, shank, middles(landings))
        plumbed_m = arm_m if ups is None else ankle.plumbed_m(arm_m, self.joint, ups[1])
        return Build(forward, thigh_way, arm_m, plumbed_m)

    def walking(self, build: Build) -> Walking:
        thigh, shank, spans = self.thigh, self.shank, self._turns(build.forward)
        motion = gaits.Motion(
            build.thigh_forward * self.thigh_deg,
            build.forward * self.shank_deg,
            np.einsum("ni,ni->n", thigh.up, thigh.acc_m_s2),
            shank.rate_hz,
        )
        ankle_m_s = ankle.velocity_m_s(shank, build.ankle_arm_m)
        spans = spans[~is_in_stance(*motion[:2], spans, shank.rate_hz) & surges(ankle_m_s, spans)]
        flats = flat_feet(spans, shank.lost, shank.rate_hz)
        swings = traced(motion, ankle_m_s, shank.up, build, spans, flats)
        return Walking(build, *_bouts(swings, shank.lost, shank.rate_hz))


def find_walking(thigh: Tracked, shank: Tracked, joint: Joint, height_m: float | None) -> Walking:
    """Going upstairs, the shank turns back as fast as forwards. Where the ankle goes settles it."""
    leg = _Leg(thigh, shank, joint)
    likely = likely_forward(leg.turning_rad_s * ~shank.lost, shank.rate_hz)
    for forward in (likely, -likely):
        build = leg.build(forward, height_m)
        if build and _travels_forwards(walking := leg.walking(build), shank, joint):
            return walking
    return no_walking(likely)


def walking_like(known: Walking, thigh: Tracked, shank: Tracked, joint: Joint) -> Walking:
    """In another part of the recording that `known` is of."""
    return _Leg(thigh, shank, joint).walking(known.build) if known.swings else known
