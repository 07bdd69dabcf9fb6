"""Parameters of activities and days. params.yaml gives each value's source."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from kneelab.params import AtLeastOne, Positive, Section, Share

Tilt = Annotated[float, Field(gt=0, lt=90)]


class Activity(Section):
    standing_deg: Tilt = 35.0
    sitting_deg: Tilt = 50.0
    lying_deg: Tilt = 70.0
    seated_s: Positive = 1.5
    flight_strides: AtLeastOne = 2
    fast_share: Share = 0.95
    least_worn_h: Annotated[float, Field(ge=0, le=24)] = 10.0
    utc_offset_h: Annotated[float, Field(ge=-12, le=14)] = 0.0

    @model_validator(mode="after")
    def _tilts_rise(self) -> Self:
        if any(a > b for a, b in pairwise((self.standing_deg, self.sitting_deg, self.lying_deg))):
            raise ValueError("standing_deg, sitting_deg and lying_deg must rise in that order")
        return self
