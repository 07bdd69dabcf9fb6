"""From an impedance analyser's sweeps to one mean curve (Teague 2020, section III-C).

Sweeps travel as a table of complex ohms, with a row for each frequency and a column for each sweep.
"""

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.physiology.params import Impedance

_FULL_SCALE_COUNTS = 2**15 - 1
_FEWEST_POINTS = 6
_COMPLETE_SHARE = 0.9
# A sweep is odd if it strays this many times further from the others than is usual among them.
_ODD = 4.0


def _complex(table: pd.DataFrame, real: str, imaginary: str) -> pd.Series:
    return table[real] + 1j * table[imaginary]


def calibrate(loads: pd.DataFrame) -> pd.DataFrame:
    """At each frequency, counts = gain × ohms + offset, fitted to the known loads."""
    rows = {}
    for frequency_hz, own in loads.dropna().groupby("frequency_hz"):
        known_ohm = _complex(own, "resistance_ohm", "reactance_ohm")
        if known_ohm.nunique() < 2:
            raise InputError(f"two different known loads are needed at {frequency_hz:g} Hz.")
        rows[frequency_hz] = np.polyfit(
            known_ohm, _complex(own, "real_counts", "imaginary_counts"), 1
        )
    return pd.DataFrame.from_dict(rows, "index", columns=["gain", "offset"])


def to_ohms(
    table: pd.DataFrame, calibration: pd.DataFrame | None, params: Impedance
) -> pd.DataFrame:
    """Within the band, with tissue's reactance negative whichever sign the device gave it."""
    table = table[table["frequency_hz"].between(params.low_hz, params.high_hz)]
    if table["frequency_hz"].nunique() < _FEWEST_POINTS:
        raise InputError(
            f"fewer than {_FEWEST_POINTS} frequencies lie between {params.low_hz:g} and "
            f"{params.high_hz:g} Hz. Are they in hertz?"
        )
    if "resistance_ohm" in table:
        ohms = _complex(table, "resistance_ohm", "reactance_ohm")
    elif calibration is None:
        raise InputError("these are raw counts, and no known loads were given to calibrate them.")
    elif not table["frequency_hz"].isin(calibration.index).all():
        raise InputError("the known loads were measured at other frequencies than these sweeps.")
    else:
        gain, offset = calibration.loc[table["frequency_hz"]].to_numpy().T
        ohms = (_complex(table, "real_counts", "imaginary_counts") - offset) / gain
        ohms[table[["real_counts", "imaginary_counts"]].abs().max(axis=1) >= _FULL_SCALE_COUNTS] = (
            np.nan
        )
    # As objects, because pandas cannot fill the holes that a short sweep leaves among complex numbers.
    table = table.assign(ohms=ohms.astype(object))
    wide = table.pivot(index="frequency_hz", columns="sweep", values="ohms")
    values = wide.to_numpy(complex)
    capacitive = np.nansum(values.imag, axis=0) <= 0
    return pd.DataFrame(np.where(capacitive, values, values.conj()), wide.index, wide.columns)


def ensemble_mean(sweeps: pd.DataFrame) -> pd.Series:
    return sweeps.mean(axis=1).dropna()


def furthest_ohm(sweeps: pd.DataFrame) -> float:
    """The paper's check: how far any point of any sweep lies from the ensemble mean."""
    return float(sweeps.sub(ensemble_mean(sweeps), axis=0).abs().max().max())


def faults(sweeps: pd.DataFrame, params: Impedance) -> dict[float, str]:
    """The reason against each bad sweep. It takes three sweeps to tell that one is unlike the rest."""
    found = {}
    for sweep, ohms in sweeps.items():
        if ohms.notna().mean() < _COMPLETE_SHARE:
            found[sweep] = "it is incomplete, or beyond the analyser's range"
        elif (ohms.dropna().to_numpy().real <= 0).any():
            found[sweep] = "its resistance is not positive"
    rest = sweeps.drop(columns=list(found)).dropna()
    if rest.shape[1] > 2:
        values = rest.to_numpy()
        middle = np.median(values.real, axis=1) + 1j * np.median(values.imag, axis=1)
        away_ohm = rest.sub(middle, axis=0).abs()
        for what, size_ohm in (("part of it", away_ohm.max()), ("all of it", away_ohm.median())):
            odd = size_ohm[size_ohm > max(params.tolerance_ohm, _ODD * size_ohm.median())]
            found |= {n: f"{what} lies {ohm:.1f} Ω from the other sweeps" for n, ohm in odd.items()}
    return found


def sound_mean(sweeps: pd.DataFrame, rejected: dict[float, str]) -> pd.Series:
    if len(rejected) == sweeps.shape[1]:
        raise InputError(f"no sweep can be used. Of the first, {next(iter(rejected.values()))}.")
    return ensemble_mean(sweeps.drop(columns=list(rejected)))
