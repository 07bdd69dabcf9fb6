"""Delimited text as devices and spreadsheets save it. Every text reader starts here.

`layout` finds a table's header from the first lines. This reads the rows below it.
"""

import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv

from kneelab.errors import InputError
from kneelab.formats import layout
from kneelab.formats.cells import MISSING, checked, decimal_mark, to_numbers, to_seconds
from kneelab.formats.decode import utf8
from kneelab.formats.layout import Header, Matches
from kneelab.formats.names import tidy, words

_HEAD_LINES = 200
# Below a table: the fence of a pasted block, or a spreadsheet's row of totals.
_FOOTER = re.compile(
    rb'(\n(```|"?(grand total|totals?|sum|mean|average):?"? *[,;\t|][^\n]*)\s*)+\Z', re.IGNORECASE
)
_FOOT_BYTES = 20_000


@dataclass(frozen=True)
class Text:
    data: bytes
    renames: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def open(
        cls, path: Path, words_matter: bool = False, renames: Mapping[str, str] | None = None
    ) -> Self:
        return cls.of(utf8(path, words_matter), renames)

    @classmethod
    def of(cls, data: bytes, renames: Mapping[str, str] | None = None) -> Self:
        if footer := _FOOTER.search(data, max(len(data) - _FOOT_BYTES, 0)):
            data = data[: footer.start() + 1]
        return cls(data, {tidy(old): tidy(new) for old, new in (renames or {}).items()})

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
        return layout.split("".join(self.head[line : line + 1]), delimiter)

    def find_header(self, matches: Matches, least: int = 2) -> Header | None:
        return layout.find_header(self.head, matches, least)

    def find_table(self, matches: Matches) -> Header | None:
        return layout.find_table(self.head, matches, self.renames)

    def _first_row(self, header: Header) -> str:
        if header.first >= len(self.head):
            raise InputError("there are column names but no rows.")
        return self.head[header.first]

    def is_cut_off(self, header: Header) -> bool:
        last = self.data[self.data.rfind(b"\n") + 1 :].decode().strip()
        first = self._first_row(header).strip()
        return (
            header.delimiter != " "
            and bool(last)
            and last.rstrip(header.delimiter).count(header.delimiter)
            < first.rstrip(header.delimiter).count(header.delimiter)
        )

    def numbers(self, header: Header, names: Sequence[str]) -> pd.DataFrame:
        """The named columns, indexed by line number, without blank rows. An empty cell is NaN.

        Dates and times of day come back in seconds.
        """
        for name in names:
            if name not in header.names:
                raise InputError(f"the column '{name}' is missing.")
            if header.names.count(name) > 1:
                raise InputError(f"the column '{header.spelling(name)}' appears twice.")
        names = list(dict.fromkeys(names))
        table = self._quickly(header, names)
        if table is not None:
            return table
        rows = range(header.first, len(self.head))
        sample = [cell.strip() for n in rows[:50] for cell in self.cells(n, header.delimiter)]
        decimal = decimal_mark(pd.Series(sample, dtype=str))
        cells = self.table(header, decimal or ".")
        return pd.DataFrame(
            {n: _values(cells[header.names.index(n)], header, n, decimal) for n in names}
        )

    def _quickly(self, header: Header, names: list[str]) -> pd.DataFrame | None:
        """A regular file, many times faster. None for any other, which `table` then explains."""
        row, first = self._first_row(header), header.first
        width = row.count(header.delimiter) + 1
        ends_empty = width == len(header.names) + 1 and row.endswith(header.delimiter)
        if (width != len(header.names) and not ends_empty) or header.delimiter == " ":
            return None
        keys = [str(header.names.index(name)) for name in names]
        types = [pyarrow.string() if n in header.clocks else pyarrow.float64() for n in names]
        spare = {str(width - 1): pyarrow.null()} if ends_empty else {}
        comma = header.delimiter != "," and "," in row
        try:
            table = pyarrow.csv.read_csv(
                pyarrow.BufferReader(pyarrow.py_buffer(self.data)[self._starts[first] :]),
                pyarrow.csv.ReadOptions(
                    column_names=list(map(str, range(width))), use_threads=len(self.data) > 2**22
                ),
                pyarrow.csv.ParseOptions(delimiter=header.delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types=dict(zip(keys, types, strict=True)) | spare,
                    include_columns=[*keys, *spare],
                    null_values=MISSING,
                    decimal_point="," if comma else ".",
                ),
            )
        except pyarrow.ArrowException:
            return None
        lines = pd.RangeIndex(first + 1, first + 1 + len(table))
        values = np.empty((len(names), len(table))).T
        for name, column, own in zip(names, table.columns, values.T, strict=False):
            if name in header.clocks:
                own[:] = _values(column.to_pandas().set_axis(lines), header, name, "")
            elif len(
                table
            ):  # Arrow's own way makes a second copy, and keeps other threads waiting.
                np.concatenate([c.to_numpy(zero_copy_only=False) for c in column.chunks], out=own)
        if np.isinf(values).any() or (
            np.isnan(values[:, 0]).any() and np.isnan(values).all(axis=1).any()
        ):
            return None
        return pd.DataFrame(values, lines, names, copy=False)

    def table(self, header: Header, decimal: str = ".") -> pd.DataFrame:
        """Every cell of the rows, by the column's place."""
        row, first, width = self._first_row(header), header.first, len(header.names)
        body = self.data[self._starts[first] :].decode()
        columns = max(width, row.count(header.delimiter)) + 2
        try:
            # Spare columns show up the rows that are wider than the header.
            table = pd.read_csv(
                io.StringIO(body + "\n" + header.delimiter.join(['""'] * columns)),
                sep=header.delimiter,
                names=range(columns),
                index_col=False,
                decimal=decimal,
                na_values=MISSING,
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=header.is_aligned,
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
        table = table.dropna(how="all")
        if header.delimiter == " " and header.is_aligned:
            # Between runs of spaces, nothing shows which of a row's values is missing.
            is_short = table[width - 1].isna() & ~table.index.isin(_ending_empty(body, first))
            if 2 * is_short.sum() > len(table):
                raise InputError(
                    f"line {is_short.idxmax()} has fewer values than there are column names, and "
                    "spaces do not show which is missing. Save it with commas or tabs."
                )
            table = table[~is_short]
        return table


def _ending_empty(body: str, first: int) -> list[int]:
    """The lines whose last value is spelt as missing."""
    endings = tuple(f" {word}" for word in MISSING if word)
    return [
        n for n, row in enumerate(body.split("\n"), first + 1) if row.rstrip().endswith(endings)
    ]


def _values(cells: pd.Series, header: Header, name: str, decimal: str) -> pd.Series:
    if name in header.clocks:
        return checked(cells, to_seconds(cells), header.spelling(name), "date")
    found = to_numbers(cells, words(name)[1], decimal)
    return checked(cells, found, header.spelling(name), "number")
