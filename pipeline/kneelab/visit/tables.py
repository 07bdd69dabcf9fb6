"""Tables as CSV. A day's angle has tens of millions of numbers, so those are written by compiled code."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow.csv
from numba import njit

from kneelab.parallel import two_at_a_time
from kneelab.signals.series import Array, packed

_DECIMALS, _SCALE = 4, 10_000
# A sign, fourteen digits, a point, the decimals and a comma.
_LARGEST, _WIDEST = 1e14, 21
_ROWS = 2**17
_MINUS, _POINT, _ZERO, _COMMA, _NEW_LINE = b"-.0,\n"


@njit(cache=True, nogil=True, inline="always")
def _put(text: Array, first: int, count: int, number: int) -> None:
    rest, ten = np.uint64(number), np.uint64(10)  # Without a sign, division is quicker.
    for place in range(first + count - 1, first - 1, -1):
        text[place] = np.uint64(_ZERO) + rest % ten
        rest //= ten


@njit(cache=True, nogil=True)
def _digits(columns: Array, text: Array) -> int:
    """Rounded, without trailing zeros, and empty for NaN. Returns the length of the text."""
    at = 0
    for row in range(columns.shape[1]):
        for column in range(len(columns)):
            value = columns[column, row]
            if abs(value) < _LARGEST:
                scaled = int(np.rint(abs(value) * _SCALE))
                if value < 0 and scaled:
                    text[at], at = _MINUS, at + 1
                whole, part = divmod(scaled, _SCALE)
                count, limit = 1, 10
                while whole >= limit:
                    count, limit = count + 1, limit * 10
                _put(text, at, count, whole)
                at += count
                if part:
                    text[at] = _POINT
                    _put(text, at + 1, _DECIMALS, part)
                    at += _DECIMALS + 1
                    while text[at - 1] == _ZERO:
                        at -= 1
            text[at], at = _COMMA, at + 1
        text[at - 1] = _NEW_LINE
    return at


def _lines(table: pd.DataFrame) -> bytes:
    if all(kind.kind in "fi" for kind in table.dtypes):
        text = np.empty(table.size * _WIDEST, np.uint8)
        return text[: _digits(packed(table.to_numpy(float).T), text)].tobytes()
    table = table.round(_DECIMALS).astype(dict.fromkeys(table.select_dtypes(bool), str))
    options = pyarrow.csv.WriteOptions(include_header=False, batch_size=8192, quoting_style="none")
    columns = pyarrow.Table.from_pandas(table, preserve_index=False)
    pyarrow.csv.write_csv(columns, lines := pyarrow.BufferOutputStream(), options)
    return lines.getvalue().to_pybytes()


def as_csv(parts: Iterable[pd.DataFrame]) -> Iterator[bytes]:
    """One table that comes in parts, a little text at a time."""
    first = next(parts := iter(parts))
    yield ",".join(first.columns).encode() + b"\n"
    tables = chain([first], parts)
    rows = (own.iloc[row : row + _ROWS] for own in tables for row in range(0, len(own), _ROWS))
    yield from two_at_a_time(_lines, rows)
