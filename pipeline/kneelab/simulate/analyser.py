"""An impedance analyser, whose gain and phase change with frequency."""

from pathlib import Path

import numpy as np
import pandas as pd

from kneelab.signals.series import Array
from kneelab.simulate.tissue import Cells

FREQUENCY_HZ = 5000.0 + 371.0 * np.arange(256)
SWEEP_S = 46.17
_NOISE_OHM = 0.12


def _counts(
    ohms: Array, rng: np.random.Generator, noise_ohm: float = _NOISE_OHM
) -> dict[str, Array]:
    gain = 120 * np.exp(-2j * np.pi * FREQUENCY_HZ * 1.5e-6) / (1 + 1j * FREQUENCY_HZ / 250e3)
    counts = gain * (ohms + rng.normal(0, noise_ohm, 2 * len(gain)).view(complex)) + (140 - 90j)
    parts = np.clip(np.round([counts.real, counts.imag]), -(2**15), 2**15 - 1).astype(int)
    return {"frequency_hz": FREQUENCY_HZ, "real_counts": parts[0], "imaginary_counts": parts[1]}


def write_sweeps(
    path: Path, tissue: Cells, count: int, rng: np.random.Generator, fault: str = ""
) -> None:
    """A fault spoils the last sweep: the leg moves during it, or an electrode lifts."""
    sweeps = [tissue.ohms(FREQUENCY_HZ) * rng.normal(1, 0.002) for _ in range(count)]
    if fault == "movement":
        sweeps[-1][90:150] += 5 * np.hanning(60)
    if fault == "electrode":
        sweeps[-1] *= 20
    tables = [
        pd.DataFrame({"sweep": n + 1, "time_s": round(n * SWEEP_S, 2), **_counts(ohms, rng)})
        for n, ohms in enumerate(sweeps)
    ]
    pd.concat(tables).to_csv(path, index=False, lineterminator="\n")


def write_known_loads(path: Path, rng: np.random.Generator) -> None:
    """Two resistors and one tissue-like circuit, each averaged over many sweeps."""
    loads = [
        np.full(256, 20 + 0j),
        np.full(256, 150 + 0j),
        Cells(80, 120, 65e3).ohms(FREQUENCY_HZ),
    ]
    tables = [
        pd.DataFrame(
            {
                **_counts(ohms, rng, _NOISE_OHM / 5),
                "resistance_ohm": ohms.real,
                "reactance_ohm": ohms.imag,
            }
        )
        for ohms in loads
    ]
    pd.concat(tables).to_csv(path, index=False, float_format="%.7g", lineterminator="\n")
