"""Oubre's sensor: a string over the kneecap, wound back on to its reel by a weak spring."""

from dataclasses import dataclass

import numpy as np

from kneelab.signals.series import Array

RATE_HZ = 50.0
_MV_PER_M = 18_000


@dataclass(frozen=True)
class String:
    rest_mv: float
    radius_m: float  # of the string's path over the straight knee
    radius_growth: float  # per radian: the kneecap carries the string outwards as the knee bends
    slack_below_deg: float
    play_m: float  # taken up in the guide tubes before the reel turns the other way
    rewind_s: float
    muscle_m: float  # pulled out by the thigh's bulge when the leg bears weight


def draw_string(
    height_m: float, slack_deg: float, play_mm: float, rng: np.random.Generator
) -> String:
    return String(
        rest_mv=rng.uniform(500, 900),
        radius_m=0.026 * height_m * rng.normal(1, 0.08),
        radius_growth=rng.normal(0.2, 0.15),
        slack_below_deg=rng.normal(slack_deg, 2),
        play_m=play_mm / 1000 * rng.lognormal(0, 0.3),
        rewind_s=0.05 * rng.lognormal(0, 0.3),
        muscle_m=rng.normal(0, 0.0015),
    )


def read_string(
    string: String, flexion_deg: Array, load: Array, rng: np.random.Generator, slip_m: float = 0.0
) -> Array:
    """Millivolts for flexion sampled at RATE_HZ. `load` runs from 0 in swing to 1 in stance."""
    taut_deg = string.slack_below_deg + 2 * np.logaddexp(
        0, (flexion_deg - string.slack_below_deg) / 2
    )
    taut_rad = np.radians(taut_deg)
    path_m = string.radius_m * taut_rad * (1 + string.radius_growth * taut_rad / 2)
    path_m += string.muscle_m * load + slip_m
    reel_m = path_m.copy()
    rewound = 1 - np.exp(-1 / (RATE_HZ * string.rewind_s))
    for now in range(1, len(reel_m)):
        spare_m = max(reel_m[now - 1] - path_m[now] - string.play_m, 0)
        reel_m[now] = max(path_m[now], reel_m[now - 1] - rewound * spare_m)
    return string.rest_mv + _MV_PER_M * reel_m + rng.normal(0, 4, len(reel_m))
