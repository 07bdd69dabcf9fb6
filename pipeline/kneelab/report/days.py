"""The table of days, in parts that are narrow enough to read."""

import pandas as pd

from kneelab.activity.days import BANDS_DEG, OUTCOMES
from kneelab.activity.timeline import WORN

_TIMES = ["worn_h", *(f"{name}_min" for name in WORN)]
_PARTS = {
    "Time in each activity": _TIMES,
    "Walking, stairs and chairs": [name for name in OUTCOMES if name not in (*_TIMES, *BANDS_DEG)],
    "Time in each band of knee flexion, in degrees": list(BANDS_DEG),
}


def day_tables(days: pd.DataFrame, keys: tuple[str, ...] = ("day",)) -> dict[str, pd.DataFrame]:
    return {title: days[[*keys, *names]] for title, names in _PARTS.items()}
