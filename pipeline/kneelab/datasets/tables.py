"""The plain tables into which every public set is adapted."""

from pathlib import Path

import numpy as np

from kneelab.signals.series import Array

_IMU = [*(f"acc_{axis}_m_s2" for axis in "xyz"), *(f"gyr_{axis}_rad_s" for axis in "xyz")]


def write_table(path: Path, time_s: Array, values: Array, *names: str) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        header = ",".join(["time_s", *names])
        np.savetxt(file, np.column_stack([time_s, values]), "%.7g", ",", header=header, comments="")


def write_imu(path: Path, time_s: Array, acc_m_s2: Array, gyr_rad_s: Array) -> None:
    write_table(path, time_s, np.hstack([acc_m_s2, gyr_rad_s]), *_IMU)
