"""Strides and their features from the path of the ankle."""

from typing import Any

import numpy as np
import pandas as pd

from kneelab.angle.result import KneeAngle
from kneelab.gait.strides import RELATIVE_SPREAD, TYPICAL, angle_features, stride_table
from kneelab.motion.model import LegModel
from kneelab.motion.swings import Swing, middle
from kneelab.params import Gait
from kneelab.signals.filters import lowpass
from kneelab.signals.series import Array

_FEWEST_FOR_VARIABILITY = 5


def shank_rad_s(model: LegModel) -> Array:
    """The shank's rate of forward rotation, smoothed just enough to time the events."""
    rate = model.walking.forward * model.shank.gyr_rad_s @ model.joint.shank_axis
    return lowpass(rate, model.shank.rate_hz, 10.0)


def _events_s(swing: Swing, rate_rad_s: Array, time_s: Array) -> tuple[float, float]:
    """Toe-off and heel strike: the troughs of backward rotation on either side of the swing.

    Each is timed on its flank, which unlike the trough itself can be placed between samples.
    """
    length = swing.span.stop - swing.span.start
    peak = swing.span.start + int(np.argmax(rate_rad_s[swing.span]))
    events_s = []
    for depth, samples in (
        (0.9, np.arange(peak, max(swing.span.start - length // 2, 0) - 1, -1)),
        (0.5, np.arange(peak, min(swing.span.stop + length // 3 + 1, len(time_s)))),
    ):
        falling = np.minimum.accumulate(rate_rad_s[samples])
        events_s.append(float(np.interp(-depth * falling[-1], -falling, time_s[samples])))
    return events_s[0], events_s[1]


def ankle_lift_m(swing: Swing) -> tuple[Array, int]:
    """The ankle's height above its place in stance, and its lowest sample in mid-swing.

    The ground is taken as level: the height that seems to be gained over a stride is drift.
    """
    assert swing.ankle_m is not None
    ahead = swing.ankle_m[:, :2] @ swing.ankle_m[-1, :2] / swing.travel_m**2
    lift_m = swing.ankle_m[:, 2] - np.linspace(0, swing.ankle_m[-1, 2], len(ahead))
    start, stop = np.searchsorted(np.maximum.accumulate(ahead), [0.5, 0.9])
    return lift_m, int(start + np.argmin(lift_m[start : stop + 1]))


def _path_features(model: LegModel, swing: Swing) -> dict[str, float]:
    if swing.ankle_m is None or swing.flat_before is None or swing.flat_after is None:
        return {}
    ends = [middle(swing.flat_before), middle(swing.flat_after)]
    sideways = model.shank.to_world[ends] @ model.joint.shank_axis
    before, after = sideways[:, 0] + 1j * sideways[:, 1]
    lift_m, lowest = ankle_lift_m(swing)
    return {
        "stride_length_m": swing.travel_m,
        "rise_m": swing.rise_m,
        "clearance_mm": np.nan if swing.on_stairs else 1000 * lift_m[lowest],
        "turn_deg": float(np.angle(after / before, deg=True)),
    }


def find_strides(model: LegModel, angle: KneeAngle, params: Gait) -> pd.DataFrame:
    """A row for every swing of the leg. The first of a bout has no earlier heel strike."""
    rate_rad_s, time_s = shank_rad_s(model), model.time_s
    rows = []
    for number, bout in enumerate(model.walking.bouts, 1):
        # A short bout gives up fewer strides to its start and its stop.
        edge = min(params.edge_strides, (len(bout) - 1) // 2)
        start_s = np.nan
        for place, swing in enumerate(bout):
            toe_off_s, strike_s = _events_s(swing, rate_rad_s, time_s)
            row: dict[str, Any] = {
                "bout": number,
                "start_s": start_s,
                "toe_off_s": toe_off_s,
                "heel_strike_s": strike_s,
                "stride_time_s": strike_s - start_s,
                "stance_percent": 100 * (toe_off_s - start_s) / (strike_s - start_s),
                **_path_features(model, swing),
            }
            if place:
                row |= angle_features(angle, slice(*np.searchsorted(time_s, [start_s, strike_s])))
            straight = abs(row.get("turn_deg", np.inf)) < params.turn_deg and not swing.on_stairs
            rows.append(row | {"steady": straight and max(edge, 1) <= place < len(bout) - edge})
            start_s = strike_s
    return stride_table(rows)


def summarize(strides: pd.DataFrame) -> dict[str, float]:
    """Count and distance from every stride; medians and variability from the steady ones."""
    steady, lengths_m = strides[strides["steady"]], strides["stride_length_m"]
    summary = {
        "stride_count": len(strides),
        "steady_stride_count": len(steady),
        "bout_count": strides["bout"].nunique(),
        # A stride cut by the recording's end has no length, and counts as a usual one.
        "distance_m": lengths_m.fillna(lengths_m.median()).sum() if len(strides) else 0.0,
    }
    if len(steady):
        summary |= dict(steady[TYPICAL].median())
        summary["cadence_steps_min"] = 120 / summary["stride_time_s"]
    if len(steady) >= _FEWEST_FOR_VARIABILITY:
        summary |= {
            name: 100 * steady[of].std() / steady[of].mean() for name, of in RELATIVE_SPREAD.items()
        }
        summary["clearance_sd_mm"] = steady["clearance_mm"].std()
    return summary
