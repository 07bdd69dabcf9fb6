"""A study's daily recordings and up-and-go tests."""

from contextlib import AbstractContextManager
from pathlib import Path
from types import SimpleNamespace

import pandas as pd

from kneelab.activity.up_and_go import UpAndGo, find_up_and_go
from kneelab.angle.poses import Measured
from kneelab.errors import InputError
from kneelab.following.files import following
from kneelab.following.result import Followed, Known
from kneelab.following.whole import calibrated
from kneelab.params import check_height
from kneelab.quality.findings import SEGMENTS
from kneelab.signals.series import Leg
from kneelab.study.folder import Study


def follow_day(
    study: Study, trial: str, scratch: Path, params: SimpleNamespace | None = None
) -> AbstractContextManager[Followed]:
    """`params` has sections of params.yaml. A long recording waits on disk in `scratch`."""
    for sensor in (sensor for sensor in SEGMENTS if (trial, sensor) not in study.files):
        raise InputError(f"recordings.csv lists no {sensor} file for it. Add a row for it.")
    row = study.trials.loc[trial]
    told = Measured(*(None if pd.isna(row[name]) else row[name] for name in Measured._fields))
    if told.held_flexion_deg is not None:
        told = told._replace(standing_flexion_deg=None)
    known = Known(check_height(row["height_m"]), told, "daily", **vars(params or SimpleNamespace()))
    files = [study.files[trial, sensor] for sensor in SEGMENTS]
    return following(files, study.hints(trial, "thigh"), known, scratch, study.folder)


def time_up_and_go(leg: Leg, strides: pd.DataFrame) -> UpAndGo:
    return find_up_and_go(calibrated([leg], Known(task="timed_up_and_go")), strides)
