"""Each method beside a peer that does the same job, on simulated input."""

import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import ahrs
import dfjimu
import numpy as np
import soundfile
from scipy import signal
from scipy.spatial.transform import Rotation
from threadpoolctl import threadpool_limits

import kneelab
from benchmarks.measure import Row, best_s, command
from kneelab.formats.sound import read_audio
from kneelab.parallel import WORKERS
from kneelab.physiology.clicks import find_clicks
from kneelab.physiology.params import Sounds
from kneelab.signals.series import Array
from kneelab.simulate.imu import angular_rate, ideal_imu, strap_on
from kneelab.simulate.leg import RATE_HZ
from kneelab.simulate.params import Sensors
from kneelab.simulate.people import Person
from kneelab.simulate.sounds import hear
from kneelab.simulate.walking import walk
from kneelab.tracking.marg import marg

_RATE_HZ, _HOUR = 100.0, 360_000
_SOUND_HZ = 46_875
_SEGMENTS = ("thigh", "shank")


def walking(samples: int) -> tuple[dict[str, Any], Array]:
    """One walk of 200 m, from rest to rest, again and again. Also its true flexion."""
    rng = np.random.default_rng(1)
    motion, every = walk(Person(), 200.0, rng).motion, round(RATE_HZ / _RATE_HZ)
    arrays = {}
    for segment in _SEGMENTS:
        imu = ideal_imu(motion, strap_on(segment, Sensors(), rng), Sensors().wobble_deg)
        acc, gyr = (np.resize(v[::every], (samples, 3)) for v in (imu.acc_m_s2, imu.gyr_rad_s))
        arrays[f"{segment}_acc_m_s2"] = rng.normal(acc, 0.03)
        arrays[f"{segment}_gyr_rad_s"] = rng.normal(gyr + 0.01, 0.003)
    return arrays, np.resize(motion.flexion_deg[::every], samples)


def mekf(arrays: dict[str, Any]) -> tuple[Array, Array]:
    """Like kneelab, it is given no lever arms. The walk starts at rest, which gives it the bias."""
    gyr1, gyr2, acc1, acc2 = (
        arrays[f"{s}_{k}"] for k in ("gyr_rad_s", "acc_m_s2") for s in _SEGMENTS
    )
    return dfjimu.mekf_acc(
        gyr1, gyr2, acc1, acc2, Fs=_RATE_HZ, q_init=np.array([1.0, 0, 0, 0]), gyr_bias=True
    )


def _hinge_error_deg(thigh: Array, shank: Array, true_deg: Array) -> float:
    """The peer gives orientations only, so the truth lends it the best axis and zero."""
    above, below = (Rotation.from_quat(q, scalar_first=True) for q in (thigh, shank))
    relative = above.inv() * below
    turns = np.c_[(relative.mean().inv() * relative).as_rotvec(degrees=True), np.ones(len(thigh))]
    axis = np.linalg.lstsq(turns, true_deg)[0][:3]
    return float(np.std(turns[:, :3] @ axis / np.linalg.norm(axis) - true_deg))


def angle(folder: Path) -> Iterator[Row]:
    arrays, true_deg = walking(_HOUR)
    leg = kneelab.make_leg(np.arange(_HOUR) / _RATE_HZ, **arrays)
    ours_s, peer_s = best_s(partial(kneelab.knee_angle, leg), 5), best_s(partial(mekf, arrays), 5)
    with patch.dict(os.environ, {WORKERS: "1"}), threadpool_limits(1):
        alone_s = best_s(partial(kneelab.knee_angle, leg), 5)
    found = kneelab.knee_angle(leg, params={"soft_tissue_share": 0})  # The simulated leg has none.
    ours_deg = np.std(
        found.flexion_deg - np.interp(found.time_s, np.arange(_HOUR) / _RATE_HZ, true_deg)
    )
    peer_deg = _hinge_error_deg(*mekf(arrays), true_deg)
    yield Row(
        "Recommended knee angle, one hour at 100 Hz",
        f"{ours_s:.2f} s",
        f"`dfjimu.mekf_acc`: {peer_s:.2f} s",
        f"{peer_s / ours_s:.2f}× as fast",
        "2× as fast",
        peer_s >= 2 * ours_s,
        f"On one core, like the peer: {alone_s:.2f} s. "
        f"RMSE without the offset: {ours_deg:.1f}°, and the peer's {peer_deg:.1f}° with its axis taken from the truth.",
    )


def orientation(folder: Path) -> Iterator[Row]:
    rng, time_s = np.random.default_rng(2), np.arange(12_000) / _RATE_HZ
    true = Rotation.from_rotvec(np.sin(time_s[:, None] * [0.5, 0.8, 0.3]))
    gyr = rng.normal(angular_rate(true, _RATE_HZ), 0.003)
    acc, mag = (
        rng.normal(true.apply(v, inverse=True), sd)
        for v, sd in (([0, 0, 9.81], 0.03), ([22, 0, -43], 0.3))
    )
    start, beta_rad_s = np.array([1.0, 0, 0, 0]), 0.041

    def peer() -> Array:
        return ahrs.filters.Madgwick(
            gyr=gyr, acc=acc, mag=mag, frequency=_RATE_HZ, gain=beta_rad_s, q0=start
        ).Q

    ours = partial(marg, gyr, acc, mag, _RATE_HZ, beta_rad_s, start)
    ours_s, peer_s = best_s(ours), best_s(peer)
    ours_deg, peer_deg = (
        np.degrees(np.mean((Rotation.from_quat(q, scalar_first=True) * true.inv()).magnitude()))
        for q in (ours(), peer())
    )
    yield Row(
        "MARG filter, two minutes at 100 Hz",
        f"{1000 * ours_s:.1f} ms",
        f"`ahrs` Madgwick: {1000 * peer_s:,.0f} ms",
        f"{peer_s / ours_s:,.0f}× as fast",
        "100× as fast",
        peer_s >= 100 * ours_s,
        f"Mean error: {ours_deg:.2f}°, and the peer's {peer_deg:.2f}°.",
    )


def sounds(folder: Path) -> Iterator[Row]:
    file, minute = folder / "hour.wav", hear(60.0, np.arange(1.0, 59, 2), np.random.default_rng(3))
    with soundfile.SoundFile(file, "w", _SOUND_HZ, minute.shape[1], "PCM_16") as sound:
        for _ in range(60):
            sound.write(minute)
    sections = signal.butter(4, [1000, 10_000], "bandpass", fs=_SOUND_HZ, output="sos")

    def peer() -> None:
        state = np.zeros((len(sections), 2, minute.shape[1]))
        for block in soundfile.blocks(file, 20 * _SOUND_HZ):
            state = signal.sosfilt(sections, block, axis=0, zi=state)[1]

    ours_s, peer_s = best_s(lambda: find_clicks(read_audio(file), Sounds()), 1), best_s(peer, 1)
    whole = command(
        folder,
        sys.executable,
        "-m",
        "kneelab",
        "analyze",
        "--audio",
        file,
        "--out",
        "out",
        every_s=0.05,
    )
    yield Row(
        "Joint sounds, four channels, one hour",
        f"{ours_s:.1f} s",
        f"reading and one `sosfilt`: {peer_s:.1f} s",
        f"{ours_s / peer_s:.1f}× the time",
        "3× at most, under 500 MB",
        ours_s <= 3 * peer_s and whole.peak_mb < 500,
        f"Peak memory of `kneelab analyze --audio`: {whole.peak_mb:.0f} MB.",
    )
