"""The shapes in which signals travel through the package."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kneelab.signals.timing import Timing, audit, even_rate_hz

Array = NDArray[Any]
GRAVITY_M_S2 = 9.80665
SIX_AXES = ("acc_m_s2", "gyr_rad_s")  # the quantities that every IMU must give


@dataclass(frozen=True)
class Stream:
    """One quantity on its own clock: a row of `values` for each time stamp."""

    time_s: Array
    values: Array
    nominal_hz: float = np.nan  # what the file says that the device was set to
    wraps: int = 0  # times that its timer started again from zero
    notes: tuple[str, ...] = ()  # what was corrected in reading it
    turn_s: float = np.nan  # after which a device's own timer starts again
    clipped: Array | None = None  # the samples that were at the sensor's limit, if any were
    origin: str = ""  # the columns, unit and sign that were chosen, and why

    @property
    def duration_s(self) -> float:
        return float(self.time_s[-1] - self.time_s[0])

    @cached_property
    def timing(self) -> Timing:
        return audit(self.time_s)

    @property
    def rate_hz(self) -> float:
        """From the time stamps, whatever the device was set to."""
        return self.timing.rate_hz

    @property
    def lost_share(self) -> float:
        return float(self.timing.lost.sum() / (self.timing.lost.sum() + len(self.time_s)))

    def near(self, time_s: Array) -> "Stream":
        """The part that spans these times."""
        first, last = np.searchsorted(self.time_s, time_s[[0, -1]])
        span = slice(max(first - 1, 0), last + 1)
        return Stream(self.time_s[span], self.values[span])

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"time_s": self.time_s, "value": self.values})

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        return cls(frame["time_s"].to_numpy(), frame["value"].to_numpy())


Sensor = Mapping[str, Stream]  # by quantity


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


class Stretch(NamedTuple):
    """Part of a recording that cannot be trusted, and so has no angle and no strides."""

    start_s: float
    end_s: float
    reason: str


_MARKS = ("lost", "filled", "wearing", "clipped")


@dataclass(frozen=True)
class Leg:
    """Thigh and shank on one even clock, which jumps only the middle of a long pause.

    `lost` marks what is not trusted, and `filled` short gaps.
    """

    time_s: Array
    thigh: Imu
    shank: Imu
    lost: Array
    filled: Array
    warnings: tuple[str, ...] = ()
    wearing: Array | None = None  # counts up whenever a sensor was seen to move on the leg
    clipped: Array | None = None  # the shank's accelerometer was at its limit
    untrusted: tuple[Stretch, ...] = ()
    offsets_rad_s: Array = field(default_factory=lambda: np.zeros((2, 3)))  # that were taken out
    task: str | None = None
    started_s: float = np.nan  # the date of time 0 in seconds since 1970, if the files give one

    @cached_property
    def rate_hz(self) -> float:
        return even_rate_hz(self.time_s)

    @property
    def _marks(self) -> dict[str, Array]:
        return {name: mark for name in _MARKS if (mark := getattr(self, name)) is not None}

    def part(self, span: slice) -> "Leg":
        thigh, shank = (Imu(i.acc_m_s2[span], i.gyr_rad_s[span]) for i in (self.thigh, self.shank))
        marks: dict[str, Any] = {name: mark[span] for name, mark in self._marks.items()}
        return Leg(self.time_s[span], thigh, shank, **marks, task=self.task)

    def to_frame(self) -> pd.DataFrame:
        thigh, shank = self.thigh, self.shank
        values = np.hstack([thigh.acc_m_s2, thigh.gyr_rad_s, shank.acc_m_s2, shank.gyr_rad_s])
        return pd.DataFrame(values, columns=_COLUMNS).assign(time_s=self.time_s, **self._marks)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, task: str | None = None) -> Self:
        parts = [np.ascontiguousarray(part) for part in np.hsplit(frame[_COLUMNS].to_numpy(), 4)]
        marks = {name: frame[name].to_numpy() for name in ("time_s", *_MARKS) if name in frame}
        return cls(thigh=Imu(*parts[:2]), shank=Imu(*parts[2:]), **marks, task=task)


def spans_of(mask: Array) -> Array:
    """Each stretch of consecutive true values: its first sample, and one past its last."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def runs(mask: Array) -> list[slice]:
    return [slice(*span) for span in spans_of(mask).tolist()]


def packed(values: Array) -> Array:
    """In the one layout that the compiled functions are built for. Each other would compile anew."""
    return np.require(values, float, ["C", "W"])


def norm(vectors: Array) -> Array:
    """Lengths along the last axis, several times as fast as `np.linalg.norm` on rows of three."""
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def unit(vectors: Array) -> Array:
    return vectors / np.maximum(norm(vectors), 1e-12)[..., None]
