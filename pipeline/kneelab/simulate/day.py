"""Some minutes of daily life, and an up-and-go test: the other movements, joined end to end."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from kneelab.signals.series import Array
from kneelab.simulate.exercises import through_poses
from kneelab.simulate.leg import RATE_HZ, Motion, link
from kneelab.simulate.people import Person
from kneelab.simulate.stairs import climb
from kneelab.simulate.tasks import run
from kneelab.simulate.walking import walk

# The thigh's and the shank's pitch, and the ankle's lift.
_STANDING, _LEANING, _SITTING, _LYING = (0, 0, 0.0), (68, -22, 0.0), (85, -10, 0.0), (90, 88, 0.4)
_REST_S, _JOIN_S = 3.0, 1.0
Part = tuple[Motion, Sequence[tuple[float, str]]]  # and the time at which each activity starts
DAY = (
    "sitting",
    "walking",
    "upstairs",
    "walking",
    "downstairs",
    "running",
    "lying",
    "walking",
    "sitting",
)


def _rest(person: Person, rng: np.random.Generator, name: str, rest_s: float) -> Part:
    """From standing to standing. The way to a bed leads over its edge."""
    way = [(1.0, _LEANING, "sitting_down"), (0.6, _SITTING, "sitting_down")]
    back = [(0.6, _LEANING, "rising"), (1.0, _STANDING, "")]
    held = [(rest_s, _SITTING, "sitting")]
    if name == "lying":
        edge = (3.0, _SITTING, "sitting")
        held = [
            edge,
            (2.0, _LYING, "other"),
            (rest_s, _LYING, "lying"),
            (2.0, _SITTING, "other"),
            edge,
        ]
    still = (_REST_S, _STANDING, "standing")
    lengths_s, poses, names = zip(still, *way, *held, *back, still, strict=True)
    knots_s = np.cumsum([0, *lengths_s])
    motion = through_poses(person, knots_s, np.array([_STANDING, *poses], float), rng)
    return motion, [(s, own) for s, own in zip(knots_s, names, strict=False) if own]


def _series(motion: Motion) -> Array:
    heading_deg, lean_deg, _ = motion.thigh.as_euler("ZXY", degrees=True).T
    heading_deg = np.unwrap(heading_deg, period=360)
    return np.column_stack(
        [motion.ankle_m, motion.thigh_deg, motion.shank_deg, heading_deg, lean_deg]
    )


def _linked(person: Person, series: Array, impacts: Array) -> Motion:
    thigh_deg, shank_deg, heading_deg, lean_deg = series[:, 3:].T
    return link(person, series[:, :3], thigh_deg, shank_deg, heading_deg, lean_deg, impacts)


def _run(person: Person, rng: np.random.Generator) -> Part:
    """It fades in from standing and out again, since the simulator only knows steady running."""
    motion, rest = run(person, rng, strides=24), round(_REST_S * RATE_HZ)
    effort = np.sin(np.pi / 2 * np.minimum(motion.time_s, motion.time_s[::-1]).clip(0, 1)) ** 2
    series = _series(motion)
    series[:, 0] = np.cumsum(np.diff(series[:, 0], prepend=series[0, 0]) * effort)
    series[:, 2:] = (series[:, 2:] - [person.ankle_height_m, 0, 0, 0, 0]) * effort[:, None]
    padded = np.pad(series, ((rest, rest), (0, 0)), "edge"), np.pad(motion.impacts * effort, rest)
    names = (0, "standing"), (_REST_S, "running"), (_REST_S + motion.time_s[-1], "standing")
    return _linked(person, *padded), names


def _part(
    person: Person, rng: np.random.Generator, name: str, rest_s: float, walk_m: float
) -> Part:
    if name in ("sitting", "lying"):
        return _rest(person, rng, name, rest_s)
    if name == "running":
        return _run(person, rng)
    if name == "walking":
        motion = walk(person, walk_m, rng, rng.uniform(0.8, 1.1), standing_s=_REST_S).motion
    else:
        motion = climb(person, name, "step_over_step", 6, rng)
    return motion, [(0, "standing"), (_REST_S, name), (motion.time_s[-1] - _REST_S, "standing")]


def day(
    person: Person,
    rng: np.random.Generator,
    names: Sequence[str] = DAY,
    rest_s: float = 15.0,
    walk_m: float = 25.0,
) -> tuple[Motion, pd.DataFrame]:
    """With standing between each two activities. Also the truth: `start_s`, `end_s` and `activity`."""
    parts, impacts, starts, passed_s = list[Array](), [], [], 0.0
    for name in names:
        motion, own = _part(person, rng, name, rest_s, walk_m)
        series = _series(motion)
        if parts:
            # The ankle goes on from where it is. A difference in the pose dies away.
            fading = np.cos(np.pi / 2 * (motion.time_s / _JOIN_S).clip(0, 1))[:, None] ** 2
            series += (parts[-1][-1] - series[0]) * np.where(np.arange(7) < 3, 1, fading)
        parts.append(series)
        impacts.append(motion.impacts)
        starts += [(passed_s + start_s, activity) for start_s, activity in own]
        passed_s += len(series) / RATE_HZ
    truth = pd.DataFrame(starts, columns=["start_s", "activity"])
    truth = truth[truth["activity"] != truth["activity"].shift()]
    truth.insert(1, "end_s", truth["start_s"].shift(-1, fill_value=passed_s))
    return _linked(person, np.vstack(parts), np.concatenate(impacts)), truth.reset_index(drop=True)


def up_and_go(person: Person, rng: np.random.Generator, pace: float = 0.8) -> tuple[Motion, Array]:
    """Also the true start of the rise, the middle of the turn, and the end of sitting down."""
    half = max(round(3 / (person.stride_length_m * pace**0.5)), 2)
    turns_deg = {half: 180.0, 2 * half + 1: -180.0}
    distance_m = (2 * half + 1) * person.stride_length_m * pace**0.5
    level = walk(person, distance_m, rng, pace, turns_deg, standing_s=4.0)
    time_s, series = level.motion.time_s, _series(level.motion)
    from_an_end_s = np.minimum(time_s, time_s[::-1])
    seated = np.cos(np.pi / 2 * ((from_an_end_s - 2.4) / 1.6).clip(0, 1)) ** 2
    series[:, 3:5] += np.outer(seated, _SITTING[:2])
    turn_s = time_s[np.argmax(series[:, 5] > 90)]
    return _linked(person, series, level.motion.impacts), np.array([2.4, turn_s, time_s[-1] - 2.4])
