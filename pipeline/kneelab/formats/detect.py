"""Recognise a file by its content, and read it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from kneelab.errors import InputError, naming
from kneelab.formats import brace, kinovea, metawear, opensim, plain, shimmer
from kneelab.formats.streams import Streams
from kneelab.formats.text import Text, first_bytes

_READERS = {
    "MetaWear": metawear,
    "Shimmer": shimmer,
    "Kinovea": kinovea,
    "OpenSim": opensim,
    "plain table": plain,
}
_IN_WORDS = {
    "acc_m_s2": "accelerometer",
    "gyr_rad_s": "gyroscope",
    "mag_ut": "magnetometer",
    "knee_deg": "knee angle",
    "reading": "string or stretch reading",
    "force_n": "vertical force",
    "heel_height_m": "heel height",
    "toe_height_m": "toe height",
}


class Contents(NamedTuple):
    format: str
    streams: Streams


def read(file: str | Path, folder: Path = Path()) -> Contents:
    """Errors name `file` as given, so that a report holds no path of the machine."""
    with naming(file):
        if first_bytes(folder / file).startswith(brace.MAGIC):
            return Contents("brace", brace.read(folder / file))
        text = Text.open(folder / file)
        header = text.find_header(lambda n: any(r.recognises(n) for r in _READERS.values()))
        if header is None:
            raise InputError(
                f"the format is none of {', '.join(_READERS)}: no line names a time column that "
                "they use, with another column beside it. A plain table calls it time_s."
            )
        name = next(name for name, r in _READERS.items() if r.recognises(header.names))
        return Contents(name, _READERS[name].read(text, header))


def read_sensor(
    files: Sequence[str | Path], needs: Sequence[str], folder: Path = Path(), side: str = ""
) -> Streams:
    """Everything in one sensor's files, which between them must hold each of `needs` once."""
    streams: Streams = {}
    for file in files:
        for name, found in read(file, folder).streams.items():
            name = "knee_deg" if name == f"knee_{side}_deg" else name
            if name in streams and name in needs:
                raise InputError(f"{file}: a second {_IN_WORDS[name]} for the same sensor.")
            streams[name] = found
    for name in needs:
        if name not in streams:
            raise InputError(f"{', '.join(map(str, files))}: there is no {_IN_WORDS[name]}.")
    return streams
