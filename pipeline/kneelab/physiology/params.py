"""Parameters of skin, sound and impedance. params.yaml gives each value's source."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from kneelab.params import (
    Conditions,
    Positive,
    Section,
    Seed,
    Share,
)


class Skin(Section):
    bias_ohm: Positive = 100_000.0
    thermistor_ohm: Positive = 100_000.0
    beta_k: Positive = 3974.0
    pad_diameter_mm: Positive = 12.7
    rail_counts: Annotated[int, Field(ge=0, le=100)] = 5
    sound_share: Share = 0.5


class Sounds(Section):
    low_hz: Annotated[float, Field(ge=200)] = 1000.0
    high_hz: Positive = 10_000.0
    click_ratio: Annotated[float, Field(gt=1)] = 2.5
    apart_s: Annotated[float, Field(ge=0.001, le=0.04)] = 0.015

    @model_validator(mode="after")
    def _is_a_band(self) -> Self:
        if self.high_hz < 3 * self.low_hz:
            raise ValueError("high_hz must be at least three times low_hz")
        return self


class Vibration(Section):
    seed: Seed = 2012
    swing_s: Annotated[float, Field(ge=0.5)] = 3.7
    folds: Annotated[int, Field(ge=2)] = 10
    impaired_conditions: Conditions = ["pathological", "swollen"]
    permutations: Annotated[int, Field(ge=19)] = 199


class Impedance(Section):
    low_hz: Positive = 5000.0
    high_hz: Positive = 100_000.0
    tolerance_ohm: Positive = 1.0
