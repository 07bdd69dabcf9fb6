"""What is in a file, whether or not it can be analysed."""

from pathlib import Path
from typing import Any

import numpy as np

from kneelab.errors import InputError, naming
from kneelab.formats import brace, sound
from kneelab.formats.decode import first_bytes
from kneelab.formats.detect import IN_WORDS, NO_HINTS, read
from kneelab.formats.streams import NO_RATE, Contents, Hints
from kneelab.formats.tables import read_sweeps
from kneelab.formats.text import Text
from kneelab.signals import attitude
from kneelab.signals.series import SIX_AXES


def _recording(contents: Contents) -> dict[str, Any]:
    streams = contents.streams
    timed = [found for name, found in streams.items() if not name.endswith("_cycle_deg")]
    rate_hz = timed[0].rate_hz if timed and np.isnan(contents.rate_hz) else contents.rate_hz
    lacks = [IN_WORDS[name] for name in SIX_AXES if name not in streams]
    origins = {"time": contents.clock} | {name: found.origin for name, found in streams.items()}
    problem = ""
    if not streams and contents.why_not == NO_RATE:
        problem = NO_RATE
    elif lacks and not streams.keys() - {*SIX_AXES, "mag_ut"}:
        problem = f"There is no {', no '.join([*lacks, *['knee angle'] * (not streams)])}. {contents.why_not}".strip()
    notes = [note for found in streams.values() for note in found.notes]
    notes += [attitude.NOTE] * bool(lacks and "quaternion" in streams)
    return {
        "format": contents.format,
        "rows": contents.rows,
        "rate_hz": round(float(rate_hz), 3) if rate_hz > 0 else None,
        "rate_from": contents.rate_from if rate_hz > 0 else None,
        "holds": list(streams),
        "duration_s": round(timed[0].duration_s, 3) if timed else None,
        "lost_samples": int(timed[0].timing.lost.sum()) if timed else None,
        "chosen": {name: origin for name, origin in origins.items() if origin},
        "notes": list(dict.fromkeys(notes)),
        "problem": problem or None,
    }


def describe(file: str | Path, folder: Path = Path(), hints: Hints = NO_HINTS) -> dict[str, Any]:
    """Raises InputError only for a file that cannot be opened."""
    with naming(file):
        start = first_bytes(folder / file, 32)
    about = _recording(Contents("unknown", 0, {})) | {"rows": None, "problem": None}
    try:
        if start.startswith(sound.SIGNATURES) or (
            start.startswith(brace.MAGIC) and b"audio" in start
        ):
            audio = sound.read_audio(file, folder)
            name = "brace" if audio.blocks else "FLAC" if start.startswith(b"fLaC") else "WAV"
            about |= {
                "format": name,
                "rows": audio.frames,
                "rate_hz": audio.rate_hz,
                "rate_from": "its header",
            }
            return about | {
                "holds": ["audio"],
                "duration_s": round(audio.duration_s, 3),
                "notes": audio.warnings,
            }
        try:
            return _recording(read(file, folder, hints))
        except InputError:
            if not _is_sweeps(folder / file):
                raise
        return about | {
            "format": "impedance table",
            "rows": len(read_sweeps(file, folder)),
            "holds": ["impedance"],
        }
    except InputError as error:
        return about | {"problem": str(error)}


def _is_sweeps(path: Path) -> bool:
    try:
        return bool(Text.open(path).find_header(lambda names: "frequency_hz" in names))
    except InputError:
        return False
