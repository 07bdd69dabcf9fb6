"""Recognise a file by its content, and read it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from kneelab.errors import InputError, naming
from kneelab.formats import (
    bids,
    brace,
    c3d,
    kinovea,
    metawear,
    opensim,
    plain,
    shimmer,
    trc,
    vicon,
    visual3d,
    xsens,
)
from kneelab.formats.decode import first_bytes
from kneelab.formats.layout import Header
from kneelab.formats.names import tidy
from kneelab.formats.streams import NO_RATE, Contents, Hints, Streams, noted
from kneelab.formats.text import Text
from kneelab.signals.attitude import six_axes
from kneelab.signals.series import SIX_AXES

# The most particular first.
_READERS = (metawear, shimmer, xsens, vicon, trc, visual3d, kinovea, opensim, plain)
IN_WORDS = {
    "acc_m_s2": "accelerometer",
    "gyr_rad_s": "gyroscope",
    "mag_ut": "magnetometer",
    "knee_deg": "knee angle",
    "reading": "string or stretch reading",
    "force_n": "vertical force",
    "heel_height_m": "heel height",
    "toe_height_m": "toe height",
}
NO_HINTS = Hints()


def find_table(text: Text) -> Header | None:
    return text.find_table(lambda names: any(reader.recognises(names) for reader in _READERS))


def read_text(text: Text, hints: Hints) -> Contents:
    header = find_table(text)
    if header is None:
        raise InputError(
            "its format is not known: no line names a time, an IMU's axes or a knee angle. "
            "See docs/formats.md, or give a column map. With no names, count the columns from 1, "
            "as in --column 1=time_s."
        )
    contents = next(r for r in _READERS if r.recognises(header.names)).read(text, header, hints)
    if contents.format not in ("Vicon", "Visual3D", "TRC") and text.is_cut_off(header):
        note = "The file is cut off inside its last row."
        return replace(
            contents, streams={name: noted(found, note) for name, found in contents.streams.items()}
        )
    return contents


def _read_bids(path: Path, hints: Hints) -> Contents:
    (text, rate_hz), onset_s = bids.as_text(path), bids.onset_s(path)
    text = Text(text.data, {tidy(theirs): tidy(ours) for theirs, ours in hints.columns.items()})
    contents = read_text(text, replace(hints, rate_hz=rate_hz) if rate_hz > 0 else hints)
    streams = {n: replace(own, time_s=own.time_s + onset_s) for n, own in contents.streams.items()}
    source = (
        contents.rate_from
        if contents.rate_from == "time stamps" or not rate_hz > 0
        else "its sidecar"
    )
    return replace(contents, format="Motion-BIDS", streams=streams, rate_from=source)


def read(file: str | Path, folder: Path = Path(), hints: Hints = NO_HINTS) -> Contents:
    """Errors name `file` as given, so that a report holds no path of the machine."""
    path = folder / file
    with naming(file):
        if first_bytes(path).startswith(brace.MAGIC):
            return brace.read(path)
        if c3d.recognises(path):
            return c3d.read(path, hints)
        if path.name.endswith(bids.ENDING):
            return _read_bids(path, hints)
        return read_text(Text.open(path, renames=hints.columns), hints)


def read_sensor(
    files: Sequence[str | Path],
    needs: Sequence[str],
    folder: Path = Path(),
    hints: Hints = NO_HINTS,
) -> Streams:
    """Everything in one sensor's files, which between them must hold each of `needs` once."""
    streams: Streams = {}
    reasons = []
    for file in files:
        contents = read(file, folder, hints)
        reasons += [contents.why_not] * bool(contents.why_not)
        knees = [name for name in contents.streams if name in ("knee_left_deg", "knee_right_deg")]
        if len(knees) == 2 and not hints.side and "knee_deg" in needs:
            raise InputError(f"{file}: it holds both knees. Give the side.")
        reasons += [
            f"It holds only the {knee.split('_')[1]} knee." for knee in knees if "knee_deg" in needs
        ]
        for name, found in contents.streams.items():
            name = (
                "knee_deg"
                if name == f"knee_{hints.side}_deg" or (name in knees and not hints.side)
                else name
            )
            if name in streams and name in needs:
                raise InputError(
                    f"{file}: a second {IN_WORDS.get(name, name)} for the same sensor."
                )
            streams[name] = found
    if "quaternion" in streams and set(needs) == set(SIX_AXES) and not set(needs) <= set(streams):
        streams = six_axes(streams["quaternion"])
    if lacking := [IN_WORDS.get(name, name) for name in needs if name not in streams]:
        if NO_RATE in reasons:
            raise InputError(f"{files[0]}: {NO_RATE}")
        because = "".join(f" {reason}" for reason in dict.fromkeys(reasons))
        raise InputError(
            f"{', '.join(map(str, files))}: there is no {' and no '.join(lacking)}.{because}"
        )
    return streams
