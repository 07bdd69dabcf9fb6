"""A recording that fits in memory."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from kneelab.activity.days import Diary, cells
from kneelab.activity.postures import find_postures
from kneelab.activity.timeline import painted, timeline
from kneelab.activity.upright import find_upright
from kneelab.angle.poses import Pose
from kneelab.angle.recommended import Piece, joined, visit_pieces
from kneelab.following.result import Followed, Known
from kneelab.gait.recommended import in_one_table, measure_strides
from kneelab.gait.strides import stride_table
from kneelab.signals.series import Leg
from kneelab.walking.model import fit_pieces


def calibrated(
    legs: Sequence[Leg], known: Known, poses: list[Pose | None] | None = None
) -> list[Piece]:
    """The first leg's pieces. The others were recorded with the same straps."""
    tasks = [known.task, *[None] * (len(legs) - 1)]
    trials = [
        fit_pieces(replace(leg, task=task), known.height_m)
        for leg, task in zip(legs, tasks, strict=True)
    ]
    poses = poses or known.measured.poses(len(legs), known.is_held_apart)
    return visit_pieces(trials, tasks, poses, known.angle)[0]


def all_strides(tables: list[pd.DataFrame], known: Known) -> pd.DataFrame:
    """The table of strides, and then each one's cues."""
    strides = in_one_table(tables, known.gait)
    return stride_table(strides).join(strides.filter(like="cue_"))


def follow_whole(leg: Leg, pieces: list[Piece], known: Known) -> Followed:
    angle, ends_s = joined(pieces), (float(leg.time_s[0]), float(leg.time_s[-1]))
    models = [piece.reading.model for piece in pieces]
    strides = all_strides([measure_strides(model, angle, known.gait) for model in models], known)
    uprights = [find_upright(piece.calibration) for piece in pieces]
    spans = (
        find_postures(*own, known.task, known.activity)
        for own in zip(models, uprights, strict=True)
    )
    postures = painted(spans, *ends_s)
    activities = timeline(postures, strides, leg.untrusted)
    doubts = dict.fromkeys(said for upright in uprights for said in upright.warnings)
    return Followed(
        angle,
        strides,
        ends_s,
        float(leg.filled.sum() / leg.rate_hz),
        leg.untrusted,
        [*leg.warnings, *angle.warnings, *doubts],
        leg,
        pieces,
        Diary(activities, strides, cells(angle), leg.started_s, known.activity),
        postures,
    )
