"""broad: one 9-axis IMU moved by hand, with its optical orientation."""

from pathlib import Path

import numpy as np
from scipy.io import loadmat

from kneelab.formats.plain import QUATERNION, write_imu
from kneelab.study.writer import StudyWriter


def adapt(source: Path, study: StudyWriter) -> None:
    for path in sorted((source / "broad").glob("*.mat")):
        study.made_from(path)
        trial = loadmat(path, squeeze_me=True)
        others = {
            **{f"mag_{axis}_ut": trial["imu_mag"][:, n] for n, axis in enumerate("xyz")},
            **dict(zip(QUATERNION, trial["opt_quat"].T, strict=True)),
            "moving": trial["movement"],
        }
        time_s = np.arange(len(trial["movement"])) / trial["sampling_rate"]
        name = " ".join(path.stem.split("_")[1:-1])
        write_imu(
            study.add_to_bench(name, "orientation"),
            time_s,
            trial["imu_acc"],
            trial["imu_gyr"],
            **others,
        )
