"""How fast the knee turns."""

import numpy as np

from kneelab.measures.params import Measures
from kneelab.signals.filters import derivative, lowpass
from kneelab.signals.series import Array
from kneelab.signals.timing import even_rate_hz


def bridged(values: Array) -> Array:
    """With a straight line across each gap, which would otherwise spread through a filter."""
    is_known = np.isfinite(values)
    if is_known.all() or not is_known.any():
        return values
    values = values.copy()
    gaps, known = np.flatnonzero(~is_known), np.flatnonzero(is_known)
    values[gaps] = np.interp(gaps, known, values[known])
    return values


def velocity_deg_s(time_s: Array, flexion_deg: Array, params: Measures) -> Array:
    """Positive in bending, and bridged over gaps. Unfiltered, a peak would be mostly impact."""
    rate = even_rate_hz(time_s)
    return derivative(lowpass(bridged(flexion_deg), rate, params.velocity_cutoff_hz), rate)
