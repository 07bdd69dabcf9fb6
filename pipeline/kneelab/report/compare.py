"""Are two sets of results the same?"""

import re
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

RELATIVE, ABSOLUTE = 1e-3, 1e-6
# Measured times differ from run to run.
_TIMED_COLUMNS = ("per_sample_ns", "relative_time")
_TIMED_SOURCE = "filter_costs"
_NUMBER = re.compile(r"−?\d[\d,]*(?:\.\d+)?")


def _cells(name: str, recorded: pd.DataFrame, fresh: pd.DataFrame) -> list[str]:
    if list(recorded) != list(fresh) or len(recorded) != len(fresh):
        return [
            f"{name}: {len(recorded)} rows of {recorded.shape[1]} columns, now {len(fresh)} rows of {fresh.shape[1]}"
        ]
    found = []
    for column in recorded.columns.difference(_TIMED_COLUMNS, sort=False):
        old, new = recorded[column], fresh[column]
        was, now = (pd.to_numeric(cells, errors="coerce").astype(float) for cells in (old, new))
        differs = (old != new) & ~np.isclose(now, was, RELATIVE, ABSOLUTE)
        if column == "published" and "source" in recorded:
            differs = differs & (recorded["source"] != _TIMED_SOURCE)
        found += [
            f"{name}, line {row + 2} ({recorded.iat[row, 0]}), {column}: {old[row] or 'empty'}, now {new[row] or 'empty'}"
            for row in recorded.index[differs]
        ]
    return found


def tables(recorded: Path, fresh: Path) -> list[str]:
    """Each cell of the two folders' CSV tables that differs."""
    found = []
    for name in sorted(
        {path.name for folder in (recorded, fresh) for path in folder.glob("*.csv")}
    ):
        both = [
            pd.read_csv(folder / name, dtype=str, keep_default_na=False)
            for folder in (recorded, fresh)
            if (folder / name).exists()
        ]
        found += (
            _cells(name, *both) if len(both) == 2 else [f"{name}: only one of the two runs has it"]
        )
    return found


def _same_line(old: str, new: str) -> bool:
    """Another processor may round the last printed digit the other way."""
    if _NUMBER.sub("#", old) != _NUMBER.sub("#", new):
        return False
    for pair in zip(_NUMBER.findall(old), _NUMBER.findall(new), strict=True):
        first, second = (float(text.replace(",", "").replace("−", "-")) for text in pair)
        last_digit = 10.0 ** -len(pair[0].partition(".")[2]) if "." in pair[0] else 0
        if abs(first - second) > max(1.01 * last_digit, 0.01 * abs(first)):
            return False
    return True


def pages(committed: str, fresh: str) -> list[str]:
    """Each line of a results page that is out of date."""
    lines = zip_longest(committed.splitlines(), fresh.splitlines(), fillvalue="")
    return [
        f"line {number}: {old}\n  is now: {new}"
        for number, (old, new) in enumerate(lines, 1)
        if not _same_line(old, new)
    ]
