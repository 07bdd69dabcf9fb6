"""Tissue as a circuit: fluid outside the cells, beside fluid inside them and their membranes."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import leastsq

from kneelab.errors import InputError
from kneelab.signals.series import Array

_FIRST_EXPONENT = 0.75
_MOST_MISFIT = 0.1
_MOST_LOG_ERROR = 1.0


class Tissue(NamedTuple):
    r_extracellular_ohm: float
    r_intracellular_ohm: float
    corner_hz: float  # where the membranes' impedance is as large as the two resistances together
    exponent: float = 1.0  # 1 is Fricke and Morse's ideal capacitor

    def ohms(self, frequency_hz: Array) -> Array:
        outside, inside = self.r_extracellular_ohm, self.r_intracellular_ohm
        membranes = (outside + inside) * (1j * frequency_hz / self.corner_hz) ** -self.exponent
        return 1 / (1 / outside + 1 / (inside + membranes))


def _tissue(x: Array) -> Tissue:
    return Tissue(*np.exp(np.clip(x[:3], -40, 40)), *np.clip(x[3:], -3, 3))


def fit(curve: pd.Series, method: str) -> dict[str, float]:
    """Least squares on resistance and reactance alike: Fricke-Morse as published, or else Cole.

    The standard errors come from the misfit. They leave out the calibration and the electrodes.
    """
    frequency_hz, ohms = curve.index.to_numpy(float), curve.to_numpy(complex)

    def misfit_ohm(x: Array) -> Array:
        return (_tissue(x).ohms(frequency_hz) - ohms).view(float)

    highest_ohm = np.abs(ohms).max()
    first = np.log([highest_ohm, 1.5 * highest_ohm, frequency_hz[ohms.imag.argmin()]])
    first = first if method == "published" else np.append(first, _FIRST_EXPONENT)
    x, inverse, info, _, _ = leastsq(misfit_ohm, first, full_output=True, ftol=1e-10)
    variance = np.sum(info["fvec"] ** 2) / (2 * len(ohms) - len(x))
    errors = np.sqrt(variance * np.abs(np.diag(inverse))) if inverse is not None else x * np.inf
    tissue = _tissue(x)
    if not (
        variance**0.5 < _MOST_MISFIT * highest_ohm
        and np.abs(errors[:2]).max() < _MOST_LOG_ERROR
        and 0.2 < tissue.exponent < 1.3
        and tissue.r_intracellular_ohm < 1000 * highest_ohm
    ):
        raise InputError("the curve is not the arc that tissue draws, so it gives no resistances.")
    return {
        **{name: float(value) for name, value in tissue._asdict().items()},
        "r_extracellular_se_ohm": float(tissue[0] * errors[0]),
        "r_intracellular_se_ohm": float(tissue[1] * errors[1]),
        "misfit_ohm": float(variance**0.5),
    }
