"""One set of axes, one direction and one zero for all that was recorded with the straps in place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kneelab.angle.direction import SURE
from kneelab.angle.pitch import centred, segment_deg, some
from kneelab.angle.reading import RESTING_DEG, Reading, stilled
from kneelab.quality.findings import SEGMENTS
from kneelab.signals.series import Array, unit
from kneelab.signals.spans import middles

# A segment that travels this far shows its own axis. Another task turns that axis by less than
# the second figure, and another walk by less than the third.
_SHOWS_AXIS_DEG, _OTHER_TASK_DEG, _OTHER_WALK_DEG = 20.0, 52.0, 28.0
# What a knee can do, counted from its straightest in the best trial.
_LEAST_DEG, _MOST_DEG = -35.0, 165.0
# To stay balanced, a thigh that leans back needs a shank that leans forwards.
_MOST_LEAN_DEG = 25.0


def _standing_ups(reading: Reading) -> Array | None:
    """Where up is in each sensor while the leg bears weight, if the trial is known to hold that."""
    swings = reading.model.walking.swings
    if len(reading.strides):
        samples = middles(swings.flats[swings.lands & swings.is_level, 1])
    elif reading.task in ("squat", "jump", "sit_to_stand"):
        samples = reading.straightest
    else:
        return None
    return unit(np.array([np.median(s.up[samples], axis=0) for s in reading.model.sensors]))


@dataclass(frozen=True, eq=False)
class Calibration:
    """Of trials that fit one way of wearing the sensors. The one that shows the most comes first."""

    readings: tuple[Reading, ...]

    @cached_property
    def _votes(self) -> Array:
        """For the first trial's direction."""
        first = self.readings[0]
        if len(self.readings) == 1:
            return np.array([first.vote])
        agree = [
            np.sum(own.axes * first.axes, axis=1) @ own.travels_deg[:2] for own in self.readings
        ]
        return np.sign(agree) * [
            own.vote * (1 if own.is_informed else 0.5) for own in self.readings
        ]

    @property
    def weight(self) -> tuple[bool, int]:
        """Of several calibrations, the one with a walk and the most samples counts as the usual one."""
        return len(self.readings[0].strides) > 0, sum(int(own.known.sum()) for own in self.readings)

    @property
    def is_direction_sure(self) -> bool:
        is_informed = [reading.is_informed for reading in self.readings]
        return bool(np.sign(self._votes.sum()) * self._votes[is_informed].sum() >= SURE)

    @cached_property
    def axes(self) -> Array:
        first = self.readings[0]
        if len(self.readings) == 1:
            return first.axes
        tilting = sum(np.array(r.model.tilting) for r in self.readings)
        axes = np.linalg.eigh(tilting)[1][..., -1]
        signs = np.where(np.sum(axes * first.axes, axis=1) * self._votes.sum() < 0, -1, 1)
        return axes * signs[:, None]

    def pitches_deg(self, reading: Reading) -> tuple[Array, Array]:
        """The thigh's and the shank's, from a pose that is the same in every trial."""
        if self.readings == (reading,):
            return reading.thigh_deg, reading.shank_deg
        first = self.readings[0]
        thigh_deg, shank_deg = (
            segment_deg(own, axis, firsts.up[first.straightest].mean(axis=0))
            for own, firsts, axis in zip(
                reading.model.sensors, first.model.sensors, self.axes, strict=True
            )
        )
        has_axis = first.travels_deg[0] > 3 * RESTING_DEG
        return thigh_deg if has_axis else stilled(thigh_deg), shank_deg

    def fits(self, reading: Reading) -> bool:
        """Whether the knee keeps its axis, bends the same way, and does only what a knee can."""
        first = self.readings[0]
        alike = np.sum(reading.axes * first.axes, axis=1)
        are_walks = len(reading.strides) and len(first.strides)
        shown = np.minimum(reading.travels_deg, first.travels_deg)[:2] > _SHOWS_AXIS_DEG
        limit = np.cos(np.radians(_OTHER_WALK_DEG if are_walks else _OTHER_TASK_DEG))
        if (np.abs(alike[shown]) < limit).any() or self.turned_over(reading):
            return False
        is_sure = all(each.is_informed and each.vote > 2 * SURE for each in (reading, first))
        if is_sure and (alike[shown] < 0).any():
            return False
        thigh_deg, shank_deg = Calibration((first,)).pitches_deg(reading)
        low_deg, high_deg = np.percentile(some(centred(thigh_deg - shank_deg, 60.0)), [2, 98])
        has_zero = first.vote >= SURE and len(first.strides)
        if has_zero and not (low_deg > _LEAST_DEG and high_deg < _MOST_DEG):
            return False
        was, now = _standing_ups(first), _standing_ups(reading)
        if was is None or now is None:
            return True
        leans_deg = np.degrees(
            np.arctan2(np.sum(np.cross(now, was) * first.axes, 1), np.sum(was * now, 1))
        )
        return bool(abs(leans_deg.sum()) < _MOST_LEAN_DEG)

    def turned_over(self, reading: Reading) -> list[str]:
        """The sensors that are the other way up in a reading."""
        sensors = zip(SEGMENTS, reading.model.sensors, self.readings[0].model.sensors, strict=True)
        return [
            name
            for name, *both in sensors
            if np.dot(*(unit(sensor.up[~sensor.lost].mean(axis=0)) for sensor in both)) < -0.5
        ]


def calibrate(readings: list[Reading], trials: list[int]) -> list[Calibration]:
    """For each reading, the calibration that it shares. The straps moved between any two that differ.

    `trials` has the number of the trial that each is a piece of.
    """
    if len(readings) == 1:
        return [Calibration((readings[0],))]

    def shows(place: int) -> tuple[bool, bool, float]:
        reading = readings[place]
        is_whole = reading.travels_deg[:2].min() > 3 * RESTING_DEG
        return bool(len(reading.strides)), is_whole, reading.vote * (1 + reading.is_informed)

    def joins(place: int, group: list[int]) -> bool:
        wearings = {
            readings[n].model.wearing for n in (place, *group) if trials[n] == trials[place]
        }
        return len(wearings) == 1 and Calibration((readings[group[0]],)).fits(readings[place])

    groups: list[list[int]] = []
    for place in sorted(range(len(readings)), key=shows, reverse=True):
        fitting = (group for group in groups if joins(place, group))
        if group := next(fitting, None):
            group.append(place)
        else:
            groups.append([place])
    shared = [Calibration(tuple(readings[place] for place in group)) for group in groups]
    of = {place: each for group, each in zip(groups, shared, strict=True) for place in group}
    return [of[place] for place in range(len(readings))]
