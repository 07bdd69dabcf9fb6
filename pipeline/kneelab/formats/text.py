"""Delimited text as devices and spreadsheets save it. Every text reader starts here."""

import codecs
import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from kneelab.errors import InputError

_HEADER_WITHIN_LINES = 200
_MISSING = ["", "nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL"]


def first_bytes(path: Path, count: int = 16) -> bytes:
    """All of them if `count` is -1."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"cannot be opened ({error.strerror}).") from error


def _decode(data: bytes) -> str | None:
    """None for a legacy code page, which a file does not declare."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", errors="replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    for encoding, zeros in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[0:200:2])):
        if zeros.count(0) > 0.8 * len(zeros):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return None


def _tidy(name: str) -> str:
    return " ".join(name.strip().strip('"').lower().split())


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    names: list[str]  # in lower case


@dataclass(frozen=True)
class Text:
    lines: list[str]

    @classmethod
    def open(cls, path: Path, words_matter: bool = False) -> Self:
        """Numbers read alike in every code page, but names do not."""
        data = first_bytes(path, -1)
        if (text := _decode(data)) is None:
            text = data.decode("cp1252", errors="replace")
            # Western words have an accent here and there. Other scripts come out as runs of them.
            if words_matter and (garbled := re.search(r"[^\x00-\x7f]{3}|\ufffd", text)):
                line = text.count("\n", 0, garbled.start()) + 1
                raise InputError(f"line {line} is in an unknown encoding. Save the file as UTF-8.")
        if not text.strip():
            raise InputError("the file is empty.")
        if "\0" in text or text.startswith("PK\x03\x04"):
            raise InputError("this is not a text file. Export it as CSV.")
        return cls(text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").split("\n"))

    def cells(self, line: int, delimiter: str) -> list[str]:
        text = self.lines[line][:100_000]
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])

    def find_header(self, matches: Callable[[list[str]], bool]) -> Header | None:
        """The first line whose column names satisfy `matches`, below any titles."""
        for line, text in enumerate(self.lines[:_HEADER_WITHIN_LINES]):
            delimiter = max("\t;,|", key=text.count)
            delimiter = delimiter if delimiter in text else " "
            names = [_tidy(cell) for cell in self.cells(line, delimiter)]
            if len(names) > 1 and matches(names):
                return Header(line, delimiter, names)
        return None

    def next_row(self, line: int, delimiter: str) -> int:
        """The first line after `line` that holds anything."""
        for following in range(line + 1, len(self.lines)):
            if self.lines[following].strip(delimiter + ' "\t'):
                return following
        raise InputError("there are column names but no rows.")

    def numbers(self, header: Header, names: list[str], after: int | None = None) -> pd.DataFrame:
        """The named columns, indexed by line number. An empty cell is NaN."""
        for name in names:
            if name not in header.names:
                raise InputError(f"the column '{name}' is missing.")
            if header.names.count(name) > 1:
                raise InputError(f"the column '{name}' appears twice.")
        first = self.next_row(header.line if after is None else after, header.delimiter)
        body = "\n".join(self.lines[first:])
        if header.delimiter != ",":
            body = body.replace(",", ".")
        width = len(header.names)
        columns = max(width, self.lines[first].count(header.delimiter)) + 2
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
        except (pd.errors.ParserError, ValueError) as error:
            raise InputError("the rows do not match the column names.") from error
        table.index += first + 1
        too_wide = table.iloc[:, width:].notna().any(axis=1)
        if too_wide.any():
            raise InputError(
                f"line {too_wide.idxmax()} has more values than there are column names. "
                "Does it use commas both as decimal marks and between columns?"
            )
        numbers = {name: as_numbers(table[header.names.index(name)], name) for name in names}
        if empty := [name for name in names if numbers[name].isna().all()]:
            raise InputError(f"the column '{empty[0]}' is empty.")
        return pd.DataFrame(numbers)


def as_numbers(cells: pd.Series, name: str) -> pd.Series:
    """A column indexed by line number, with decimal points or commas. An empty cell is NaN."""
    if cells.dtype.kind in "fiu":
        numbers, filled = cells.astype(float), cells.notna()
    else:
        text = cells.fillna("").astype(str).str.strip()
        filled = ~text.isin(_MISSING)
        plain = text.str.replace(",", ".").str.replace("−", "-")
        numbers = pd.to_numeric(plain, errors="coerce").astype(float)
    wrong = filled & ~np.isfinite(numbers)
    if wrong.any():
        line = wrong.idxmax()
        raise InputError(f"line {line}, column '{name}': '{cells[line]}' is not a number.")
    return numbers


def unit_in_brackets(name: str) -> str:
    found = re.search(r"\((.*)\)$", name)
    return found[1].strip() if found else ""
