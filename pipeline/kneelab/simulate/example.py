"""One short walk as plain files, for a first try of `kneelab analyze`."""

from pathlib import Path
from typing import Any

import numpy as np

from kneelab.errors import InputError
from kneelab.formats.plain import write_imu
from kneelab.signals.clock import interpolate
from kneelab.simulate.imu import record, strap_on
from kneelab.simulate.params import Sensors
from kneelab.simulate.people import Person
from kneelab.simulate.walking import walk

_WALK_M = 12.0


def write_walk(folder: Path) -> tuple[dict[str, Any], float]:
    """Each sensor's file, and the walker's height."""
    files = {segment: folder / f"simulated_{segment}.csv" for segment in ("thigh", "shank")}
    if folder.exists() and any(folder.iterdir()) and not files["thigh"].exists():
        raise InputError(f"{folder} is not empty. The example needs a folder of its own.")
    folder.mkdir(parents=True, exist_ok=True)
    rng, person, sensors = (
        np.random.default_rng(0),
        Person(),
        Sensors(lost_share=0.0),
    )
    motion = walk(person, _WALK_M, rng, standing_s=1.5).motion
    for segment, path in files.items():
        acc, gyr = record(motion, strap_on(segment, sensors, rng), sensors, rng).values()
        write_imu(path, acc.time_s, acc.values, interpolate(gyr, acc.time_s))
    return files, person.height_m
