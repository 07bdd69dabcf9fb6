"""What a day adds up to. Time in which the sensors were not worn is in none of the totals."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property

import numpy as np
import pandas as pd

from kneelab.activity import timeline
from kneelab.activity.params import Activity
from kneelab.angle.result import KneeAngle
from kneelab.gait.recommended import of_other_gaits
from kneelab.measures.outcomes import BANDS_OF_A_DAY, MOVES_OF_A_DAY
from kneelab.signals.series import Array
from kneelab.signals.timing import even_rate_hz
from kneelab.walking.gaits import GAITS

DAY_S = 86_400.0
CELL_S = 10.0
# Where each band of flexion ends, and each class of bout.
_BANDS_DEG = dict(zip(BANDS_OF_A_DAY, (15, 30, 60, 90, np.inf), strict=True))
_BOUTS_S = dict(zip((n for n in MOVES_OF_A_DAY if "bouts" in n), (10, 30, 60, np.inf), strict=True))


def cells(angle: KneeAngle) -> pd.DataFrame:
    """The angle in brief: for every ten seconds, its least, its most, and the time in each band."""
    numbers = np.floor(angle.time_s * (1 / CELL_S) + 1e-7)
    firsts, flexion_deg = np.flatnonzero(np.diff(numbers, prepend=-np.inf)), angle.flexion_deg
    below = [
        np.add.reduceat(flexion_deg < end, firsts, dtype=np.int32) for end in _BANDS_DEG.values()
    ]
    minutes = np.diff(below, axis=0, prepend=0) / even_rate_hz(angle.time_s) / 60
    return pd.DataFrame(
        {
            "start_s": CELL_S * numbers[firsts],
            "least_deg": np.fmin.reduceat(flexion_deg, firsts),
            "most_deg": np.fmax.reduceat(flexion_deg, firsts),
            **dict(zip(_BANDS_DEG, minutes, strict=True)),
        }
    )


@dataclass(frozen=True)
class Diary:
    """All that a recording says about its wearer's day."""

    activities: pd.DataFrame
    strides: pd.DataFrame
    cells: pd.DataFrame
    started_s: float  # the date of time 0, in seconds since 1970. NaN if the files have none
    params: Activity

    @cached_property
    def _bouts(self) -> pd.DataFrame:
        bouts = timeline.of_strides(self.strides).groupby(self.strides["bout"].to_numpy())
        return bouts.agg({"start_s": "min", "end_s": "max"})

    @cached_property
    def _flights(self) -> pd.DataFrame:
        return timeline.flights(self.strides, self.params)

    def totals(self, from_s: float = -np.inf, to_s: float = np.inf) -> dict[str, float]:
        """A bout or a flight counts where it starts."""

        def within(time_s: Array | pd.Series) -> Array | pd.Series:
            return (from_s <= time_s) & (time_s < to_s)

        spans_s = self.activities[["start_s", "end_s"]].clip(from_s, to_s)
        minutes = (spans_s["end_s"] - spans_s["start_s"]).groupby(
            self.activities["activity"]
        ).sum() / 60
        minutes = minutes.reindex(timeline.WORN, fill_value=0.0)
        strides = self.strides[within(self.strides["heel_strike_s"])]
        start_s, end_s = self._bouts["start_s"], self._bouts["end_s"]
        bout_counts = np.histogram((end_s - start_s)[within(start_s)], [0, *_BOUTS_S.values()])[0]
        ways = self._flights["activity"][within(self._flights["start_s"])]
        speeds_m_s = strides["gait_speed_m_s"][strides["steady"]].dropna()
        # The first cell starts before the first sample.
        cells = self.cells[within(self.cells["start_s"].clip(self.activities["start_s"].iloc[0]))]
        return {
            "worn_h": minutes.sum() / 60,
            **minutes.add_suffix("_min"),
            "step_count": 2 * len(strides),
            **dict(zip(_BOUTS_S, bout_counts.tolist(), strict=True)),
            "typical_speed_m_s": speeds_m_s.median(),
            "fast_speed_m_s": speeds_m_s.quantile(self.params.fast_share),
            "sit_to_stand_count": int(within(timeline.rises_s(self.activities)).sum()),
            **{
                f"{way}_flight_count": int((ways == way).sum())
                for way in ("upstairs", "downstairs")
            },
            **cells[list(_BANDS_DEG)].sum(),
            **of_other_gaits(strides),
        }

    @property
    def has_dates(self) -> bool:
        return bool(np.isfinite(self.started_s))

    @property
    def starts_s(self) -> dict[str, float]:
        """By each day's name, when it starts: at midnight, or without dates every 24 hours."""
        first_s, last_s = self.activities["start_s"].iloc[0], self.activities["end_s"].iloc[-1]
        if not self.has_dates:
            return {f"day {n}": s for n, s in enumerate(np.arange(first_s, last_s, DAY_S), 1)}
        local_s = self.started_s + 3600 * self.params.utc_offset_h
        starts_s = np.arange(first_s - (first_s + local_s) % DAY_S, last_s, DAY_S)
        return {
            f"{datetime.fromtimestamp(s + local_s + DAY_S / 2, UTC):%Y-%m-%d}": s for s in starts_s
        }

    def _table(self, spans_s: dict[str, tuple[float, float]]) -> pd.DataFrame:
        rows = [{"day": day, **self.totals(*span_s)} for day, span_s in spans_s.items()]
        # A day without stairs has none, and that is a result.
        counts = [f"{gait}_stride_count" for gait in GAITS[1:]]
        return pd.DataFrame([row | {name: row.get(name, 0) for name in counts} for row in rows])

    def by_day(self) -> pd.DataFrame:
        return self._table({day: (s, s + DAY_S) for day, s in self.starts_s.items()})

    def usual_day(self) -> dict[str, float]:
        """A recording of about one day or less is one day, wherever midnight falls in it."""
        span_s = self.activities["end_s"].iloc[-1] - self.activities["start_s"].iloc[0]
        days = self.by_day() if span_s > DAY_S + 3600 else self._table({"": (-np.inf, np.inf)})
        return mean_day(days, self.params)


def mean_day(days: pd.DataFrame, params: Activity) -> dict[str, float]:
    """Of the days that were worn long enough. If there is none, of all that were worn."""
    worn = days[days["worn_h"] > 0]
    is_whole = worn["worn_h"] >= params.least_worn_h
    used = worn[is_whole] if is_whole.any() else worn
    return {"whole_day_count": int(is_whole.sum()), **used.select_dtypes("number").mean()}
