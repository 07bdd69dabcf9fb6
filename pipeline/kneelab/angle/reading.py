"""What one recording shows about the knee by itself, while its sensors stay where they are."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kneelab.angle.direction import Movement, are_opposed, evidence
from kneelab.angle.pitch import segment_deg, some
from kneelab.angle.tasks import GAITS, ON_THE_SPOT
from kneelab.parallel import on_two_threads
from kneelab.signals.series import Array
from kneelab.signals.spans import lowest
from kneelab.walking.model import LegModel, facing

RESTING_DEG = 3.0
LEAST_BEND_DEG = 10.0


@dataclass(frozen=True, eq=False)
class Reading(Movement):
    """A movement whose axes are signed so that flexion is positive."""

    task: str | None
    vote: float  # for that sign

    @cached_property
    def travels_deg(self) -> Array:
        """Of the thigh, the shank and the knee."""
        angles_deg = (self.thigh_deg, self.shank_deg, self.bend_deg)
        return np.array([np.ptp(np.percentile(some(each), [1, 99])) for each in angles_deg])

    @property
    def is_informed(self) -> bool:
        """Without strides or a task, some exercise can always be found that fools the cues."""
        return bool(self.model.walking.swings) or self.task in (*GAITS, *ON_THE_SPOT)

    @cached_property
    def strides(self) -> Array:
        """Level ones, each from its swing to the end of its flat foot."""
        swings = self.model.walking.swings
        level = swings[swings.lands & swings.is_level]
        return np.column_stack([level.spans[:, 0], level.flats[:, 1, 1]])

    @cached_property
    def straightest(self) -> Array:
        """The samples at which the knee is straightest: in each stride, or else in the recording."""
        if len(self.strides):
            return lowest(self.bend_deg, self.strides)
        return np.flatnonzero(self.bend_deg <= np.nanpercentile(self.bend_deg, 4))


def stilled(thigh_deg: Array) -> Array:
    """In sitting the thigh hardly moves, so its axis is a guess, and it is better taken as still."""
    known_deg = some(thigh_deg)
    share = np.interp(known_deg.std(), [RESTING_DEG / 2, RESTING_DEG], [0, 1])
    return thigh_deg if share == 1 else share * thigh_deg + (1 - share) * known_deg.mean()


def read(model: LegModel, task: str | None) -> Reading:
    axes = np.array([model.joint.thigh_axis, model.joint.shank_axis])
    thigh_deg, shank_deg = on_two_threads(segment_deg, (model.thigh, model.shank), axes)
    move = Movement(model, axes, stilled(thigh_deg), shank_deg)
    if are_opposed(move, task):
        move = Movement(model, axes * [[-1], [1]], -move.thigh_deg, shank_deg)
    votes = np.array([*evidence(move, task).values()])
    vote = float(votes.sum())
    # Cues that contradict one another are a reason for doubt, beyond what they cancel.
    margin = max(abs(vote) - np.abs(votes[votes * vote < 0]).sum() / 2, abs(vote) / 10)
    axes, thigh_deg, shank_deg = (
        each if vote >= 0 else -each for each in (move.axes, move.thigh_deg, shank_deg)
    )
    # A knee that hardly moves shows no direction, whatever the cues make of it.
    has_moved = np.ptp(some(move.bend_deg)) >= LEAST_BEND_DEG
    return Reading(facing(model, shank_deg), axes, thigh_deg, shank_deg, task, margin * has_moved)
