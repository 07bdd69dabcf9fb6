"""A visit's knee angle, strides and screening score."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kneelab.angle.estimate import knee_angle
from kneelab.angle.result import KneeAngle
from kneelab.angle.tasks import ON_THE_SPOT
from kneelab.figures.visit import whole_and_close
from kneelab.following.files import following, is_large
from kneelab.following.result import Followed, Known
from kneelab.following.whole import calibrated, follow_whole
from kneelab.formats.streams import Hints
from kneelab.gait import screen
from kneelab.gait.estimate import find_strides, summarize_gait
from kneelab.gait.strides import COLUMNS
from kneelab.progress import Progress
from kneelab.quality.checks import check, usual_rests
from kneelab.quality.params import Preprocess
from kneelab.quality.preprocess import CLEANERS
from kneelab.signals.series import Leg, Sensor
from kneelab.stats.intervals import median_interval
from kneelab.stats.params import Statistics
from kneelab.tracking.params import Orientation
from kneelab.visit import activities, measures
from kneelab.visit import angle as about_angle
from kneelab.visit.findings import Findings, Tables
from kneelab.visit.legs import PairOfFiles, as_list, naming_pair, read_pair
from kneelab.visit.norm import add_norm
from kneelab.visit.reference import compare

_TYPICAL = ["stride_time_s", "stride_length_m", "gait_speed_m_s", "cadence_steps_min"]
_TYPICAL += ["stance_percent", "clearance_mm", "knee_peak_deg", "knee_range_deg"]
_SCREEN = (
    "Screening score, from −1 to 1. It rises with stiffness, but also with speed, "
    "so many healthy walkers score high. It is no diagnosis"
)
_FEW_STRIDES, _MOST_LISTED = 3, 50


class Inputs(NamedTuple):
    recording: PairOfFiles
    hints: Hints
    calibration: PairOfFiles | None
    held_in: PairOfFiles | None
    reference: str | Path | None
    # Where a long recording's samples may wait on disk, unless its whole angle is needed at once.
    scratch: Path | None


def _published_score(leg: Leg, above: Sensor, below: Sensor) -> float:
    if "mag_ut" not in above or "mag_ut" not in below:
        return np.nan
    angles = screen.euler_angles(above, below, Orientation(), screen.papers_mounts(leg))
    return screen.published_score(*angles[1:])["screening_score"]


def _read(
    pairs: list[PairOfFiles], hints: Hints, method: str
) -> tuple[list[Leg], tuple[Sensor, ...]]:
    """The recording, and then any others that were made with the same straps.

    The raw streams fill much memory, so they are kept only for the published screen.
    """
    recorded = [read_pair(*files, hints) for files in pairs]
    rests, legs = usual_rests(recorded) if len(pairs) > 1 else None, []
    raw: tuple[Sensor, ...] = ()
    for files in pairs:
        with naming_pair(*files):
            checked = check(*recorded.pop(0), rests)
            legs.append(CLEANERS[method](checked, Preprocess()))
            raw = checked[:2] if method == "published" else ()
    return legs, raw


def _by_the_paper(leg: Leg, known: Known) -> Followed:
    angle = knee_angle(leg, method="published")
    strides = find_strides(leg, angle, method="published", height_m=known.height_m)
    ends_s, filled_s = (leg.time_s[0], leg.time_s[-1]), float(leg.filled.sum() / leg.rate_hz)
    return Followed(
        angle, strides, ends_s, filled_s, leg.untrusted, [*leg.warnings, *angle.warnings], leg
    )


def _follow(
    inputs: Inputs, known: Known, method: str, stack: ExitStack, progress: Progress
) -> tuple[Followed, list[str], tuple[Sensor, ...]]:
    """Also the other recordings' warnings, and the raw streams that the published screen needs."""
    given = {"The calibration": inputs.calibration, "The held pose": inputs.held_in}
    others = {name: files for name, files in given.items() if files and method == "recommended"}
    files = [*map(as_list, inputs.recording)]
    is_a_test = known.task in (*ON_THE_SPOT, "timed_up_and_go")
    progress.begin("Reading and checking")
    if inputs.scratch and method == "recommended" and not is_a_test and is_large(files):
        legs, raw = _read([*others.values()], inputs.hints, method)
        in_blocks = following(files, inputs.hints, known, inputs.scratch, Path(), legs, progress)
        followed = stack.enter_context(in_blocks)
    else:
        (leg, *legs), raw = _read([inputs.recording, *others.values()], inputs.hints, method)
        progress.begin("Following the knee")
        followed = (
            _by_the_paper(leg, known)
            if raw
            else follow_whole(leg, calibrated([leg, *legs], known), known)
        )
    said = [
        f"{name}: {own}" for name, leg in zip(others, legs, strict=True) for own in leg.warnings
    ]
    return followed, said, raw


