"""C3D files, whose points are a model's angles or markers."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, takewhile
from pathlib import Path

import c3d
import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import optical
from kneelab.formats.decode import first_bytes
from kneelab.formats.streams import Contents, Hints

_KEY, _BLOCK = 0x50, 512
_PROCESSORS = (b"T", b"U", b"V")  # Intel, DEC, MIPS


def recognises(path: Path) -> bool:
    """The first byte is the block of the parameters, whose fourth byte names a processor."""
    start = first_bytes(path, _BLOCK * 256)
    if len(start) < 4 or start[1] != _KEY or not start[0] or b"\0" not in start[:_BLOCK]:
        return False
    return start[0] == 2 or start[_BLOCK * (start[0] - 1) + 3 :][:1] in _PROCESSORS


class _Reader(c3d.Reader):
    """The library wants the analog rate to be an exact multiple of the points', as 59.94 Hz never is."""

    @property
    def analog_rate(self) -> float:
        return self.analog_per_frame * float(self.point_rate)

    @property
    def analog_per_frame(self) -> int:
        return int(self.header.analog_per_frame)

    @property
    def point_rate(self) -> np.float64:
        return np.float64(self.header.frame_rate)

    def get_analog_transform(self) -> tuple[float, float]:
        """Analog channels are not used, so their scales need not be in order."""
        return 1.0, 0.0


@contextmanager
def _unless_damaged() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (MemoryError, InputError):
        raise
    # The library checks a file by assertions and by what happens to fail.
    except Exception as error:
        raise InputError("this C3D file is damaged.") from error


def _strings(reader: c3d.Reader, name: str) -> list[str]:
    """A list of over 255 goes on in NAME2, NAME3 and so on."""
    parts = takewhile(bool, (reader.get(name + str(n) * (n > 1)) for n in count(1)))
    return [
        str(own).strip(" \0") for part in parts if part.bytes for own in np.ravel(part.string_array)
    ]


def _labels(reader: c3d.Reader) -> tuple[list[str], list[str]]:
    """Each with a colon after its subject, and with a unit if it is an angle."""
    labels = _strings(reader, "POINT:LABELS")[: reader.point_used]
    angles, unit = _strings(reader, "POINT:ANGLES"), "".join(_strings(reader, "POINT:ANGLE_UNITS"))
    units = [(unit or "deg") * (label in angles or "angle" in label.lower()) for label in labels]
    for prefix in filter(None, _strings(reader, "SUBJECTS:LABEL_PREFIXES")):
        labels = [
            f"{prefix.rstrip(':_ ')}:{own.removeprefix(prefix)}"
            if own.startswith(prefix) and ":" not in own
            else own
            for own in labels
        ]
    return labels, units


def read(path: Path, hints: Hints) -> Contents:
    with path.open("rb") as file, _unless_damaged():
        reader = _Reader(file)
        rate_hz, rows = float(reader.point_rate), int(reader.frame_count)
        if not reader.point_used:
            why_not = "It holds no points: no angles and no markers. Analog channels are not read."
            return Contents("C3D", rows, {}, rate_hz, "its header", why_not)
        labels, units = _labels(reader)
        points = optical.wanted(labels, units, hints)
        places = [point.place for point in points]
        frames = {number: own[places, :4] for number, own, _ in reader.read_frames()}
    if not (0 < rows <= len(frames) and 1 <= rate_hz <= 1e6):
        raise InputError("this C3D file is damaged or cut off.")
    paths = np.array(list(frames.values()), float)
    # A negative residual marks a frame in which the point was not seen.
    paths = np.where(paths[..., 3:] >= 0, paths[..., :3], np.nan).swapaxes(0, 1)
    time_s = (pd.Series(list(frames), list(frames)) - 1) / rate_hz
    values = dict(zip(places, paths, strict=True))
    streams, why_not = optical.knees(time_s, points, values, labels, units)
    return Contents("C3D", len(frames), streams, rate_hz, "its header", why_not, "its frames.")
