"""The trials that share one pair of straps, and so one calibration."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from kneelab.angle.poses import Pose, measured_pose
from kneelab.errors import InputError
from kneelab.quality.checks import Checked, check, usual_rests
from kneelab.quality.params import Preprocess
from kneelab.quality.preprocess import CLEANERS
from kneelab.signals.series import Sensor
from kneelab.study.folder import Study

POSE_COLUMNS = ("standing_flexion_deg", "held_flexion_deg", "held_at_s", "task")
_SAME_STRAPS = ["participant", "visit", "side", "placement"]


def by_straps(trials: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """A row for each visit and leg, by the name of its first trial. It lists its trials, and `columns`."""
    keys = [key for key in _SAME_STRAPS if key in trials]
    groups = trials.rename_axis("trial").reset_index().groupby(keys, sort=False, dropna=False)
    lists = {"trials": ("trial", list)} | {name: (name, list) for name in columns}
    return groups.agg(leg=("trial", "first"), **lists).reset_index().set_index("leg")


def poses_of(visit: Mapping[Any, Any]) -> list[Pose | None]:
    """What was measured in each trial, from a row of `by_straps(trials, *POSE_COLUMNS)`."""
    return [
        measured_pose(*told) for told in zip(*map(visit.__getitem__, POSE_COLUMNS), strict=True)
    ]


def check_together(study: Study, trials: list[str]) -> Iterator[tuple[str, Checked | InputError]]:
    """Each trial's checked sensors, or why it is refused. Any still moment gives them all their offsets."""
    pairs: dict[str, tuple[Sensor, Sensor]] = {}
    for trial in trials:
        try:
            pairs[trial] = study.read(trial, "thigh"), study.read(trial, "shank")
        except InputError as error:
            yield trial, error
    rests = usual_rests(pairs.values()) if len(pairs) > 1 else None
    for trial, pair in pairs.items():
        try:
            yield trial, check(*pair, rests)
        except InputError as error:
            yield trial, error


def first_usable(study: Study, params: Preprocess) -> tuple[str, Checked] | tuple[None, None]:
    """The first trial that passes the checks by itself and that both methods can clean."""
    for trial in study.trials_with("thigh", "shank"):
        with suppress(InputError):
            checked = check(study.read(trial, "thigh"), study.read(trial, "shank"), None)
            for clean in CLEANERS.values():
                clean(checked, params)
            return trial, checked
    return None, None
