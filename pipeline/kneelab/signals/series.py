"""The shapes in which signals travel through the package."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]
GRAVITY_M_S2 = 9.80665


@dataclass(frozen=True)
class Stream:
    """One quantity on its own clock: a row of `values` for each time stamp."""

    time_s: Array
    values: Array

    @property
    def duration_s(self) -> float:
        return float(self.time_s[-1] - self.time_s[0])

    @property
    def rate_hz(self) -> float:
        """From the time stamps, leaving out the steps in which samples were lost."""
        steps_s = np.diff(self.time_s)
        return float(1 / steps_s[steps_s < 1.6 * np.median(steps_s)].mean())

    @property
    def lost_share(self) -> float:
        expected = round(self.duration_s * self.rate_hz) + 1
        return max(0.0, 1 - len(self.time_s) / expected)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"time_s": self.time_s, "value": self.values})

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        return cls(frame["time_s"].to_numpy(), frame["value"].to_numpy())


@dataclass(frozen=True)
class Imu:
    """One sensor's readings in its own axes, each of shape (samples, 3)."""

    acc_m_s2: Array
    gyr_rad_s: Array


_COLUMNS = [
    f"{segment}_{kind}_{axis}_{unit}"
    for segment in ("thigh", "shank")
    for kind, unit in (("acc", "m_s2"), ("gyr", "rad_s"))
    for axis in "xyz"
]


@dataclass(frozen=True)
class Leg:
    """Thigh and shank on one even clock. `lost` marks the samples inside long gaps."""

    time_s: Array
    thigh: Imu
    shank: Imu
    lost: Array
    warnings: tuple[str, ...] = ()

    @property
    def rate_hz(self) -> float:
        return float((len(self.time_s) - 1) / (self.time_s[-1] - self.time_s[0]))

    def to_frame(self) -> pd.DataFrame:
        thigh, shank = self.thigh, self.shank
        values = np.hstack([thigh.acc_m_s2, thigh.gyr_rad_s, shank.acc_m_s2, shank.gyr_rad_s])
        return pd.DataFrame(values, columns=_COLUMNS).assign(time_s=self.time_s, lost=self.lost)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        parts = [np.ascontiguousarray(part) for part in np.hsplit(frame[_COLUMNS].to_numpy(), 4)]
        time_s, lost = frame["time_s"].to_numpy(), frame["lost"].to_numpy()
        return cls(time_s, Imu(*parts[:2]), Imu(*parts[2:]), lost)


def runs(mask: Array) -> list[slice]:
    """Each stretch of consecutive true values."""
    edges = np.flatnonzero(np.diff(mask.astype(np.int8), prepend=0, append=0))
    return [slice(int(start), int(stop)) for start, stop in edges.reshape(-1, 2)]


def unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
