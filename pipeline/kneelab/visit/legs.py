"""A leg from a visit's files, or from arrays."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from kneelab.errors import InputError, naming
from kneelab.formats.detect import read_sensor
from kneelab.formats.streams import stream
from kneelab.motion.preprocess import clean_leg
from kneelab.params import Overrides, check_method
from kneelab.signals.series import Leg

Files = str | Path | Sequence[str | Path]
_QUANTITIES = ("acc_m_s2", "gyr_rad_s")


def as_list(files: Files) -> list[str | Path]:
    return [files] if isinstance(files, str | Path) else list(files)


def read_leg(
    thigh: Files, shank: Files, *, method: str = "recommended", params: Overrides = None
) -> Leg:
    """Read each sensor's file, or files, and put both on one clock.

    `params` changes entries of the `preprocess` section of params.yaml.
    """
    check_method(method)
    files = as_list(thigh), as_list(shank)
    if not all(files):
        raise InputError("a file is needed for the thigh and one for the shank.")
    above, below = (read_sensor(own, _QUANTITIES) for own in files)
    with naming(", ".join(str(file) for own in files for file in own)):
        return clean_leg(above, below, method, params)


def make_leg(
    time_s: ArrayLike,
    *,
    thigh_acc_m_s2: ArrayLike,
    thigh_gyr_rad_s: ArrayLike,
    shank_acc_m_s2: ArrayLike,
    shank_gyr_rad_s: ArrayLike,
    method: str = "recommended",
    params: Overrides = None,
) -> Leg:
    """Like `read_leg`, for arrays of shape (samples, 3) that share `time_s`. NaN is a lost sample."""
    stamps_s = pd.Series(np.asarray(time_s, dtype=float))
    streams = []
    for values in (thigh_acc_m_s2, thigh_gyr_rad_s, shank_acc_m_s2, shank_gyr_rad_s):
        if np.shape(values) != (len(stamps_s), 3):
            raise InputError(
                f"each array needs the shape {len(stamps_s), 3}, not {np.shape(values)}."
            )
        streams.append(stream(stamps_s, pd.DataFrame(np.asarray(values, dtype=float))))
    thigh, shank = (dict(zip(_QUANTITIES, own, strict=True)) for own in (streams[:2], streams[2:]))
    return clean_leg(thigh, shank, method, params)
