"""Two ways in which the sensors alone might tell how straight a knee gets. Neither is used."""

import numpy as np
import pandas as pd

from kneelab.angle.reading import Reading, read
from kneelab.signals.series import Array, Leg
from kneelab.signals.spans import lengths, means, samples
from kneelab.tracking.joint import pivot_m
from kneelab.walking.ankle import velocity_m_s
from kneelab.walking.model import fit_leg


def _flexion_deg(reading: Reading, up_thigh: Array, up_shank: Array) -> float:
    """At a stride's straightest, between two lines that are fixed in the sensors."""
    thigh_deg, shank_deg = (
        np.median(sensor.pitch_deg(axis, line)[reading.straightest])
        for sensor, axis, line in zip(
            reading.model.sensors, reading.axes, (up_thigh, up_shank), strict=True
        )
    )
    return float(thigh_deg - shank_deg)


def _ankle_m(reading: Reading) -> Array:
    """From the shank's sensor to the point that moves least while the foot lies flat."""
    swings = reading.model.walking.swings
    flats = swings.flats[swings.lands, 1]
    shank, counts = reading.model.shank.part(samples(flats)), lengths(flats)
    stances = np.cumsum(counts)[:, None] - counts[:, None] * [1, 0]
    across = np.linalg.svd(reading.axes[1:])[2][1:]
    own, *per_metre = (
        (velocity - np.repeat(means(velocity, stances), counts, axis=0)).ravel()
        for velocity in (velocity_m_s(shank, np.zeros(3)), *map(shank.tip_velocity, across))
    )
    return np.linalg.lstsq(np.transpose(per_metre), -own)[0] @ across


def straightest_deg(leg: Leg) -> dict[str, float]:
    """The least flexion of a typical stride, by each way. Empty without strides."""
    reading = read(fit_leg(leg), leg.task)
    if not len(reading.strides):
        return {}
    model = reading.model
    ups = (sensor.up[reading.known].mean(axis=0) for sensor in model.sensors)
    edges = [np.sign(up) * (np.abs(up) == np.abs(up).max()) for up in ups]
    up_thigh_m = pivot_m(model.thigh, reading.axes[0]) - model.joint.thigh_to_knee_m
    return {
        "the cases against gravity": _flexion_deg(reading, *edges),
        "the joints' centres": _flexion_deg(
            reading, up_thigh_m, model.joint.shank_to_knee_m - _ankle_m(reading)
        ),
    }


def errors(guesses_deg: pd.DataFrame, rows: pd.DataFrame, trials: pd.DataFrame) -> pd.DataFrame:
    """A row for each column of guesses: how far they lie from the references' straightest angles.

    Each leg counts once, with the mean of its trials.
    """
    least_deg = rows.groupby(["trial", "stride"])["reference_deg"].min()
    errors_deg = guesses_deg.sub(least_deg.groupby("trial").median(), axis=0).dropna()
    leg = ["participant", "side"]
    legs_deg = errors_deg.join(trials[leg]).groupby(leg, dropna=False).mean()
    return pd.DataFrame(
        {
            "legs": legs_deg.count(),
            "error_deg": legs_deg.mean(),
            "error_deg_sd": legs_deg.std(),
            "lowest_deg": legs_deg.min(),
            "highest_deg": legs_deg.max(),
        }
    )
