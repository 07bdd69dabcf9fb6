"""The public recordings: what their study costs, and how often the angle is upside down."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Row, command
from kneelab.angle.estimate import knee_angle, visit_angles
from kneelab.angle.params import Angle
from kneelab.angle.result import KneeAngle
from kneelab.datasets.download import fetch, manifest
from kneelab.datasets.study import write_study
from kneelab.errors import InputError
from kneelab.parallel import spread
from kneelab.quality import preprocess
from kneelab.quality.params import Preprocess
from kneelab.signals.series import Leg, Sensor
from kneelab.study.folder import Study
from kneelab.study.layout import Layout
from kneelab.study.visits import by_straps, check_together
from kneelab.validation import direction, scoreboard

_WAYS = ("With the visit", "With the task alone", "With neither")
_TARGETS_PERCENT = (99, 99, 90)
# A clinic records one or two jumps, and the only set of jumps is one long recording.
_EXCERPT_S, _EVERY_S, _FIRST_JUMP_S = 10.0, 3.0, 8.0
_HANDS = 16
_Evidence = dict[str, direction.Evidence]


def downloads() -> Path:
    folder = Layout(Path(__file__).parents[1], "public").downloads
    fetch(manifest(), folder)
    return folder


def study(folder: Path) -> Iterator[Row]:
    cold = command(folder, "kneelab", "run", "public", "--from", downloads(), "--verbose")
    slowest = sorted(cold.stage_s, key=lambda stage: -cold.stage_s[stage])[:3]
    yield Row(
        "The public study, from cold, with its files on disk",
        f"{cold.time_s:.0f} s",
        "",
        "",
        "about eight minutes, taken as 500 s at most",
        cold.time_s <= 500,
        f"Peak memory: {cold.peak_mb:,.0f} MB. The slowest stages: "
        + ", ".join(f"{stage} {cold.stage_s[stage]:.0f} s" for stage in slowest)
        + ".",
    )


def _outcome(angle: KneeAngle | None, evidence: direction.Evidence | None) -> str:
    if angle is None or evidence is None or not np.isfinite(angle.flexion_deg).any():
        return "none"
    match = direction.judge(angle, evidence).get("match", np.nan)
    if not match < 0:
        return "right" if match >= 0 else "none"
    return "warned" if any("direction" in said for said in angle.warnings) else "silent"


def _alone(pair: list[Sensor], task: str) -> list[KneeAngle | None]:
    with suppress(InputError):
        leg = preprocess.clean_leg(pair[0], pair[1], "recommended")
        return [knee_angle(leg, task=task), knee_angle(leg)]
    return [None, None]


def _pair(source: Study, trial: str) -> list[Sensor]:
    return [source.read(trial, segment) for segment in ("thigh", "shank")]


def _visit(source: Study, job: tuple[list[str], _Evidence]) -> list[dict[str, Any]]:
    trials, evidence = job
    tasks = source.trials["task"]
    legs: dict[str, Leg] = {}
    for trial, checked in check_together(source, trials):
        if not isinstance(checked, InputError):
            with suppress(InputError):
                legs[trial] = replace(
                    preprocess.recommended(checked, Preprocess()), task=tasks[trial]
                )
    angles = visit_angles(list(legs.values()), [None] * len(legs), Angle()) if legs else []
    together, rows = dict(zip(legs, angles, strict=True)), []
    for trial in trials:
        alone: list[KneeAngle | None] = [None, None]
        with suppress(InputError):
            alone = _alone(_pair(source, trial), tasks[trial])
        found = [_outcome(angle, evidence.get(trial)) for angle in (together.get(trial), *alone)]
        rows.append({"trial": trial, **dict(zip(_WAYS, found, strict=True))})
    return rows


def _excerpts(source: Study, evidence: _Evidence) -> Iterator[dict[str, Any]]:
    for trial in source.trials.query("task == 'jump'").index:
        pair, whole = _pair(source, trial), evidence[trial]
        for start_s in np.arange(_FIRST_JUMP_S, whole.bending.time_s[-1] - _EXCERPT_S, _EVERY_S):
            span_s = np.array([start_s, start_s + _EXCERPT_S])
            cut: list[Sensor] = [{n: s.near(span_s) for n, s in own.items()} for own in pair]
            part = whole._replace(bending=whole.bending.near(span_s))
            found = [_outcome(angle, part) for angle in _alone(cut, "jump")]
            yield {"trial": trial, "excerpt": True, **dict(zip(_WAYS[1:], found, strict=True))}


def _cells(legs: pd.DataFrame) -> list[str]:
    counts = (legs[way].value_counts() for way in _WAYS)
    return [
        f"{n.get('warned', 0) + n.get('silent', 0)} / {n.get('silent', 0)} / {n.get('none', 0)}"
        if len(n)
        else "–"
        for n in counts
    ]


def ways(folder: Path) -> Iterator[list[str]]:
    """The rows of a table, its heading first."""
    write_study(downloads(), folder / "study", folder / "truth")
    source = Study.open(folder / "study")
    worn = source.trials.loc[source.trials_with("thigh")]
    evidence = scoreboard.evidence(pd.DataFrame(), pd.read_csv(folder / "truth" / "bending.csv"))
    for trial in worn.index.intersection(source.trials_with("knee_reference")):
        knee = source.read(trial, "knee_reference")["knee_deg"]
        evidence[trial] = direction.Evidence(knee, "reference")
    jobs = [
        (own, {t: evidence[t] for t in own if t in evidence}) for own in by_straps(worn)["trials"]
    ]
    # Each worker takes a run of jobs, and the long visits come last, so deal them out.
    dealt = [job for first in range(_HANDS) for job in jobs[first::_HANDS]]
    rows = [row for own in spread(partial(_visit, source), dealt) for row in own]
    rows.sort(key=lambda row: worn.index.get_loc(row["trial"]))
    legs = pd.DataFrame([*rows, *_excerpts(source, evidence)]).join(worn, on="trial")
    faults = pd.read_csv(folder / "truth" / "faults.csv")
    legs["faulty"] = legs["trial"].isin(faults["trial"]).map({True: "yes", False: "no"})
    legs["task"] = (
        legs["task"].str.replace("_", " ").mask(legs["excerpt"].notna(), "jump, excerpts")
    )

    yield ["Set", "Task", "Known fault", "Legs", *_WAYS]
    ordered = legs.sort_values("faulty", kind="stable")
    for key, own in ordered.groupby(["cohort", "task", "faulty"], sort=False):
        # A task with no failure shows in the totals alone. The excerpts are in no total.
        if own["excerpt"].notna().any() or (own[list(_WAYS)] != "right").any(axis=None):
            yield [*key, str(len(own)), *_cells(own)]
    whole = legs[legs["excerpt"].isna()]
    for faulty, own in whole.groupby("faulty"):
        yield ["**All**", "", faulty, str(len(own)), *_cells(own)]
    right = [100 * (whole[way] == "right").sum() / (whole[way] != "none").sum() for way in _WAYS]
    shares = (
        f"{share:.1f}% (target {target}%{'' if share >= target else ', **missed**'})"
        for share, target in zip(right, _TARGETS_PERCENT, strict=True)
    )
    yield ["**Right way up**", "of the legs with an angle", "", "", *shares]
