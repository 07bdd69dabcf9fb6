"""`kneelab analyze` on long recordings: one walk, simulated or real, again and again."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow.csv

from benchmarks.measure import Cost, Row, best_s, command
from benchmarks.methods import mekf, walking
from benchmarks.public import downloads
from kneelab.datasets import pearl
from kneelab.signals.series import SIX_AXES, Array
from kneelab.study.folder import Study
from kneelab.study.writer import StudyWriter

_RATE_HZ, _HOUR = 100, 360_000
_SEGMENTS = ("thigh", "shank")
_NAMES = ["time_s", *(f"{q[:3]}_{axis}{q[3:]}" for q in SIX_AXES for axis in "xyz")]


def _simulated() -> list[Array]:
    arrays = walking(_HOUR)[0]
    return [np.hstack([arrays[f"{segment}_{q}"] for q in SIX_AXES]) for segment in _SEGMENTS]


@cache
def _real() -> list[Array]:
    """The first of pearl's walks. Where it starts again, the leg jumps, and the checks find that."""
    with TemporaryDirectory() as folder:
        pearl.adapt(downloads(), writer := StudyWriter(Path(folder)))
        writer.finish()
        study = Study.open(Path(folder))
        sensors = [study.read(study.trials_with("thigh")[0], segment) for segment in _SEGMENTS]
    return [np.hstack([sensor[q].values for q in SIX_AXES]) for sensor in sensors]


def _write(folder: Path, walk: list[Array], count: int, pause_s: float = 0.0) -> None:
    options = pyarrow.csv.WriteOptions(include_header=False)
    for segment, values in zip(_SEGMENTS, walk, strict=True):
        with (folder / f"{segment}.csv").open("wb") as file:
            file.write(",".join(_NAMES).encode() + b"\n")
            for first in range(0, count, _HOUR):
                rows = np.arange(first, min(first + _HOUR, count))
                time_s = (rows / _RATE_HZ + pause_s * (rows > count / 2)).round(2)
                columns = [time_s, *values[rows % len(values)].round(6).T.copy()]
                pyarrow.csv.write_csv(pyarrow.table(columns, _NAMES), file, options)


def _analyze(folder: Path, every_s: float = 2.0) -> Cost:
    flags = "--thigh thigh.csv --shank shank.csv --height 1.7 --out out"
    return command(folder, "kneelab", "analyze", *flags.split(), every_s=every_s)


def _peer(folder: Path) -> None:
    tables = {segment: pd.read_csv(folder / f"{segment}.csv") for segment in _SEGMENTS}
    mekf({f"{s}_{q}": tables[s].filter(like=q[:3]).to_numpy() for s in tables for q in SIX_AXES})


def speed(folder: Path) -> Iterator[Row]:
    for name, walk in (("a simulated walk", _simulated()), ("a real walk", _real())):
        ours_s, peers_s = [], []
        for hours in (1, 10):
            _write(folder, walk, hours * _HOUR)
            ours_s.append(min(_analyze(folder).time_s for _ in range(3)))
            peers_s.append(best_s(partial(_peer, folder)))
        hour_s, peer_s = np.diff([ours_s, peers_s]).ravel() / 9
        yield Row(
            f"`kneelab analyze`, CSV to report, per extra hour of {name}",
            f"{hour_s:.2f} s",
            f"`read_csv` and `mekf_acc`, angle alone: {peer_s:.2f} s",
            f"{peer_s / hour_s:.2f}× as fast",
            "as fast",
            peer_s >= hour_s,
            f"One hour takes {ours_s[0]:.1f} s, and ten {ours_s[1]:.1f} s. kneelab uses two cores, and the peer one.",
        )


def two_days(folder: Path) -> Iterator[Row]:
    costs = []
    for hours in (12, 48):
        _write(folder, _real(), hours * _HOUR)
        costs.append(_analyze(folder, every_s=0.2))
    short, long = costs
    yield Row(
        "`kneelab analyze`, 48 hours of a real walk",
        f"{long.time_s:.0f} s, {long.peak_mb:,.0f} MB",
        f"12 hours: {short.time_s:.0f} s, {short.peak_mb:,.0f} MB",
        f"{long.time_s / short.time_s:.1f}× the time",
        "4× at most, and 1,500 MB",
        long.time_s <= 4 * short.time_s and long.peak_mb <= 1500,
        f"The page has {(folder / 'out' / 'report.html').stat().st_size / 1e6:.1f} MB.",
    )


def pause(folder: Path) -> Iterator[Row]:
    costs = []
    for pause_s in (0, 47.9 * 3600):
        _write(folder, _real(), 45 * _RATE_HZ, pause_s)
        costs.append(min((_analyze(folder, 0.2) for _ in range(2)), key=lambda cost: cost.time_s))
    plain, paused = costs
    yield Row(
        "`kneelab analyze`, 45 s with a pause of 47.9 hours",
        f"{paused.time_s:.1f} s, {paused.peak_mb:,.0f} MB",
        f"without it: {plain.time_s:.1f} s, {plain.peak_mb:,.0f} MB",
        f"{paused.time_s / plain.time_s:.2f}× the time",
        "about the same, taken as 1.25× at most",
        paused.time_s <= 1.25 * plain.time_s,
    )
