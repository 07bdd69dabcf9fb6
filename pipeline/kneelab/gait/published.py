"""Strides and their features as in Faisal 2021, sections IV-C and IV-D."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

from kneelab.angle.hinge import hinge_axes
from kneelab.angle.result import KneeAngle
from kneelab.angle.standing import stillest
from kneelab.gait.params import Gait
from kneelab.gait.strides import TYPICAL, angle_features, stride_table
from kneelab.signals.filters import integral
from kneelab.signals.series import Array, Leg, unit

# What eq. 10's "transverse" term may be. docs/departures.md says why the first is the published one.
READINGS = ("sideways swing", "twist", "sagittal term alone")
_STANDING_S = 0.5
_SLOWEST_SWING_DEG_S = 40.0


def find_cycles(shank_deg_s: Array, rate_hz: float, params: Gait) -> list[slice]:
    """Peak detection: a cycle runs from the trough after one mid-swing peak to the next."""
    height = max(params.peak_share * np.percentile(shank_deg_s, 99), _SLOWEST_SWING_DEG_S)
    apart = max(params.shortest_stride_s * rate_hz, 1)
    peaks, _ = find_peaks(shank_deg_s, height=height, distance=apart)
    troughs, _ = find_peaks(-shank_deg_s, height=0)
    following = np.unique(np.searchsorted(troughs, peaks))
    strikes = troughs[following[following < len(troughs)]]
    longest = params.longest_stride_s * rate_hz
    return [slice(start, stop + 1) for start, stop in pairwise(strikes) if stop - start <= longest]


@dataclass(frozen=True)
class Pendulum:
    """The heel's path in one cycle, as if the shank swung from a fixed knee (eqs. 6 to 12)."""

    shank_deg: Array
    horizontal_m: Array
    vertical_m: Array

    @property
    def upright_in_swing(self) -> int:
        """The sample at which the shank passes the vertical on its way forwards."""
        back = int(np.argmin(self.shank_deg))
        return back + int(np.argmin(np.abs(self.shank_deg[back:])))


def pendulum(rates_rad_s: Array, start_deg: float, radius_m: float, rate_hz: float) -> Pendulum:
    sagittal_rad_s, transverse_rad_s = rates_rad_s
    sagittal_rad = np.radians(start_deg) + integral(sagittal_rad_s, rate_hz)
    transverse_rad = integral(transverse_rad_s, rate_hz)
    along_m_s = radius_m * sagittal_rad_s * np.cos(sagittal_rad)
    across_m_s = radius_m * transverse_rad_s * np.cos(transverse_rad)
    upward_m_s = radius_m * sagittal_rad_s * np.sin(sagittal_rad)
    horizontal_m = integral(np.hypot(along_m_s, across_m_s), rate_hz)
    return Pendulum(np.degrees(sagittal_rad), horizontal_m, integral(upward_m_s, rate_hz))


def shank_rates_rad_s(leg: Leg, reading: str = READINGS[0]) -> Array:
    """Two rows: about the knee's axis (sagittal), and what the `reading` takes as transverse."""
    standing, _ = stillest(leg, _STANDING_S)
    hinge, up = hinge_axes(leg)[1], unit(leg.shank.acc_m_s2[standing].mean(axis=0))
    transverse = dict(zip(READINGS, (unit(np.cross(hinge, up)), up, 0 * up), strict=True))
    return np.array([hinge, transverse[reading]]) @ leg.shank.gyr_rad_s.T


def find_strides(
    leg: Leg, angle: KneeAngle, radius_m: float, params: Gait, reading: str = READINGS[0]
) -> pd.DataFrame:
    rates_rad_s, rows = shank_rates_rad_s(leg, reading), []
    cycles = find_cycles(np.degrees(rates_rad_s[0]), leg.rate_hz, params)
    cycles = [cycle for cycle in cycles if not leg.lost[cycle].any()]
    for cycle in cycles:
        path = pendulum(rates_rad_s[:, cycle], angle.shank_deg[cycle.start], radius_m, leg.rate_hz)
        start_s, end_s = angle.time_s[cycle][[0, -1]]
        rows.append(
            {
                "bout": 1,
                "start_s": start_s,
                "heel_strike_s": end_s,
                "stride_time_s": end_s - start_s,
                "stride_length_m": path.horizontal_m[-1],
                "clearance_mm": 1000 * abs(path.vertical_m[path.upright_in_swing]),
                "steady": True,
            }
        )
    spans = np.array([(cycle.start, cycle.stop) for cycle in cycles], int).reshape(-1, 2)
    return stride_table(pd.DataFrame(rows).join(angle_features(angle, spans)))


def summarize(strides: pd.DataFrame) -> dict[str, float]:
    """Means over every cycle, and eqs. 13 to 15."""
    if strides.empty:
        return {"stride_count": 0, "distance_m": 0.0}
    distance_m, duration_s = strides["stride_length_m"].sum(), strides["stride_time_s"].sum()
    return {
        **strides[TYPICAL].mean(),
        "stride_count": len(strides),
        "distance_m": distance_m,
        "gait_speed_m_s": distance_m / duration_s,
        "cadence_steps_min": len(strides) * 2 * 60 / duration_s,
    }
