"""The table of strides that both methods fill."""

import numpy as np
import pandas as pd

from kneelab.angle.result import KneeAngle
from kneelab.signals.series import Array
from kneelab.signals.spans import over, ranges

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
    "activity": str,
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
# And for each gait but level walking, after its name.
OF_OTHER_GAITS = ["stride_count", "cadence_steps_min", "knee_range_deg"]


def angle_features(angle: KneeAngle, strides: Array) -> pd.DataFrame:
    """A row for each span of samples."""
    return pd.DataFrame(
        {
            "knee_peak_deg": over(np.maximum, angle.flexion_deg, strides),
            "knee_range_deg": ranges(angle.flexion_deg, strides),
            "thigh_range_deg": ranges(angle.thigh_deg, strides),
            "shank_range_deg": ranges(angle.shank_deg, strides),
        }
    )


def stride_table(known: pd.DataFrame) -> pd.DataFrame:
    """A method that tells no gaits apart takes every stride for walking."""
    known = known if "activity" in known else known.assign(activity="walking")
    strides = known.reindex(columns=list(COLUMNS)).astype(COLUMNS)
    return strides.assign(gait_speed_m_s=strides["stride_length_m"] / strides["stride_time_s"])
