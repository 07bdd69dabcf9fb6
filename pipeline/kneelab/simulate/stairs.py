"""Going up and down stairs, from key frames of the thigh, the knee and the ankle.

The frames follow the usual shape of stair gait: about 95° of flexion in swing, and a foot that
lands bent in ascent and nearly straight in descent. No recording has checked them.
"""

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import gaussian_filter1d

from kneelab.simulate.leg import RATE_HZ, Motion, link
from kneelab.simulate.people import Person

_TREAD_M, RISER_M = 0.28, 0.17
_STANDING_S = 3.0
# Seconds; thigh pitch and knee flexion in degrees; the shares of the stride's run and rise that
# the ankle has made; and its extra lift in metres. Step by step, the other leg leads.
_KEY_FRAMES = {
    ("upstairs", "step_over_step"): [
        (0.17, 0, 12, 0.04, 0, 0.05),
        (0.38, 25, 72, 0.2, 0.35, 0.1),
        (0.53, 48, 95, 0.6, 0.8, 0.1),
        (0.7, 52, 67, 1, 1, 0),
        (0.91, 40, 60, 1, 1, 0),
        (1.19, 17, 30, 1, 1, 0),
        (1.4, 6, 12, 1, 1, 0),
    ],
    ("upstairs", "step_by_step"): [
        (0.38, -6, 6, 0.05, 0, 0.04),
        (0.63, 8, 42, 0.3, 0.5, 0.06),
        (0.78, 18, 48, 0.7, 0.9, 0.05),
        (1.0, 10, 16, 1, 1, 0),
        (1.2, 3, 6, 1, 1, 0),
        (1.5, 2, 5, 1, 1, 0),
    ],
    ("downstairs", "step_over_step"): [
        (0.15, 18, 26, 0, 0, 0),
        (0.38, 14, 42, 0, 0, 0),
        (0.6, 16, 72, 0.08, 0, 0.05),
        (0.75, 30, 92, 0.25, 0, 0.09),
        (0.9, 38, 75, 0.6, 0.35, 0.06),
        (1.1, 25, 22, 0.95, 0.85, 0.04),
        (1.25, 14, 14, 1, 1, 0),
    ],
    ("downstairs", "step_by_step"): [
        (0.22, 6, 16, 0, 0, 0),
        (0.57, 18, 62, 0.03, 0, 0.02),
        (0.75, 26, 76, 0.2, 0, 0.05),
        (0.96, 26, 52, 0.7, 0.5, 0.04),
        (1.17, 10, 14, 1, 1, 0),
        (1.5, 2, 5, 1, 1, 0),
    ],
}
PATTERNS = tuple(_KEY_FRAMES)


def climb(
    person: Person, task: str, pattern: str, strides: int, rng: np.random.Generator
) -> Motion:
    frames = np.array(_KEY_FRAMES[task, pattern], dtype=float)
    tempo = 110 / person.cadence_steps_min * rng.normal(1, 0.04, (strides, 1))
    steps_s = tempo * np.diff(frames[:, 0], prepend=0)
    knots_s = np.cumsum([0, _STANDING_S, *steps_s.ravel(), 0.6, _STANDING_S])
    sizes = rng.normal(1.7 / person.height_m, 0.03, strides)
    poses = [
        frames[:, 1:] * [size, size, 1, 1, 1] + [0, 0, n, n, 0] for n, size in enumerate(sizes)
    ]
    start, end = ([person.standing_flexion_deg] * 2 + [n, n, 0] for n in (0, strides))
    curve = PchipInterpolator(knots_s, np.vstack([start, start, *poses, end, end]))
    pose = gaussian_filter1d(curve(np.arange(0, knots_s[-1], 1 / RATE_HZ)), 0.03 * RATE_HZ, axis=0)
    thigh_deg, knee_deg, run, rise, lift_m = pose.T

    steps = 2 if pattern == "step_over_step" else 1
    height_m = steps * RISER_M * rise * (1 if task == "upstairs" else -1) + lift_m
    ankle_m = np.column_stack([steps * _TREAD_M * run, 0 * run, person.ankle_height_m + height_m])
    landings = np.diff(np.floor(run + 0.01), prepend=0)
    sway_deg = 3 * np.sin(2 * np.pi * run), 2 * np.sin(2 * np.pi * rise)
    return link(person, ankle_m, thigh_deg, thigh_deg - knee_deg, *sway_deg, 0.7 * landings)
