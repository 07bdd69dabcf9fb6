"""The table of days, in parts that are narrow enough to read."""

import pandas as pd

from kneelab.measures.outcomes import BANDS_OF_A_DAY, MOVES_OF_A_DAY, TIMES_OF_A_DAY

_BOUTS = [name for name in MOVES_OF_A_DAY if name.startswith("bouts")]
_PARTS = {
    "Time in each activity": list(TIMES_OF_A_DAY),
    "Steps, speed, chairs and stairs": [name for name in MOVES_OF_A_DAY if name not in _BOUTS],
    "Bouts of walking, by their length": _BOUTS,
    "Time in each band of knee flexion, in degrees": list(BANDS_OF_A_DAY),
}


def day_tables(days: pd.DataFrame, keys: tuple[str, ...] = ("day",)) -> dict[str, pd.DataFrame]:
    return {title: days[[*keys, *names]] for title, names in _PARTS.items()}