def _gait_warnings(strides: pd.DataFrame, known: Known) -> list[str]:
    if strides.empty:
        return ["No walking was found."] * (known.task not in ON_THE_SPOT)
    count, warnings = strides["steady"].sum(), []
    if not count:
        warnings.append(
            "Every stride was a start, a stop, a turn, a stair or a run, so there are no typical values."
        )
    elif count < _FEW_STRIDES:
        warnings.append(
            f"The typical values rest on only {count} {'strides' if count > 1 else 'stride'}."
        )
    if known.height_m is None:
        warnings.append(
            "No height was given, which makes lengths and speeds a few per cent less sure."
        )
    return warnings


def _tables(summary: dict[str, Any], strides: pd.DataFrame) -> Tables:
    typical = {name: summary[name] for name in _TYPICAL if name in summary}
    if summary["method"] == "recommended":
        for name in strides.columns.intersection(list(typical)):
            interval = median_interval(strides[name][strides["steady"]], Statistics())
            typical[f"{name}_low"], typical[f"{name}_high"] = interval
    spread = {name: value for name, value in summary.items() if "_cv_" in name or "_sd_" in name}
    count = summary.get("steady_stride_count")
    title = (
        "A typical stride"
        + f", from {count or 0:,} steady {'ones' if count != 1 else 'one'}" * bool(count)
    )
    untrusted = [
        {"from_s": start_s, "to_s": end_s, "why": reason.capitalize()}
        for start_s, end_s, reason in (
            stretch.values() for stretch in summary["untrusted"][:_MOST_LISTED]
        )
    ]
    some = f": the first {_MOST_LISTED} of {len(summary['untrusted']):,}"
    return {
        "Stretches that cannot be trusted, and have no angle"
        + some * (len(untrusted) < len(summary["untrusted"])): untrusted,
        title if "stride_time_s" in summary else "The whole recording": typical,
        "Variability from stride to stride": spread,
        _SCREEN: {name: summary[name] for name in summary.keys() & {"screening_score"}},
        "Against the reference": summary.get("reference", {}),
    }


def _lasting(duration_s: float) -> str:
    return f"{duration_s / 3600:.1f} hours" if duration_s > 3600 else f"{duration_s:,.0f} s"


def add(
    found: Findings, inputs: Inputs, known: Known, stack: ExitStack, progress: Progress
) -> KneeAngle:
    """A long recording's angle can be written only for as long as `stack` is open."""
    summary, warnings, method = found.summary, found.warnings, found.summary["method"]
    followed, of_others, raw = _follow(inputs, known, method, stack, progress)
    angle, strides, outline = followed.angle, followed.strides, followed.outline
    at_hand = followed.strides_at_hand
    progress.begin("Summing up")
    summary |= {"task": known.task} if known.task else {}
    summary |= {
        "duration_s": float(followed.ends_s[1] - followed.ends_s[0]),
        "filled_s": followed.filled_s,
        "untrusted": [stretch._asdict() for stretch in followed.untrusted],
        "zero": angle.zero,
        "is_zero_assumed": angle.is_zero_assumed,
        # Without steady walking, the range is that of the whole recording.
        "knee_range_deg": float(np.nanmax(outline.values) - np.nanmin(outline.values)),
        **summarize_gait(strides, method=method),
    }
    if strides["steady"].any():
        leg = followed.leg
        score = (
            _published_score(leg, *raw) if raw and leg else screen.recommended_score(angle, at_hand)
        )
        summary |= {"screening_score": score} if np.isfinite(score) else {}

    warnings += [*of_others, *followed.warnings, *_gait_warnings(strides, known)]
    if method == "published":
        unused = {
            "a measured standing angle": known.measured.standing_flexion_deg,
            "a held pose": known.measured.held_flexion_deg,
            "a calibration": inputs.calibration,
            "a share for soft tissue": known.angle.soft_tissue_share,
        }
        warnings += [
            f"The published method has no use for {n}."
            for n, given in unused.items()
            if given is not None
        ]
    paired, origin = None, ""
    if inputs.reference is not None:
        paired, summary["reference"], doubts, origin = compare(
            angle, strides, inputs.reference, inputs.hints
        )
        warnings += doubts

    def angle_in_parts() -> Iterator[pd.DataFrame]:
        progress.begin("Writing", summary["duration_s"])
        for part in followed.angle_in_blocks():
            yield about_angle.table(part)
            progress.done = part.time_s[-1] - followed.ends_s[0]

    found.tables["angle.csv"] = angle_in_parts()
    found.tables["strides.csv"] = strides[list(COLUMNS)]
    lead = f"The recording lasts {_lasting(summary['duration_s'])}. "
    if len(strides) and "distance_m" in summary:
        lead += f"{len(strides):,} strides covered {summary['distance_m']:,.1f} m. "
    lead += about_angle.in_words(angle, known.angle.soft_tissue_share)
    lead += f" The reference is read from {origin}" * bool(origin)
    figure = whole_and_close(angle, at_hand, paired, method, followed.untrusted, outline)
    found.show("Motion", lead, figure, _tables(summary, strides))
    if followed.diary:
        activities.add(found, followed, followed.diary, known.task)
    measures.add(found, followed, known.task, paired)
    add_norm(found, angle, at_hand, known.height_m)
    return angle
