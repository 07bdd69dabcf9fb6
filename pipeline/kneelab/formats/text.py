"""Delimited text as devices and spreadsheets save it. Every text reader starts here."""

import csv
import io
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv

from kneelab.errors import InputError
from kneelab.formats.decode import utf8

_HEAD_LINES = 200
_LONGEST_LINE = 100_000
_MISSING = ["", "nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL"]


def tidy(name: str) -> str:
    return " ".join(name.strip().strip('"').lower().split())


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    names: list[str]  # in lower case


@dataclass(frozen=True)
class Text:
    data: bytes
    renames: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def open(
        cls, path: Path, words_matter: bool = False, renames: Mapping[str, str] | None = None
    ) -> Self:
        return cls(
            utf8(path, words_matter), {tidy(old): tidy(new) for old, new in (renames or {}).items()}
        )

    @cached_property
    def _starts(self) -> list[int]:
        starts = [0]
        while len(starts) <= _HEAD_LINES and (end := self.data.find(b"\n", starts[-1])) >= 0:
            starts.append(end + 1)
        return starts if len(starts) > _HEAD_LINES else [*starts, len(self.data) + 1]

    @cached_property
    def head(self) -> list[str]:
        """The first lines. A long file's other lines are never split in Python."""
        return self.data[: self._starts[-1] - 1].decode().split("\n")

    def cells(self, line: int, delimiter: str) -> list[str]:
        text = "".join(self.head[line : line + 1])[:_LONGEST_LINE]
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])

    def find_header(self, matches: Callable[[list[str]], bool], least: int = 2) -> Header | None:
        """The first line whose column names satisfy `matches`, below any titles."""
        for line, text in enumerate(self.head):
            delimiter = max("\t;,|", key=text.count)
            delimiter = delimiter if delimiter in text else " " if least > 1 else "\t"
            names = [
                self.renames.get(name := tidy(cell), name) for cell in self.cells(line, delimiter)
            ]
            if len(names) >= least and matches(names):
                return Header(line, delimiter, names)
        return None

    def next_row(self, line: int, delimiter: str) -> int:
        """The first line after `line` that holds anything."""
        for following in range(line + 1, len(self.head)):
            if self.head[following].strip(delimiter + ' "\t'):
                return following
        raise InputError("there are column names but no rows.")

    def is_cut_off(self, header: Header) -> bool:
        last = self.data[self.data.rfind(b"\n") + 1 :].decode().strip()
        first = self.head[self.next_row(header.line, header.delimiter)].strip()
        return (
            header.delimiter != " "
            and bool(last)
            and last.rstrip(header.delimiter).count(header.delimiter)
            < first.rstrip(header.delimiter).count(header.delimiter)
        )

    def numbers(self, header: Header, names: list[str], after: int | None = None) -> pd.DataFrame:
        """The named columns, indexed by line number, without blank rows. An empty cell is NaN."""
        for name in names:
            if name not in header.names:
                raise InputError(f"the column '{name}' is missing.")
            if header.names.count(name) > 1:
                raise InputError(f"the column '{name}' appears twice.")
        first = self.next_row(header.line if after is None else after, header.delimiter)
        names = list(dict.fromkeys(names))
        table = self._quickly(header, names, first)
        if table is None:
            cells = self.table(header, first)
            table = pd.DataFrame(
                {name: as_numbers(cells[header.names.index(name)], name) for name in names}
            )
        return table

    def _quickly(self, header: Header, names: list[str], first: int) -> pd.DataFrame | None:
        """A regular file, many times faster. None for any other, which `table` then explains."""
        width = self.head[first].count(header.delimiter) + 1
        if width != len(header.names) or header.delimiter == " ":
            return None
        keys = [str(header.names.index(name)) for name in names]
        comma = header.delimiter != "," and "," in self.head[first]
        try:
            table = pyarrow.csv.read_csv(
                pyarrow.BufferReader(pyarrow.py_buffer(self.data)[self._starts[first] :]),
                pyarrow.csv.ReadOptions(
                    column_names=list(map(str, range(width))), use_threads=len(self.data) > 2**22
                ),
                pyarrow.csv.ParseOptions(delimiter=header.delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(keys, pyarrow.float64()),
                    include_columns=keys,
                    null_values=_MISSING,
                    decimal_point="," if comma else ".",
                ),
            )
        except pyarrow.ArrowException:
            return None
        values = np.array([column.to_numpy() for column in table.columns]).T
        if np.isinf(values).any() or (
            table.column(0).null_count and np.isnan(values).all(axis=1).any()
        ):
            return None
        return pd.DataFrame(
            values, pd.RangeIndex(first + 1, first + 1 + len(values)), names, copy=False
        )

    def table(self, header: Header, first: int) -> pd.DataFrame:
        """Every cell from line `first` on, by the column's place."""
        body, width = self.data[self._starts[first] :].decode(), len(header.names)
        if header.delimiter != ",":
            body = body.replace(",", ".")
        columns = max(width, self.head[first].count(header.delimiter)) + 2
        try:
            # Spare columns show up the rows that are wider than the header.
            table = pd.read_csv(
                io.StringIO(body + "\n" + header.delimiter * (columns - 1)),
                sep=header.delimiter,
                names=range(columns),
                index_col=False,
                na_values=_MISSING,
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
        except (ValueError, OverflowError, pd.errors.ParserWarning) as error:
            raise InputError("the rows do not match the column names.") from error
        table.index += first + 1
        too_wide = table.iloc[:, width:].notna().any(axis=1)
        if too_wide.any():
            raise InputError(
                f"line {too_wide.idxmax()} has more values than there are column names. "
                "Does it use commas both as decimal marks and between columns?"
            )
        return table.dropna(how="all")


def to_numbers(cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    """With decimal points or commas, and NaN for an empty cell. Also which cells are no numbers."""
    if cells.dtype.kind in "fiu":
        numbers, filled = cells.astype(float), cells.notna()
    else:
        text = cells.fillna("").astype(str).str.strip()
        filled = ~text.isin(_MISSING)
        plain = text.str.replace(",", ".").str.replace("−", "-")
        numbers = pd.to_numeric(plain, errors="coerce").astype(float)
    return numbers, filled & ~np.isfinite(numbers)


def as_numbers(cells: pd.Series, name: str) -> pd.Series:
    numbers, wrong = to_numbers(cells)
    if wrong.any():
        line = wrong.idxmax()
        raise InputError(f"line {line}, column '{name}': '{cells[line]}' is not a number.")
    return numbers


def unit_in_brackets(name: str) -> str:
    found = re.search(r"[(\[](.*)[)\]]$", name)
    return found[1].strip() if found else ""
