"""Simulated days for the tests."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

import legs
from kneelab.simulate.day import DAY, day

RATE_HZ = 100
COLUMNS = [*(f"acc_{axis}_m_s2" for axis in "xyz"), *(f"gyr_{axis}_rad_s" for axis in "xyz")]


@cache
def lived(names=DAY):
    """Each sensor's six readings, the true flexion, and the true activities."""
    motion, truth = day(legs.PERSON, np.random.default_rng(5), names)
    given = legs.arrays(motion)
    readings = [
        np.hstack([given[f"{segment}_acc_m_s2"], given[f"{segment}_gyr_rad_s"]])[::2]
        for segment in ("thigh", "shank")
    ]
    return np.array(readings), motion.flexion_deg[::2], truth


def turned(readings, seed):
    """As if each sensor were strapped on some other way."""
    turns = Rotation.random(2, rng=seed).as_matrix()
    return (readings.reshape(2, -1, 3) @ turns).reshape(readings.shape)


def on_a_table(duration_s, seed=0):
    noise = np.random.default_rng(seed).normal(size=(2, round(duration_s * RATE_HZ), 6))
    return np.array([0, 0, 9.81, 0.01, 0.01, 0.01]) + noise * np.repeat([0.03, 0.003], 3)


def write(folder, readings, time_s=None, columns=COLUMNS):
    time_s = np.arange(readings.shape[1]) / RATE_HZ if time_s is None else time_s
    files = {}
    for segment, values in zip(("thigh", "shank"), readings, strict=True):
        table = pd.DataFrame(values.round(5), pd.Index(np.round(time_s, 3), name="time_s"), columns)
        table.to_csv(files.setdefault(segment, folder / f"{segment}.csv"))
    return files


def share_right(activities, truth, shift_s=0.0):
    """For each true activity, away from its edges."""
    shares = {}
    for name, own in truth.groupby("activity"):
        time_s = np.concatenate([np.arange(a + 1, b - 1, 0.1) for a, b in own.to_numpy()[:, :2]])
        rows = np.searchsorted(activities["start_s"], time_s + shift_s) - 1
        if len(rows) and name != "other":
            shares[name] = np.mean(activities["activity"].to_numpy()[rows] == name)
    return shares
