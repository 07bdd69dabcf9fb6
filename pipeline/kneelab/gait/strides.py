"""The table of strides that both methods fill."""

from typing import Any

import numpy as np
import pandas as pd

from kneelab.angle.result import KneeAngle

COLUMNS = {
    "bout": int,
    "start_s": float,
    "toe_off_s": float,
    "heel_strike_s": float,
    "stride_time_s": float,
    "stance_percent": float,
    "stride_length_m": float,
    "gait_speed_m_s": float,
    "clearance_mm": float,
    "knee_peak_deg": float,
    "knee_range_deg": float,
    "thigh_range_deg": float,
    "shank_range_deg": float,
    "turn_deg": float,
    "rise_m": float,
    "steady": bool,
}
# What a summary may hold.
TYPICAL = ["stride_time_s", "stride_length_m", "gait_speed_m_s", "stance_percent", "clearance_mm"]
TYPICAL += ["knee_peak_deg", "knee_range_deg", "thigh_range_deg", "shank_range_deg"]
RELATIVE_SPREAD = {
    "stride_time_cv_percent": "stride_time_s",
    "stride_length_cv_percent": "stride_length_m",
    "gait_speed_cv_percent": "gait_speed_m_s",
    "stance_cv_percent": "stance_percent",
}
VARIABILITY = [*RELATIVE_SPREAD, "clearance_sd_mm"]
SUMMARY = ["stride_count", "steady_stride_count", "bout_count", "distance_m", "cadence_steps_min"]
SUMMARY += [*TYPICAL, *VARIABILITY]


def angle_features(angle: KneeAngle, stride: slice) -> dict[str, float]:
    return {
        "knee_peak_deg": np.max(angle.flexion_deg[stride]),
        "knee_range_deg": np.ptp(angle.flexion_deg[stride]),
        "thigh_range_deg": np.ptp(angle.thigh_deg[stride]),
        "shank_range_deg": np.ptp(angle.shank_deg[stride]),
    }


def stride_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    strides = pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
    return strides.assign(gait_speed_m_s=strides["stride_length_m"] / strides["stride_time_s"])
