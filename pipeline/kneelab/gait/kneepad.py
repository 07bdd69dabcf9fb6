"""The iKneePad's knee angle, stride rule and stride length (Wang et al., section II)."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from kneelab.angle.result import KneeAngle
from kneelab.angle.standing import stillest
from kneelab.gait.params import Kneepad
from kneelab.params import check_height
from kneelab.signals.series import Leg
from kneelab.walking.ankle import USUAL_HEIGHT_M

_STANDING_S = 0.5


class Lengths(NamedTuple):
    thigh_m: float
    shank_m: float  # down to the sole
    foot_m: float

    @classmethod
    def of(cls, height_m: float | None, knee_height_m: float = math.nan) -> Self:
        """Drillis and Contini's shares of body height, where the paper used a tape."""
        height_m = check_height(height_m) or USUAL_HEIGHT_M
        shank_m = 0.285 * height_m if math.isnan(knee_height_m) else knee_height_m
        return cls(0.245 * height_m, shank_m, 0.152 * height_m)


def stride_parts_m(
    least_thigh_deg: float, most_thigh_deg: float, most_shank_deg: float, leg: Lengths
) -> dict[str, float]:
    """The five parts of a stride's length (section II-E). θ₁ is a magnitude."""
    first, second, third = map(math.radians, (abs(least_thigh_deg), most_thigh_deg, most_shank_deg))
    return {
        "D1": (leg.thigh_m + leg.shank_m) * math.sin(first),
        "D2": leg.thigh_m * math.sin(second),
        "D3": leg.shank_m * math.sin(third),
        "F": leg.foot_m / 2 * (math.cos(first) - math.tan(first) * math.sin(first)),
        "G": leg.foot_m / 2,
    }


def from_standing(leg: Leg, angle: KneeAngle) -> KneeAngle:
    """Eq. 1, with both segments set to 0° in standing."""
    known = np.isfinite(angle.flexion_deg)
    standing_s = leg.time_s[stillest(leg, _STANDING_S)[0]]
    thigh_deg, shank_deg = (
        pitch_deg - np.interp(standing_s, angle.time_s[known], pitch_deg[known]).mean()
        for pitch_deg in (angle.thigh_deg, angle.shank_deg)
    )
    zero = "The stillest moment was set to 0°."
    return KneeAngle(angle.time_s, thigh_deg - shank_deg, thigh_deg, shank_deg, zero)


@dataclass
class ThresholdRule:
    """Section II-F, a sample at a time.

    A stride begins when the knee passes `knee_deg`, and ends when the thigh swings back quickly.
    That is the section's summary. Earlier it also asks for a fast bend, which finds fewer strides.
    """

    leg: Lengths
    knee_deg: float
    rate_hz: float
    params: Kneepad
    needs_fast_bend: bool = False
    _begun: bool = False
    _last_deg: tuple[float, float] = (math.nan, math.nan)
    _extremes_deg: tuple[float, float, float] = (math.inf, -math.inf, -math.inf)

    def step(self, thigh_deg: float, shank_deg: float) -> dict[str, float] | None:
        """The stride that ends with this sample, if one does."""
        knee_deg, (last_knee_deg, last_thigh_deg) = thigh_deg - shank_deg, self._last_deg
        self._last_deg = knee_deg, thigh_deg
        least, most, shank = self._extremes_deg
        self._extremes_deg = min(least, thigh_deg), max(most, thigh_deg), max(shank, shank_deg)
        bending = (knee_deg - last_knee_deg) * self.rate_hz > self.params.knee_rate_deg_s
        retracting = (thigh_deg - last_thigh_deg) * self.rate_hz < self.params.thigh_rate_deg_s
        if not (self._begun and retracting):
            passing = last_knee_deg <= self.knee_deg and not self.needs_fast_bend
            self._begun |= (bending or passing) and knee_deg > self.knee_deg
            return None
        parts_m = stride_parts_m(*self._extremes_deg, self.leg)
        self._begun, self._extremes_deg = False, (math.inf, -math.inf, -math.inf)
        return {"stride_length_m": round(sum(parts_m.values()), 1), **parts_m}


def find_strides(
    angle: KneeAngle, leg: Lengths, knee_deg: float, params: Kneepad, needs_fast_bend: bool = False
) -> pd.DataFrame:
    rule = ThresholdRule(leg, knee_deg, params.rate_hz, params, needs_fast_bend)
    time_s = np.arange(angle.time_s[0], angle.time_s[-1], 1 / params.rate_hz)
    pitches_deg = (
        np.interp(time_s, angle.time_s, deg) for deg in (angle.thigh_deg, angle.shank_deg)
    )
    samples = np.column_stack([time_s, *pitches_deg]).tolist()
    rows = [{"end_s": now_s, **found} for now_s, *deg in samples if (found := rule.step(*deg))]
    columns = ["end_s", "stride_length_m", "D1", "D2", "D3", "F", "G"]
    return pd.DataFrame(rows, columns=columns, dtype=float)
