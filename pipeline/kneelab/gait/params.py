"""Parameters of strides and their features. params.yaml gives each value's source."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from kneelab.errors import did_you_mean
from kneelab.params import (
    Conditions,
    Count,
    NotNegative,
    Positive,
    Rate,
    Section,
    Share,
)


class Gait(Section):
    peak_share: Share = 0.5
    shortest_stride_s: Positive = 0.6
    longest_stride_s: Positive = 3.0
    knee_height_share: Share = 0.285
    turn_deg: Positive = 20.0
    edge_strides: Count = 2

    @model_validator(mode="after")
    def _strides_fit(self) -> Self:
        if self.shortest_stride_s >= self.longest_stride_s:
            raise ValueError("shortest_stride_s must be below longest_stride_s")
        return self


class Wavelets(Section):
    wavelet: str = "db4"
    level: Annotated[int, Field(ge=1, le=10)] = 8
    published_p: Share = 0.009

    @model_validator(mode="after")
    def _conserves_energy(self) -> Self:
        import pywt  # Only here, because every command starts by importing this module.

        families = (pywt.wavelist(family) for family in ("haar", "db", "sym", "coif"))
        if self.wavelet not in (names := [name for family in families for name in family]):
            advice = did_you_mean(self.wavelet, names).removesuffix(".")
            raise ValueError(f"'{self.wavelet}' is no wavelet that conserves energy. {advice}")
        return self


class Kneepad(Section):
    rate_hz: Rate = 50.0
    knee_limits_deg: Annotated[list[Positive], Field(min_length=1, max_length=2)] = [40.0, 20.0]
    knee_rate_deg_s: Positive = 150.0
    thigh_rate_deg_s: Annotated[float, Field(lt=0)] = -100.0
    distances_m: list[Positive] = [10.0, 33.0]
    usual_speed_m_s: Positive = 1.1
    calibration_s: Annotated[float, Field(ge=4)] = 12.0


class Screen(Section):
    threshold: Annotated[float, Field(gt=-1, lt=1)] = 0.5
    impaired_conditions: Conditions = ["stiff_knee"]


class Norm(Section):
    imu_error_deg: NotNegative = 3.0
    imu_range_error_deg: NotNegative = 5.5
    largest_gain: Annotated[float, Field(ge=1)] = 1.35
    healthy_conditions: Conditions = [
        "", "normal", "preferred", "slow", "fast", "treadmill", "varied_speed",
    ]  # fmt: skip
    patient_conditions: Conditions = ["patient"]
    stiff_conditions: Conditions = ["stiff_knee", "acted_stiff_knee"]
    older_years: Positive = 60.0
