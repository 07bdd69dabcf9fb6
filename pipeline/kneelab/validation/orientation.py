"""An orientation against its reference."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

from kneelab.signals.clock import common_clock, interpolate
from kneelab.signals.rotations import compose
from kneelab.signals.series import Array, Stream, norm
from kneelab.tracking.iron import Iron
from kneelab.tracking.nine_axes import QUANTITIES, NineAxes
from kneelab.validation.papers.akhavanhezaveh import EARLIER_RMSE_DEG

NEEDS = (*QUANTITIES, "quaternion", "moving")
ERRORS = ["x_deg", "y_deg", "z_deg", "total_deg"]


@dataclass(frozen=True)
class BenchTrial:
    time_s: Array
    sensor: NineAxes
    seen: Array  # the samples that have a reference
    reference: Rotation
    moving: Array

    @classmethod
    def of(cls, streams: Mapping[str, Stream]) -> Self:
        gyr, optical = streams["gyr_rad_s"], streams["quaternion"]
        time_s = common_clock([streams[name] for name in QUANTITIES], gyr.rate_hz)
        nearest = np.searchsorted(optical.time_s, time_s - 0.5 / gyr.rate_hz).clip(
            max=len(optical.time_s) - 1
        )
        seen = np.flatnonzero(np.abs(optical.time_s[nearest] - time_s) <= 0.5 / gyr.rate_hz)
        reference = Rotation.from_quat(optical.values[nearest[seen]], scalar_first=True)
        moving = interpolate(streams["moving"], time_s[seen]) > 0.5
        return cls(time_s, NineAxes.at(time_s, streams), seen, reference, moving)

    def calibrated(self, iron: Iron) -> Self:
        return replace(self, sensor=replace(self.sensor, mag_ut=iron.correct(self.sensor.mag_ut)))

    def errors_deg(self, estimate: Rotation) -> pd.DataFrame:
        """The turn from the reference to the estimate, about east, north and up, and its whole size.

        Unlike a difference of Euler angles, it neither wraps nor locks.
        """
        turn_deg = compose(estimate[self.seen], self.reference.inv()).as_rotvec(degrees=True)
        errors = np.column_stack([turn_deg, np.linalg.norm(turn_deg, axis=1)])
        return pd.DataFrame(errors, self.time_s[self.seen], ERRORS)

    def field(self) -> pd.DataFrame:
        """The field in the reference's axes: its strength, and the heading error of a compass in it."""
        field_ut = self.reference.apply(self.sensor.mag_ut[self.seen])
        east, north, _ = field_ut.T
        columns = {"field_ut": norm(field_ut), "compass_deg": np.degrees(np.arctan2(east, north))}
        return pd.DataFrame(columns, self.time_s[self.seen])

    def rmse_deg(self, estimate: Rotation) -> pd.DataFrame:
        """A row for the static samples, and one for the dynamic ones."""
        state = pd.Index(np.where(self.moving, "dynamic", "static"), name="state")
        return np.sqrt((self.errors_deg(estimate) ** 2).groupby(state, sort=False).mean())

    def largest(self, estimate: Rotation) -> dict[str, float]:
        """The largest error about each axis, and how far the worst RMSE lies below earlier work's."""
        largest_deg = self.errors_deg(estimate)[ERRORS[:3]].abs().max().add_prefix("largest_")
        worst_deg = self.rmse_deg(estimate)[ERRORS[:3]].max(axis=None)
        return {
            **largest_deg,
            "below_earlier_work_percent": 100 * (1 - worst_deg / EARLIER_RMSE_DEG),
        }
