"""Parameters of the comparisons. params.yaml gives each value's source."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from kneelab.gait.params import Wavelets
from kneelab.params import (
    Conditions,
    Positive,
    Section,
)


class Groups(Section):
    age_limits_years: Annotated[list[int], Field(min_length=3)] = [18, 30, 50, 86]
    conditions: Conditions = ["", "normal", "preferred"]
    small_group: Annotated[int, Field(ge=2)] = 5

    @model_validator(mode="after")
    def _ages_rise(self) -> Self:
        if self.age_limits_years != sorted(set(self.age_limits_years)):
            raise ValueError("age_limits_years must rise from each to the next")
        return self


class Profile(Section):
    age_within_years: Positive = 10.0
    fewest_peers: Annotated[int, Field(ge=3)] = 5
    impaired_conditions: Conditions = [
        "stiff_knee",
        "opposite_stiff_knee",
        "knee_replacement",
        "swollen",
        "pathological",
    ]
    greatest_z: Positive = 5.0


class Sensitivity(Section):
    cutoffs_hz: list[Positive] = [4.0, 8.0, 12.0, 20.0]
    time_constants_s: list[Positive] = [0.1, 0.25, 1.0, 4.0]
    wavelets: list[str] = ["haar", "db4", "sym8"]
    age_limits_years: list[list[int]] = [
        [18, 30, 50, 86],
        [18, 35, 60, 86],
        [18, 40, 65, 86],
        [18, 50, 86],
    ]
    outlier_z: list[Positive] = [1.5, 2.0, 3.0, 100.0]

    @model_validator(mode="after")
    def _each_is_valid(self) -> Self:
        for name in self.wavelets:
            Wavelets(wavelet=name)
        for limits in self.age_limits_years:
            Groups(age_limits_years=limits)
        return self
