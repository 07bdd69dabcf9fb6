"""Every measure that one recording gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from kneelab.angle.result import KneeAngle
from kneelab.angle.tasks import ON_THE_SPOT, known_task
from kneelab.gait.cycle import PERCENT, steady_cycles
from kneelab.measures.flight import landings_s
from kneelab.measures.params import Measures
from kneelab.measures.repetitions import Repetitions, Setting, find_repetitions
from kneelab.measures.walking import stride_measures
from kneelab.signals.series import Array, Leg, Stream, spans_of
from kneelab.signals.spans import lengths
from kneelab.signals.timing import even_rate_hz

NOT_LEVEL_WALKING = (*ON_THE_SPOT, "run", "upstairs", "downstairs")
_QUICKEST_S = 0.5


def _setting(
    angle: KneeAngle,
    strides: pd.DataFrame,
    task: str | None,
    leg: Callable[[], Leg],
    params: Measures,
) -> Setting | None:
    """None unless it is an exercise. Without a task, that is whatever holds no stride and no jump."""
    if task not in ON_THE_SPOT and (task or len(strides)):
        return None
    landings = landings_s(leg(), params) if task in ("jump", None) else np.empty(0)
    if task is None:
        known_deg = angle.flexion_deg[np.isfinite(angle.flexion_deg)]
        if len(landings) or not len(known_deg):
            return None
        starts_straight = known_deg[0] <= (known_deg.min() + known_deg.max()) / 2
        task = "bending" if starts_straight else "straightening"
    swings_s = strides[["toe_off_s", "heel_strike_s"]].to_numpy(float)
    return Setting(task, angle.thigh_deg, swings_s, landings)


def _has_gap(angle: KneeAngle) -> bool:
    """Long enough to hide the quickest of repetitions."""
    gaps = spans_of(np.isnan(angle.flexion_deg))
    return bool(np.any(lengths(gaps) > _QUICKEST_S * even_rate_hz(angle.time_s)))


@dataclass(frozen=True)
class Measured:
    """A knee angle with the strides or the exercise in it. Each result is worked out on first use."""

    angle: KneeAngle
    strides: pd.DataFrame
    setting: Setting | None  # of an exercise
    params: Measures
    # Of a long recording, `angle` and `strides` are only a sample, and this has every stride.
    of_all_strides: pd.DataFrame | None = None

    @classmethod
    def of(
        cls,
        angle: KneeAngle,
        strides: pd.DataFrame,
        task: str | None,
        leg: Callable[[], Leg],
        params: Measures,
    ) -> Self:
        """`leg` gives the sensors' signals, which are needed only to look for jumps."""
        setting = _setting(angle, strides, known_task(task), leg, params)
        walked = strides[:0] if known_task(task) in NOT_LEVEL_WALKING else strides
        return cls(angle, walked, setting, params)

    def on(self, flexion_deg: Array) -> Self:
        """The same strides or exercise, read off another angle on the same clock."""
        return replace(self, angle=replace(self.angle, flexion_deg=flexion_deg))

    @property
    def stream(self) -> Stream:
        return Stream(self.angle.time_s, self.angle.flexion_deg)

    @cached_property
    def repetitions(self) -> Repetitions | None:
        if self.setting is None:
            return None
        return find_repetitions(
            self.angle.time_s, self.angle.flexion_deg, self.setting, self.params
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each repetition of an exercise, or else for each steady stride."""
        if self.repetitions is not None:
            return self.repetitions.table
        if self.of_all_strides is not None:
            return self.of_all_strides
        return stride_measures(self.angle.time_s, self.angle.flexion_deg, self.strides, self.params)

    @cached_property
    def cycles(self) -> Array:
        """A row for each stride of `table`, and a column for each per cent of it."""
        if self.setting:
            return np.empty((0, len(PERCENT)))
        at_hand = self.table[self.table["start_s"].isin(self.strides["start_s"])]
        return steady_cycles(self.angle.time_s, self.angle.flexion_deg, at_hand.assign(steady=True))

    @property
    def has_result(self) -> bool:
        """No repetition at all is a result only of an exercise that was named."""
        return len(self.table) > 0 or bool(self.setting and self.setting.exercise in ON_THE_SPOT)

    @property
    def warnings(self) -> list[str]:
        if self.repetitions is None or not self.has_result:
            return []
        table, half_count = self.repetitions
        cases = {
            "No repetition was found.": table.empty,
            "The recording starts or ends half-way through a repetition, which is not counted.": half_count,
            "Part of the exercise has no angle, so the count may be too low.": _has_gap(self.angle),
        }
        return [text for text, applies in cases.items() if applies]
