"""What four contact microphones hear on a moving knee."""

import numpy as np
from scipy.signal import lfilter

from kneelab.signals.series import Array
from kneelab.simulate.leg import Motion

RATE_HZ = 46_875.0
MICROPHONES = 4
_HISS = 0.002  # of full scale
_WANDER_DEG = 1.5


def click_times_s(motion: Motion, sites: int, strays: int, rng: np.random.Generator) -> Array:
    """A rough site clicks in most passes of its own angle and direction. A stray clicks at any time."""
    times_s = list(rng.uniform(1, motion.time_s[-1] - 1, strays))
    for site, angle_deg in enumerate(rng.uniform(20, 75, sites)):
        passes = np.diff((motion.flexion_deg > angle_deg).astype(int)) == (-1) ** site
        speeds_deg_s = np.abs(np.gradient(motion.flexion_deg, motion.time_s))[1:][passes]
        passes_s = rng.normal(motion.time_s[1:][passes], _WANDER_DEG / speeds_deg_s)
        times_s += list(passes_s[rng.random(len(passes_s)) < 0.9])
    return np.sort(times_s)


def _background(frames: int, rng: np.random.Generator) -> Array:
    """Hiss whose level jumps, rumble, mains hum with its buzz, and the brace rubbing now and then."""
    changes = np.sort(rng.integers(frames, size=6))
    level = np.repeat(rng.uniform(0.5, 2, 7), np.diff([0, *changes, frames]))
    for start in rng.integers(frames - round(RATE_HZ), size=4):
        rub = np.hanning(round(rng.uniform(0.1, 0.5) * RATE_HZ))
        level[start : start + len(rub)] *= 1 + 4 * rub
    white = rng.standard_normal((MICROPHONES, frames), np.float32)
    mains = np.sin(2 * np.pi * rng.choice([50, 60]) / RATE_HZ * np.arange(frames))
    hum = 25 * mains + 8 * (np.abs(mains) > 0.95)
    return _HISS * (level * white + lfilter([0.3], [1, -0.998], white) + hum)


def hear(seconds: float, clicks_s: Array, rng: np.random.Generator) -> Array:
    """Frames by microphones. A click rings at three frequencies, and peaks at 12 to 150 times the hiss."""
    sound = _background(round(seconds * RATE_HZ), rng)
    time_s = np.arange(round(0.03 * RATE_HZ)) / RATE_HZ
    for start in np.round(clicks_s * RATE_HZ).astype(int):
        ring = np.sin(2 * np.pi * np.outer(rng.uniform(1500, 8000, 3), time_s)).sum(axis=0)
        ring *= np.exp(-time_s / rng.uniform(0.0005, 0.003))
        ring *= _HISS * np.exp(rng.uniform(np.log(12), np.log(150))) / np.abs(ring).max()
        sound[:, start : start + len(ring)] += np.outer(rng.permutation([1, 0.6, 0.4, 0.25]), ring)
    return sound.T
