"""The papers' quantitative claims, and the rules that judge them. The claims are in claims.yaml."""

import math
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict

from kneelab.params import read_yaml

# An error may be half as large again, because other people and sensors never give the same figure.
_ERROR_SLACK = 1.5
# A cohort's mean may differ by about one standard deviation between people.
_MEAN_SLACK = 0.1


class Claim(BaseModel):
    """claims.yaml explains the fields."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    paper: str
    claim: str
    main: bool = False
    place: str
    value: float
    rule: Literal["error", "mean", "direction", "range"]
    within: tuple[float, float] | None = None
    table: str
    column: str
    where: list[str] = []
    elsewhere: list[str] = []
    elsewhere_in: tuple[str, str] | None = None
    methods: tuple[str, str] = ("published", "recommended")
    truth: str = ""
    exact: bool = False
    needs: str
    protocol: str = ""
    public: str = ""
    simulated: str = ""

    def accepted(self, centre: float | None = None) -> tuple[float, float]:
        """The values that agree with the claim, or with the simulator's `centre`."""
        centre = self.value if centre is None else centre
        if self.rule == "error":
            return 0.0, _ERROR_SLACK * centre
        if self.rule == "mean":
            return (1 - _MEAN_SLACK) * centre, (1 + _MEAN_SLACK) * centre
        if self.rule == "direction":
            return (0.0, math.inf) if centre > 0 else (-math.inf, 0.0)
        assert self.within
        return self.within


def load() -> list[Claim]:
    """By paper, with each one's main claims first."""
    claims = []
    for paper, groups in read_yaml(Path(__file__).with_suffix(".yaml")).items():
        own = [
            Claim(paper=paper, **{k: v for k, v in group.items() if k != "claims"} | claim)
            for group in groups
            for claim in group["claims"]
        ]
        claims += sorted(own, key=lambda claim: not claim.main)
    return claims
