"""What a day adds up to. Time in which the sensors were not worn is in none of the totals."""

from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from kneelab.activity import timeline
from kneelab.activity.params import Activity
from kneelab.angle.result import KneeAngle
from kneelab.gait.recommended import of_other_gaits
from kneelab.signals.series import Array
from kneelab.signals.timing import even_rate_hz

DAY_S = 86_400.0
CELL_S = 10.0
# Each band's name, and where it ends.
BANDS_DEG = {
    "flexion_below_15_min": 15.0,
    "flexion_15_to_30_min": 30.0,
    "flexion_30_to_60_min": 60.0,
    "flexion_60_to_90_min": 90.0,
    "flexion_over_90_min": np.inf,
}
# As in the Mobilise-D studies of walking in daily life.
_BOUTS_S = {
    "bouts_under_10s_count": 10.0,
    "bouts_10s_to_30s_count": 30.0,
    "bouts_30s_to_60s_count": 60.0,
    "bouts_over_60s_count": np.inf,
}
OUTCOMES = {
    "worn_h": "Hours in which the sensors were worn",
    **{f"{name}_min": f"Time labelled {name}" for name in timeline.WORN},
    "step_count": "Steps in any gait: twice the strides of the leg that wore the sensors",
    **dict.fromkeys(_BOUTS_S, "Bouts of walking, stairs or running of this length"),
    "typical_speed_m_s": "The median speed of the steady level strides",
    "fast_speed_m_s": "The speed that only the fastest of those pass: by default, one in twenty",
    "sit_to_stand_count": "Rises from a chair",
    "upstairs_flight_count": "Flights of stairs gone up, each from one landing to the next",
    "downstairs_flight_count": "Flights of stairs gone down",
    **dict.fromkeys(BANDS_DEG, "Time with the knee's flexion in this band of degrees"),
}


def cells(angle: KneeAngle) -> pd.DataFrame:
    """The angle in brief: for every ten seconds, its least, its most, and the time in each band."""
    numbers = np.floor(angle.time_s * (1 / CELL_S) + 1e-7)
    firsts, flexion_deg = np.flatnonzero(np.diff(numbers, prepend=-np.inf)), angle.flexion_deg
    below = [
        np.add.reduceat(flexion_deg < end, firsts, dtype=np.int32) for end in BANDS_DEG.values()
    ]
    minutes = np.diff(below, axis=0, prepend=0) / even_rate_hz(angle.time_s) / 60
    return pd.DataFrame(
        {
            "start_s": CELL_S * numbers[firsts],
            "least_deg": np.fmin.reduceat(flexion_deg, firsts),
            "most_deg": np.fmax.reduceat(flexion_deg, firsts),
            **dict(zip(BANDS_DEG, minutes, strict=True)),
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
        bouts = timeline.of_strides(self.strides).groupby(self.strides["bout"].to_numpy())
        start_s, end_s = bouts["start_s"].min(), bouts["end_s"].max()
        bout_counts = np.histogram((end_s - start_s)[within(start_s)], [0, *_BOUTS_S.values()])[0]
        flights = timeline.flights(self.strides, self.params)
        ways = flights["activity"][within(flights["start_s"])]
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
            **cells[list(BANDS_DEG)].sum(),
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

    def by_day(self) -> pd.DataFrame:
        rows = [{"day": day, **self.totals(s, s + DAY_S)} for day, s in self.starts_s.items()]
        return pd.DataFrame(rows)


def usual_day(days: pd.DataFrame, params: Activity) -> dict[str, float]:
    """The mean of the days that were worn long enough. If there is none, of all that were worn."""
    worn = days[days["worn_h"] > 0]
    is_whole = worn["worn_h"] >= params.least_worn_h
    used = worn[is_whole] if is_whole.any() else worn
    return {"whole_day_count": int(is_whole.sum()), **used.select_dtypes("number").mean()}
