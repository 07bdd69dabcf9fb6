"""What is known before a recording is followed, and what is known after."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from kneelab.activity.days import CELL_S, Diary
from kneelab.activity.params import Activity
from kneelab.angle.params import Angle
from kneelab.angle.poses import Measured
from kneelab.angle.recommended import Piece
from kneelab.angle.result import KneeAngle
from kneelab.gait.params import Gait
from kneelab.measures.params import Measures
from kneelab.quality.params import Preprocess
from kneelab.signals.series import Leg, Stream, Stretch


class Known(NamedTuple):
    """What the user told us about the person and the trial, and the parameters."""

    height_m: float | None = None
    measured: Measured = Measured()
    task: str | None = None
    is_held_apart: bool = False  # the measured pose is in the last of the other recordings
    preprocess: Preprocess = Preprocess()
    angle: Angle = Angle()
    gait: Gait = Gait()
    measures: Measures = Measures()
    activity: Activity = Activity()


@dataclass(frozen=True)
class Followed:
    angle: KneeAngle  # of a long recording, only around some of its steady strides
    strides: pd.DataFrame
    ends_s: tuple[float, float]
    filled_s: float
    untrusted: tuple[Stretch, ...]
    warnings: list[str]
    leg: Leg | None = None  # unless it was too long to hold
    # The published method gives none of these.
    pieces: Sequence[Piece] = ()
    diary: Diary | None = None
    postures: pd.DataFrame = field(default_factory=pd.DataFrame)
    # These two are of a long recording: the landmarks of every steady stride, and the whole angle.
    measures: pd.DataFrame | None = None
    read_angle: Callable[[], Iterator[KneeAngle]] | None = None

    def angle_in_blocks(self) -> Iterator[KneeAngle]:
        return self.read_angle() if self.read_angle else iter([self.angle])

    @property
    def strides_at_hand(self) -> pd.DataFrame:
        """Those that `angle` covers."""
        if not self.read_angle:
            return self.strides
        ends_s = self.strides[["start_s", "heel_strike_s"]].to_numpy()
        counts = np.diff(np.searchsorted(self.angle.time_s, ends_s)).ravel()
        is_whole = counts >= np.diff(ends_s).ravel() / np.diff(self.angle.time_s).min() - 1
        return self.strides[is_whole]

    @property
    def outline(self) -> Stream:
        """Enough to draw the whole angle: of a long recording, each cell's least and most."""
        if not (self.read_angle and self.diary):
            return Stream(self.angle.time_s, self.angle.flexion_deg)
        cells = self.diary.cells
        time_s = (cells["start_s"].to_numpy()[:, None] + [0, CELL_S / 2]).ravel()
        values_deg = cells[["least_deg", "most_deg"]].to_numpy().ravel()
        # No line may cross a pause.
        after = np.flatnonzero(np.diff(time_s) > CELL_S) + 1
        return Stream(
            np.insert(time_s, after, time_s[after - 1]), np.insert(values_deg, after, np.nan)
        )
