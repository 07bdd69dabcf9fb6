"""Numbers and clock times, as people and programs spell them."""

import re

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats.names import bare

MISSING = ["", "nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL"]
_NUMBER = re.compile(r"[-+−(]?(\d[\d.,' ]*|[.,]\d+)(e[-+]?\d+)?[-)]?", re.IGNORECASE)
_DAY = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_CLOCK = (
    rf"(?:({_DAY})[T _]+)?(?:(\d+):)?(\d\d?):(\d\d?(?:[.,]\d+)?)(?::(\d{{1,3}}))?(?: ?([AP])M)?"
)
_WITH_UNIT = r"^(.*\d) ?([^\d\s.,()+-][^\s]*)$"
# 1,234 may be a thousand or a one. 0,234, 1,23 and 1234,567 may not.
EITHER_WAY = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"


def is_clock(cell: str) -> bool:
    return bool(re.match(_CLOCK, cell.strip(), re.IGNORECASE))


def is_value(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip())) or is_clock(cell)


def decimal_mark(cells: pd.Series) -> str:
    """The one that these cells prove, if they prove one."""
    sure = cells[cells.str.fullmatch(r"[-+]?[\d.,]*[.,]\d+") & ~cells.str.fullmatch(EITHER_WAY)]
    marks = {
        mark if cell.count(mark) == 1 else ",."[mark == ","]
        for cell in sure[:1000]
        for mark in [re.findall("[.,]", cell)[-1]]
    }
    return marks.pop() if len(marks) == 1 else ""


def _plain(text: pd.Series, unit: str, decimal: str) -> pd.Series:
    text = text.str.normalize("NFKC").str.replace("−", "-")
    if unit and (parts := text.str.extract(_WITH_UNIT))[1].notna().any():
        text = text.mask(parts[1].map(bare, na_action="ignore") == unit, parts[0])
    text = text.str.replace(r"^\(([\d., ]+)\)$|^([\d., ]+)-$", r"-\1\2", regex=True)
    if mark := decimal_mark(text) or decimal:
        grouped = rf"[-+]?[1-9]\d{{0,2}}([{',.'[mark == ',']}' ]\d{{3}})+([{mark}]\d*)?"
    else:
        grouped = r"[-+]?[1-9]\d{0,2}([' ]\d{3})+([.,]\d*)?"
    between = f"[{',.'[mark == ','] if mark else ''}' ]"
    text = text.mask(text.str.fullmatch(grouped), text.str.replace(between, "", regex=True))
    return text.str.replace(",", ".")


def to_numbers(cells: pd.Series, unit: str = "", decimal: str = "") -> tuple[pd.Series, pd.Series]:
    """NaN for an empty cell. Also which cells are no numbers.

    A cell may repeat its column's `unit`. `decimal` is the mark of the rest of the table, which
    settles 1,234 where the column itself does not.
    """
    if cells.dtype.kind in "fiu":
        numbers, filled = cells.astype(float), cells.notna()
    else:
        text = cells.fillna("").astype(str).str.strip()
        filled = ~text.isin(MISSING)
        numbers = pd.to_numeric(_plain(text, unit, decimal), errors="coerce").astype(float)
    return numbers, filled & ~np.isfinite(numbers)


def _days_s(days: pd.Series) -> pd.Series:
    """Day first or month first: whichever makes the recording the shorter."""
    spelt = pd.Series(days.unique(), days.unique()).str.replace(r"[/.]", "-", regex=True)
    forms = ("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%m-%y", "%m-%d-%y")
    readings = (pd.to_datetime(spelt, format=form, errors="coerce") for form in forms)
    seconds = [(each - pd.Timestamp(0)).dt.total_seconds() for each in readings]
    return days.map(min(seconds, key=lambda own: (own.isna().sum(), own.max() - own.min())))


def to_seconds(cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Dates count from 1970, and a time of day from midnight. Also which cells are neither."""
    text = cells.fillna("").astype(str).str.strip()
    filled = ~text.isin(MISSING)
    if text[filled][:1].str.match(r"\d{4}\D").all():
        dates = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce")
        seconds = (dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
        if seconds[filled][:1].notna().all():
            return seconds, filled & seconds.isna()
    parts = text.str.extract(f"^{_CLOCK}$", flags=re.IGNORECASE)
    hour, minute, second, milli = (
        pd.to_numeric(parts[n].str.replace(",", ".")).astype(float) for n in range(1, 5)
    )
    hour = hour.mask(parts[5].notna(), hour % 12 + 12 * parts[5].isin(["P", "p"]))
    seconds = 3600 * hour.fillna(0) + 60 * minute + second + milli.fillna(0) / 1000
    if parts[0].notna().any():
        seconds += _days_s(parts[0].dropna())
    return seconds, filled & seconds.isna()


def checked(
    cells: pd.Series, found: tuple[pd.Series, pd.Series], name: str, kind: str
) -> pd.Series:
    """The values that `to_numbers` or `to_seconds` found, if every cell gave one."""
    values, wrong = found
    if wrong.any():
        line = wrong.idxmax()
        raise InputError(f"line {line}, column '{name}': '{cells[line]}' is not a {kind}.")
    return values
