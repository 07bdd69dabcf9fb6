"""A long text file, a few megabytes at a time.

Each block is read as a file of its own: the first lines, the end of the block before, and new rows.
So every reader serves unchanged, and the rows that two blocks share tell how they join.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import numpy as np

from kneelab.errors import InputError, naming
from kneelab.formats import bids
from kneelab.formats.decode import as_utf8
from kneelab.formats.detect import find_table, read_text
from kneelab.formats.streams import Hints, Streams
from kneelab.formats.text import Text
from kneelab.signals.series import SIX_AXES, Array, Stream, norm, unit

BLOCK_BYTES = 2**24
_HEAD_BYTES, _SHARED_LINES = 2**18, 400
_MATCHED_ROWS = 4
# Stamps that were smoothed differ by less than this between two blocks.
_SAME_CLOCK_S = 0.5
# These hold several tables, one below another.
_IN_SECTIONS = ("Vicon", "Visual3D", "TRC")


@dataclass
class Joiner:
    """Makes one stream of a quantity's blocks.

    A reader counts time from a block's first row, unless the file has stamps that never wrap. It
    also guesses an unnamed unit from the block alone, and takes a still gyroscope's °/s for rad/s.
    """

    shift_s: float = 0.0
    scale: float = 1.0  # from this block's unit to the first one's
    notes: dict[float, dict[str, None]] = field(default_factory=dict)  # by scale
    _last: Stream | None = None

    @property
    def gain(self) -> float:
        """From the first block's unit to the true one, which only a lively block shows."""
        return 1 / max(self.notes)

    def _align(self, last: Stream, block: Stream) -> None:
        rows = np.lib.stride_tricks.sliding_window_view
        start = unit(block.values[: 2 * _SHARED_LINES])
        if len(start) < len(last.values) or not norm(last.values).all():
            return
        apart = np.abs(rows(start, len(last.values), axis=0) - unit(last.values).T).max(axis=(1, 2))
        matches = np.flatnonzero(apart < 1e-9) + len(last.values) - 1
        if not len(matches):
            return
        shifts_s = last.time_s[-1] - block.time_s[matches]
        # A sensor that repeats itself matches in many places.
        if np.abs(shifts_s - self.shift_s).min() > _SAME_CLOCK_S:
            self.shift_s = shifts_s[np.abs(matches + 1 - _SHARED_LINES).argmin()]
        self.scale = float(f"{norm(last.values[-1]) / norm(block.values[matches[0]]):.9g}")

    def new_rows(self, block: Stream) -> tuple[Array, Array]:
        first = 0
        if last := self._last:
            self._align(last, block)
            step_s = last.time_s[-1] - last.time_s[-2]
            first = int(np.searchsorted(block.time_s, last.time_s[-1] + step_s / 4 - self.shift_s))
            if first > 2 * _SHARED_LINES:
                raise InputError("time runs backwards. Keep one recording in a file.")
        self.notes.setdefault(self.scale, {}).update(dict.fromkeys(block.notes))
        time_s, values = block.time_s + self.shift_s, block.values
        values = values if self.scale == 1 else self.scale * values
        self._last = Stream(time_s[-_MATCHED_ROWS:], values[-_MATCHED_ROWS:].copy())
        return time_s[first:], values[first:]


def _last_lines(data: bytes, count: int) -> bytes:
    start = len(data) - 1
    for _ in range(count):
        if (start := data.rfind(b"\n", 0, start)) < 0:
            break
    return data[start + 1 :]


def _lines_before(file: BinaryIO, end: int) -> int:
    file.seek(0)
    return sum(file.read(min(2**24, end - at)).count(b"\n") for at in range(0, end, 2**24))


@dataclass(frozen=True)
class Blocks:
    name: str | Path  # as errors give it
    path: Path
    hints: Hints
    head: bytes  # the lines above the rows
    opening: Streams  # of the file's first rows

    def _read(self, rows: bytes) -> Streams:
        text = Text.of(as_utf8(self.head + rows), self.hints.columns)
        streams = read_text(text, self.hints).streams
        return {name: streams[name] for name in SIX_AXES if name in streams}

    def read(self, size: int) -> Iterator[tuple[int, Streams]]:
        """Each block's bytes, and its accelerometer and gyroscope. `Joiner` puts them together."""
        with naming(self.name), self.path.open("rb") as file:
            file.seek(len(self.head))
            shared = b""
            # A card that lost power pads the file with zeros.
            while (rows := file.read(size) + file.readline(size)).lstrip(b"\0\x1a\r\n"):
                try:
                    yield len(rows), self._read(shared + rows)
                except InputError as error:
                    start = file.tell() - len(rows) - len(shared)
                    raise _at_true_line(
                        error, _lines_before(file, start) - self.head.count(b"\n")
                    ) from None
                shared = _last_lines(rows, _SHARED_LINES)


def _at_true_line(error: InputError, skipped: int) -> InputError:
    return InputError(
        re.sub(r"(?<=\bline )\d+", lambda line: str(int(line[0]) + skipped), str(error))
    )


def open_blocks(file: str | Path, folder: Path, hints: Hints) -> Blocks | None:
    """None for whatever is not one table of plain text. Reading it whole then says what it is."""
    path = folder / file
    try:
        with path.open("rb") as opened:
            start = opened.read(_HEAD_BYTES) + opened.readline(_HEAD_BYTES)
        if (
            b"\0" in start
            or start.count(b"\r") > start.count(b"\n")
            or path.name.endswith(bids.ENDING)
        ):
            return None
        text = Text.of(as_utf8(start), hints.columns)
        header, contents = find_table(text), read_text(text, hints)
    except (InputError, OSError):
        return None
    if header is None or contents.format in _IN_SECTIONS:
        return None
    head = start[: len(start) - len(start.split(b"\n", header.first)[-1])]
    return Blocks(file, path, hints, head, contents.streams)
