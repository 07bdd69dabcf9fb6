"""Tables that are no time series: impedance sweeps and calibrations."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from kneelab.errors import InputError, naming
from kneelab.formats.text import Text

OHMS = ["resistance_ohm", "reactance_ohm"]
COUNTS = ["real_counts", "imaginary_counts"]


def _key(name: str) -> str:
    """`Frequency (Hz)` and `frequency_hz` are one name."""
    return "_".join(re.findall(r"[^\W_]+", name.replace("ω", "ohm")))


def read_table(
    file: str | Path, needs: Sequence[str], optional: Sequence[str] = (), folder: Path = Path()
) -> pd.DataFrame:
    """Columns of numbers, without the blank rows."""
    with naming(file):
        text = Text.open(folder / file)
        header = text.find_table(lambda names: set(needs) <= set(map(_key, names)))
        if header is None:
            raise InputError(f"no line names the columns {', '.join(needs)}.")
        header = replace(header, names=list(map(_key, header.names)))
        present = [name for name in optional if name in header.names]
        return text.numbers(header, [*needs, *present])


def read_sweeps(file: str | Path, folder: Path = Path()) -> pd.DataFrame:
    """Ohms or raw counts by frequency. Without a `sweep` column, a repeated frequency starts one."""
    table = read_table(file, ["frequency_hz"], ["sweep", "time_s", *OHMS, *COUNTS], folder)
    with naming(file):
        values = next((pair for pair in (OHMS, COUNTS) if set(pair) <= set(table)), None)
        if values is None:
            raise InputError(f"the columns {' and '.join(OHMS)} are needed beside frequency_hz.")
        table = table.dropna(subset=["frequency_hz", *values])
        if table.empty or (table["frequency_hz"] <= 0).any():
            raise InputError("every frequency must be above zero, with both of its values.")
        if "sweep" not in table:
            table["sweep"] = table.groupby("frequency_hz").cumcount() + 1
        wrong = table.duplicated(["sweep", "frequency_hz"]) | table["sweep"].isna()
        if wrong.any():
            raise InputError(f"line {wrong.idxmax()} has no sweep, or repeats a frequency in one.")
    return table.filter(["sweep", "time_s", "frequency_hz", *values])
