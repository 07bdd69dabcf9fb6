"""The joint axes of Faisal's eq. 3, by the method that the paper cites."""

import numpy as np
from numba import njit
from scipy.optimize import least_squares

from kneelab.signals.series import Array, Leg, packed, unit

_MOST_SAMPLES = 3000
_THIGH_LEADS_S = 0.12


@njit(cache=True)
def _across(gyr: Array, axis: Array) -> Array:
    """|ω × j| for each sample."""
    (a, b, c), speeds = axis, np.empty(len(gyr))
    for n in range(len(gyr)):
        x, y, z = gyr[n, 0], gyr[n, 1], gyr[n, 2]
        speeds[n] = np.sqrt((y * c - z * b) ** 2 + (z * a - x * c) ** 2 + (x * b - y * a) ** 2)
    return speeds


def hinge_axes(leg: Leg) -> tuple[Array, Array]:
    """Apart from the hinge's own rotation, thigh and shank turn equally fast (Seel et al. 2014).

    That leaves the signs open. The paper knew them from its mounting. We take them from walking,
    in which the shank swings forwards faster than back, and the thigh does so just before it.
    """
    whole = leg.thigh.gyr_rad_s, leg.shank.gyr_rad_s
    gyros = [packed(gyr[:: len(gyr) // _MOST_SAMPLES + 1]) for gyr in whole]

    def mismatch(axes: Array) -> Array:
        axes = axes.reshape(2, 3)
        thigh, shank = map(_across, gyros, unit(axes))
        # Lengths change no speed. Left free, they let rounding errors steer the fit.
        return np.append(thigh - shank, np.linalg.norm(axes, axis=1) - 1)

    start = np.concatenate([np.linalg.eigh(gyr.T @ gyr)[1][:, -1] for gyr in gyros])
    thigh, shank = unit(least_squares(mismatch, start, ftol=1e-6).x.reshape(2, 3))
    if np.sum((whole[1] @ shank) ** 3) < 0:
        shank = -shank
    lead = round(_THIGH_LEADS_S * leg.rate_hz)
    together = (whole[0][:-lead] @ thigh) @ (whole[1][lead:] @ shank)
    return thigh if together >= 0 else -thigh, shank
