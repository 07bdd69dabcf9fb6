"""Samples that are kept on disk, and read back by their time."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from kneelab.signals.series import Array

_MARKED_ROWS = 4096


@dataclass
class Spool:
    """Values are kept to seven digits, which is more than any sensor gives."""

    path: Path
    width: int
    rows: int = 0
    last_s: float = np.nan
    _marks_s: list[float] = field(default_factory=list)  # the time of every so many rows

    @property
    def _files(self) -> tuple[tuple[Path, np.dtype], ...]:
        kinds = {".time": np.dtype(float), ".values": np.dtype((np.float32, (self.width,)))}
        return tuple((self.path.with_suffix(ending), kind) for ending, kind in kinds.items())

    @property
    def first_s(self) -> float:
        return self._marks_s[0]

    def append(self, time_s: Array, values: Array) -> None:
        for (path, kind), own in zip(self._files, (time_s, values), strict=True):
            with path.open("r+b" if self.rows else "wb") as file:
                file.seek(self.rows * kind.itemsize)
                file.write(np.ascontiguousarray(own, kind.base).data)
        self._marks_s += time_s[-self.rows % _MARKED_ROWS :: _MARKED_ROWS].tolist()
        self.rows, self.last_s = self.rows + len(time_s), time_s[-1] if len(time_s) else self.last_s

    def forget_from(self, row: int) -> None:
        self.rows, self._marks_s = row, self._marks_s[: -(-row // _MARKED_ROWS)]

    def _read(self, which: int, first: int, end: int) -> Array:
        path, kind = self._files[which]
        return np.fromfile(
            path, kind, max(min(end, self.rows) - first, 0), offset=first * kind.itemsize
        )

    def row_at(self, time_s: float) -> int:
        """The first one at that time or later."""
        first = max(int(np.searchsorted(self._marks_s, time_s)) - 1, 0) * _MARKED_ROWS
        return first + int(np.searchsorted(self._read(0, first, first + _MARKED_ROWS), time_s))

    def read(self, first: int, end: int) -> tuple[Array, Array]:
        return self._read(0, first, end), self._read(1, first, end).astype(float)
