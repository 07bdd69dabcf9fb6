"""Column names carry their units. This turns them, and their numbers, into text for people."""

import math
from typing import Any

import pandas as pd

from kneelab.wording import capital

_UNITS = {
    "_1e4_deg2_s2": "10⁴ °²/s²",
    "_steps_min": "steps/min",
    "_rad_s": "rad/s",
    "_g2": "g²",
    "_ohm": "Ω",
    "_pa": "Pa",
    "_ut": "µT",
    "_us": "µS",
    "_ms": "ms",
    "_c": "°C",
    "_m_s": "m/s",
    "_deg_s": "°/s",
    "_deg": "°",
    "_mm": "mm",
    "_m": "m",
    "_ns": "ns",
    "_s": "s",
    "_min": "min",
    "_h": "h",
    "_hz": "Hz",
    "_kg": "kg",
    "_years": "years",
    "_percent": "%",
}
_WORDS = {"rmse": "RMSE", "mae": "MAE", "imu": "IMU", "cv": "CV", "sd": "SD", "eta2": "η²"}
_WORDS |= {
    "holm": "Holm",
    "cohen": "Cohen's",
    "hedges": "Hedges'",
    "mcbride": "McBride",
    "r2": "R²",
    "gyr": "gyroscope",
    "acc": "accelerometer",
}
_WORDS |= {
    name: name.upper() for name in ("auc", "icc", "sem", "mdc", "se", "rms", "vqf", "bmi", "tug")
}
_DECIMALS = {
    "°": 1,
    "mm": 1,
    "%": 1,
    "steps/min": 1,
    "years": 1,
    "kg": 1,
    "Hz": 1,
    "min": 1,
    "h": 1,
    "ns": 1,
    "Pa": 0,
}
_COUNTS = (
    "people",
    "female",
    "male",
    "cycles",
    "strides",
    "rows",
    "samples",
    "state",
    "recordings",
    "legs",
)
_COEFFICIENTS = ("concordance", "precision", "accuracy", "recall", "auc")
_IN_ROWS_UNIT = {"value", "peers", "left", "right", "right_minus_left", "before", "change", "mdc"}
_IN_ROWS_UNIT |= {n + end for n in ("bias", "lower", "upper") for end in ("", "_without_offset")}
_IN_ROWS_UNIT |= {"estimate", "affected", "other", "difference", "spread"}
_COMPANIONS = ("_sd", "_low", "_high")
NOTHING = "–"


def _unit(name: str) -> tuple[str, str]:
    suffix = next((suffix for suffix in _UNITS if name.endswith(suffix)), "")
    return name.removesuffix(suffix), _UNITS.get(suffix, "")


def unit_of(name: str) -> str:
    return _unit(name)[1]


def label(name: str) -> str:
    stem, unit = _unit(name)
    words = " ".join(_WORDS.get(word, word) for word in stem.split("_"))
    return capital(words) + (f" ({unit})" if unit else "")


def _decimals(value: Any, name: str) -> int:
    if name == "degrees_of_freedom":
        return 1
    if isinstance(value, int) or name.split("_")[-1] in (*_COUNTS, "count"):
        return 0
    if name.endswith("velocity_deg_s"):
        return 0
    if name.endswith("_hz") and not 2 < value < 2000:
        return 3 if value <= 2 else 0
    return _DECIMALS.get(
        _unit(name)[1], 3 if name.split("_")[-1] in _COEFFICIENTS or 0 < abs(value) < 0.1 else 2
    )


def number(value: Any, name: str, like: float | None = None) -> str:
    """With the decimals that suit its unit and its size, or else the size of `like`."""
    if isinstance(value, str | bool):
        return str(value)
    if value is None or not math.isfinite(value):
        return NOTHING
    if name.endswith("_p") or name in ("p", "p_corrected"):
        return "< 0.001" if value < 0.001 else f"{value:.3f}"
    return f"{value:z,.{_decimals(value if like is None else like, name)}f}".replace("-", "−")


def _cell(row: dict[str, Any], name: str) -> str:
    value = row[name]
    if name in ("feature", "measure", "outcome") and isinstance(value, str):
        return label(value)
    if name in ("condition", "task", "sensor") and isinstance(value, str):
        return value.replace("_", " ")
    # In a table of measures, a bare column is in its row's unit.
    like = row.get("measure", row.get("outcome", name)) if name in _IN_ROWS_UNIT else name
    text, sd, low, high = (number(row.get(name + end), like, value) for end in ("", *_COMPANIONS))
    text += f" ± {sd}" if sd != NOTHING else ""
    return text + (f" [{low}, {high}]" if low != NOTHING else "")


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """Text cells under plain headings. `x_sd`, `x_low` and `x_high` join `x` as x ± sd [low, high]."""
    if "estimate" in table:
        table = table.rename(columns={"low": "estimate_low", "high": "estimate_high"})
    joined = {name + end for name in table for end in _COMPANIONS}
    names = [name for name in table if name not in joined]
    rows = [[_cell(row, name) for name in names] for row in table.to_dict("records")]
    return pd.DataFrame(rows, columns=[label(name) for name in names])


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet would run an id such as =A1 as a formula."""
    texts = table.select_dtypes(["str", "object"]).columns
    return (
        table.replace(dict.fromkeys(texts, r"^([=+@\t\r]|-(?!$))"), r"'\1", regex=True)
        if len(texts)
        else table
    )
