"""What kneelab does itself, beside the library's way. docs/architecture.md rests on these rows."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial, reduce
from operator import mul
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy import signal
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

import kneelab
from benchmarks.measure import Row, best_s, command
from benchmarks.methods import _HOUR, _RATE_HZ, walking
from kneelab import parallel
from kneelab.formats.plain import write_imu
from kneelab.signals.filters import lowpass
from kneelab.signals.rotations import compose
from kneelab.signals.series import Array
from kneelab.signals.spline import spline


def _row(work: str, ours_s: float, peer: str, peer_s: float) -> Row:
    ours, theirs = (f"{s:.0f} s" if s > 10 else f"{s:.2f} s" for s in (ours_s, peer_s))
    return Row(work, ours, f"{peer}: {theirs}", f"{peer_s / ours_s:.1f}× as fast", "", None)


@contextmanager
def _instead_of(ours: Callable[..., Any], theirs: Callable[..., Any]) -> Iterator[None]:
    with ExitStack() as stack:
        for name, module in list(sys.modules.items()):
            if name.startswith("kneelab.") and vars(module).get(ours.__name__) is ours:
                stack.enter_context(patch.object(module, ours.__name__, theirs))
        yield


def _sosfiltfilt(values: Array, rate_hz: float, cutoff_hz: float, order: int = 2) -> Array:
    sections = signal.butter(order, cutoff_hz, fs=rate_hz, output="sos")
    padding = min(len(values) - 1, round(3 * rate_hz / cutoff_hz))
    return signal.sosfiltfilt(sections, values, axis=0, padlen=padding)


def _cubic_spline(known_s: Array, values: Array, wanted_s: Array) -> Array:
    return CubicSpline(known_s, values)(wanted_s)


def _product(*rotations: Rotation) -> Rotation:
    return reduce(mul, rotations)


def signals(folder: Path) -> Iterator[Row]:
    clean = partial(kneelab.make_leg, np.arange(_HOUR) / _RATE_HZ, **walking(_HOUR)[0])
    angle = partial(kneelab.knee_angle, clean())
    for name, work, ours, peer, theirs in (
        ("Cleaning an hour at 100 Hz", clean, spline, "`CubicSpline`", _cubic_spline),
        ("The knee angle of that hour", angle, lowpass, "`sosfiltfilt`", _sosfiltfilt),
        ("Simulating a walk", partial(walking, 1), compose, "SciPy's product", _product),
    ):
        ours_s = best_s(work, 9)
        with _instead_of(ours, theirs):
            yield _row(name, ours_s, f"with {peer}", best_s(work, 9))


def _angle_of_a_walk(_: int) -> int:
    leg = kneelab.make_leg(np.arange(6000) / _RATE_HZ, **walking(6000)[0])
    return len(kneelab.knee_angle(leg).time_s)


def workers(folder: Path) -> Iterator[Row]:
    """Each stage is a new process, so it starts its workers once."""
    _angle_of_a_walk(0)
    work = partial(parallel.spread, _angle_of_a_walk, range(2))
    with patch.dict(os.environ, {parallel.WORKERS: "2"}):
        ours_s = best_s(work, 1)
        with patch.object(parallel, "_CAN_FORK", False):
            yield _row("Two workers, a walk each", ours_s, "joblib's loky", best_s(work, 1))


def stages(folder: Path) -> Iterator[Row]:
    arrays, times_s = walking(6000)[0], []
    for name, words in {"ours": ("kneelab", "run"), "plain": ("dvc", "repro")}.items():
        (folder / name / "a").mkdir(parents=True)
        for s in ("thigh", "shank"):
            readings = arrays[f"{s}_acc_m_s2"], arrays[f"{s}_gyr_rad_s"]
            write_imu(folder / name / "a" / f"{s}.csv", np.arange(6000) / _RATE_HZ, *readings)
        command(folder, "kneelab", "init", name)
        times_s.append(command(folder / name, *words).time_s)
    yield _row("A study of one walk", times_s[0], "`dvc repro`, with no preloading", times_s[1])
