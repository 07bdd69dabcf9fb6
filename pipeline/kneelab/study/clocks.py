"""The clock of every stream in a study: its rate, its jitter and its gaps."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from kneelab.formats.detect import IN_WORDS, read
from kneelab.formats.streams import TRIADS
from kneelab.signals.clock import is_long
from kneelab.signals.series import Stream
from kneelab.study.folder import Study

_WORDS = {name: IN_WORDS[name] for name in TRIADS}


def stamped(study: Study, row: Any) -> Iterator[tuple[str, Stream]]:
    """The streams in one row of recordings.csv. WAV and FLAC have no stamps, and so give none."""
    if row.trial in study.in_blocks:  # Its gaps are reported with its activities.
        return
    if row.sensor == "audio":
        if (blocks := study.audio(row.trial).blocks) is not None:
            yield "blocks", blocks
        return
    if row.sensor == "impedance":
        starts_s = study.sweeps(row.trial).groupby("sweep").first().get("time_s", [])
        time_s = np.unique(starts_s)
        streams = (
            {"sweeps": Stream(time_s, time_s)}
            if np.isfinite(time_s).sum() == len(time_s) > 2
            else {}
        )
    else:
        streams = read(row.file, study.folder, study.hints(row.trial, row.sensor)).streams
    for name, stream in streams.items():
        stated = stream if np.isnan(row.nominal_hz) else replace(stream, nominal_hz=row.nominal_hz)
        yield _WORDS.get(name, name.rsplit("_", 1)[0].replace("_", " ")), stated


def describe(stream: Stream, longest_gap_s: float) -> dict[str, float]:
    return {
        "nominal_hz": stream.nominal_hz,
        "rate_hz": stream.rate_hz,
        "jitter_ms": 1000 * stream.timing.jitter_s,
        "gap_count": len(stream.timing.gaps),
        "long_gap_count": int(is_long(stream, longest_gap_s)[stream.timing.gaps].sum()),
        "lost_percent": 100 * stream.lost_share,
        "wrap_count": stream.wraps,
    }


def gaps(stream: Stream) -> list[dict[str, float]]:
    """Each gap, timed from the stream's first sample."""
    return [
        {
            "after_s": stream.time_s[before] - stream.time_s[0],
            "lost_count": lost,
            "length_s": lost / stream.rate_hz,
        }
        for before, lost in zip(stream.timing.gaps, stream.timing.lost.tolist(), strict=True)
    ]
