"""A sound recording that stays on disk, and is read a piece at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kneelab.signals.series import Array, Stream


@dataclass(frozen=True)
class Audio:
    rate_hz: float
    frames: int
    step: float  # the least change that the file can hold; full scale is 1
    read: Callable[[int, int], Array]  # from one frame up to another: (frames, channels)
    blocks: Stream | None = None  # the time and the number of each stamped block's first frame

    @property
    def duration_s(self) -> float:
        return self.frames / self.rate_hz

    @property
    def warnings(self) -> list[str]:
        if self.blocks is None:
            return []
        lost = self.blocks.timing.lost.sum()
        return [
            *self.blocks.notes,
            *[f"{lost} blocks of sound were lost, with any clicks in them."] * bool(lost),
        ]

    def unbroken(self) -> list[range]:
        """The runs of frames between lost blocks. Sound is never bridged."""
        breaks = [] if self.blocks is None else self.blocks.values[self.blocks.timing.gaps + 1]
        return [range(int(a), int(b)) for a, b in pairwise([0, *breaks, self.frames])]

    def time_s(self, frames: Array) -> Array:
        if self.blocks is None:
            return frames / self.rate_hz
        block = np.searchsorted(self.blocks.values, frames, side="right") - 1
        return self.blocks.time_s[block] + (frames - self.blocks.values[block]) / self.rate_hz
