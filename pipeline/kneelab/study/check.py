"""Everything that is wrong with a study, at once."""

from dataclasses import replace
from pathlib import Path

from kneelab.angle.estimate import visit_angles
from kneelab.angle.params import Angle
from kneelab.angle.poses import measured_pose
from kneelab.angle.result import KneeAngle
from kneelab.errors import InputError
from kneelab.gait.estimate import find_strides
from kneelab.progress import Progress
from kneelab.quality import preprocess
from kneelab.quality.params import Preprocess
from kneelab.quality.reference import doubts
from kneelab.signals.series import Stream
from kneelab.study.days import follow_day
from kneelab.study.design import Design
from kneelab.study.folder import Study
from kneelab.study.inventory import measure
from kneelab.study.visits import POSE_COLUMNS, by_straps, check_together

_REMEDY = "Correct the file or its row, or delete the row to leave it out."


def _of_reference(study: Study, trial: str, angle: KneeAngle) -> list[str]:
    try:
        knee = study.read(trial, "knee_reference")["knee_deg"]
    except InputError:  # It has none, or one that is listed as a problem already.
        return []
    return doubts(Stream(angle.time_s, angle.flexion_deg), knee)


def _legs(study: Study, trials: list[str]) -> dict[str, list[str] | InputError]:
    """What a run would say of each trial of one visit and leg, or why it would refuse it."""
    legs, poses, said = {}, [], dict[str, list[str] | InputError]()
    for trial, checked in check_together(study, trials):
        try:
            if isinstance(checked, InputError):
                raise checked
            leg = preprocess.recommended(checked, Preprocess())
            poses.append(measured_pose(*study.trials.loc[trial, list(POSE_COLUMNS)]))
            legs[trial] = replace(leg, task=study.trials.at[trial, "task"])
        except InputError as error:
            said[trial] = error
    angles = visit_angles([*legs.values()], poses, Angle())
    for (trial, leg), angle in zip(legs.items(), angles, strict=True):
        is_idle = leg.task == "walk" and find_strides(leg, angle).empty
        idle = ["No walking was found. Check its task."] * is_idle
        said[trial] = [*leg.warnings, *angle.warnings, *idle, *_of_reference(study, trial, angle)]
    return said


def _of_day(study: Study, trial: str) -> list[str] | InputError:
    try:
        with follow_day(study, trial, study.folder) as followed:
            return followed.warnings
    except InputError as error:
        return error


def check(folder: Path, progress: Progress | None = None) -> tuple[list[str], list[str]]:
    """Problems, which stop a run or exclude a recording, and notes of what a run would correct."""
    study, problems = Study.survey(folder)
    design = Design(study)
    problems, notes = problems + design.problems, design.notes
    sheet = study.sheets.get("recordings", Path("recordings.csv")).name
    if study.recordings.empty and study.features.empty and not problems:
        problems.append(f"{sheet}: it lists no file. `kneelab init` drafts it.")
    places, progress = {}, progress or Progress()
    progress.begin("Reading", len(study.trials))
    for trial, rows in study.recordings.groupby("trial", sort=False):
        unread = set()
        progress.done += 1
        for sensor, own in rows.groupby("sensor", sort=False):
            try:
                measure(study, trial, sensor)
            except InputError as error:
                unread.add(sensor)
                problems.append(f"{sheet}: line {own.index[0]}: {error} {_REMEDY}")
        imus = rows[rows["sensor"].isin(["thigh", "shank"])]
        if len(imus) and not unread & {"thigh", "shank"}:
            places[trial] = f"{sheet}: line {imus.index[0]}: {', '.join(imus['file'].unique())}"
    visits = by_straps(study.trials.loc[[t for t in places if t not in study.in_blocks]])["trials"]
    said: dict[str, list[str] | InputError] = {}
    progress.begin("Checking", len(places))
    for trials in visits:
        said |= _legs(study, trials)
        progress.done = len(said)
    for trial in study.in_blocks.intersection(places):
        said[trial] = _of_day(study, trial)
        progress.done = len(said)
    for trial, place in places.items():
        if isinstance(own := said[trial], InputError):
            problems.append(f"{place}: {own}")
        else:
            notes += [f"{place}: {note}" for note in own]
    problems += [
        f"bench.csv: line {line}: {file} does not exist. {_REMEDY}"
        for line, file in study.bench["file"].items()
        if not (folder / file).is_file()
    ]
    recorded = {*study.recordings["participant"], *study.features["participant"]}
    notes += [
        f"{name} has no recording." for name in study.participants.index if name not in recorded
    ]
    return problems, notes
