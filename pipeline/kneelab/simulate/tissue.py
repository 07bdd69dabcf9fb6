"""A knee's tissue as many cells side by side. It shares neither code nor a formula with the fits."""

from typing import NamedTuple

import numpy as np
from scipy.stats import norm

from kneelab.signals.series import Array

_KINDS = 41


class Cells(NamedTuple):
    """Fluid between the cells, beside cells of many sizes. Each is a resistor behind a capacitor."""

    r_extracellular_ohm: float
    r_intracellular_ohm: float  # of all the cells together
    corner_hz: float  # of the middle cell: its membrane's impedance is then as large as its fluid's
    spread: float = 0.0  # the standard deviation of the logarithm of the cells' corners

    def ohms(self, frequency_hz: Array) -> Array:
        corners_hz = self.corner_hz * np.exp(
            self.spread * norm.ppf((np.arange(_KINDS) + 0.5) / _KINDS)
        )
        cells_ohm = (
            _KINDS * self.r_intracellular_ohm * (1 - 1j * np.outer(1 / frequency_hz, corners_hz))
        )
        return 1 / (1 / self.r_extracellular_ohm + np.sum(1 / cells_ohm, axis=1))
