"""A visit's knee angle, strides and screening score."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kneelab.angle import recommended as recommended_angle
from kneelab.angle.estimate import knee_angle
from kneelab.angle.params import Angle
from kneelab.angle.poses import Measured
from kneelab.angle.result import KneeAngle
from kneelab.angle.tasks import ON_THE_SPOT
from kneelab.figures.visit import whole_and_close
from kneelab.formats.streams import Hints
from kneelab.gait import recommended as recommended_gait
from kneelab.gait import screen
from kneelab.gait.estimate import find_strides, summarize_gait
from kneelab.gait.params import Gait
from kneelab.quality.checks import check, usual_rests
from kneelab.quality.params import Preprocess
from kneelab.quality.preprocess import CLEANERS
from kneelab.signals.series import Leg, Sensor
from kneelab.stats.intervals import median_interval
from kneelab.stats.params import Statistics
from kneelab.tracking.params import Orientation
from kneelab.visit import angle as about_angle
from kneelab.visit import measures
from kneelab.visit.findings import Findings, Tables
from kneelab.visit.legs import Files, PairOfFiles, naming_pair, read_pair
from kneelab.visit.norm import add_norm
from kneelab.visit.reference import compare
from kneelab.walking.model import fit_pieces

_TYPICAL = ["stride_time_s", "stride_length_m", "gait_speed_m_s", "cadence_steps_min"]
_TYPICAL += ["stance_percent", "clearance_mm", "knee_peak_deg", "knee_range_deg"]
_SCREEN = (
    "Screening score, from −1 to 1. It rises with stiffness, but also with speed, "
    "so many healthy walkers score high. It is no diagnosis"
)
_FEW_STRIDES = 3


class Known(NamedTuple):
    """What the user told us about the person and the trial."""

    height_m: float | None
    measured: Measured
    task: str | None
    calibration: PairOfFiles | None
    held_in: PairOfFiles | None
    params: Angle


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
    for files in pairs:
        with naming_pair(*files):
            checked = check(*recorded.pop(0), rests)
            legs.append(CLEANERS[method](checked, Preprocess()))
    return legs, checked[:2] if method == "published" else ()


def _measure(legs: list[Leg], method: str, known: Known) -> tuple[KneeAngle, pd.DataFrame]:
    if method == "published":
        angle = knee_angle(legs[0], method=method)
        return angle, find_strides(legs[0], angle, method=method, height_m=known.height_m)
    trials = [fit_pieces(leg, known.height_m) for leg in legs]  # Once, for both.
    tasks = [known.task, None, None][: len(legs)]
    poses = known.measured.poses(len(legs), known.held_in is not None)
    angle = recommended_angle.visit_angles(trials, tasks, poses, known.params)[0]
    return angle, recommended_gait.find_strides(trials[0], angle, Gait())


def _gait_warnings(strides: pd.DataFrame, known: Known) -> list[str]:
    if strides.empty:
        return ["No walking was found."] * (known.task not in ON_THE_SPOT)
    count, warnings = strides["steady"].sum(), []
    if not count:
        warnings.append(
            "Every stride was a start, a stop, a turn or a stair, so there are no typical values."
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
    title = "A typical stride" + f", from {count} steady {'ones' if count != 1 else 'one'}" * bool(
        count
    )
    untrusted = [
        {"from_s": start_s, "to_s": end_s, "why": reason.capitalize()}
        for start_s, end_s, reason in (stretch.values() for stretch in summary["untrusted"])
    ]
    return {
        "Stretches that cannot be trusted, and have no angle": untrusted,
        title if "stride_time_s" in summary else "The whole recording": typical,
        "Variability from stride to stride": spread,
        _SCREEN: {name: summary[name] for name in summary.keys() & {"screening_score"}},
        "Against the reference": summary.get("reference", {}),
    }


def add(
    found: Findings,
    thigh: Files,
    shank: Files,
    hints: Hints,
    reference: str | Path | None,
    known: Known,
) -> KneeAngle:
    summary, warnings, method = found.summary, found.warnings, found.summary["method"]
    given = {"The calibration": known.calibration, "The held pose": known.held_in}
    others = {name: files for name, files in given.items() if files and method == "recommended"}
    (leg, *calibrations), raw = _read([(thigh, shank), *others.values()], hints, method)
    angle, strides = _measure([leg, *calibrations], method, known)
    summary |= {"task": known.task} if known.task else {}
    summary |= {
        "duration_s": float(leg.time_s[-1] - leg.time_s[0]),
        "filled_s": float(leg.filled.sum() / leg.rate_hz),
        "untrusted": [stretch._asdict() for stretch in leg.untrusted],
        "zero": angle.zero,
        "is_zero_assumed": angle.is_zero_assumed,
        # Without steady walking, the range is that of the whole recording.
        "knee_range_deg": float(np.nanmax(angle.flexion_deg) - np.nanmin(angle.flexion_deg)),
        **summarize_gait(strides, method=method),
    }
    if strides["steady"].any():
        score = _published_score(leg, *raw) if raw else screen.recommended_score(angle, strides)
        summary |= {"screening_score": score} if np.isfinite(score) else {}

    warnings += [
        f"{name}: {warning}"
        for name, other in zip(others, calibrations, strict=True)
        for warning in other.warnings
    ]
    warnings += [*leg.warnings, *angle.warnings, *_gait_warnings(strides, known)]
    if method == "published":
        unused = {
            "a measured standing angle": known.measured.standing_flexion_deg,
            "a held pose": known.measured.held_flexion_deg,
            "a calibration": known.calibration,
            "a share for soft tissue": known.params.soft_tissue_share,
        }
        warnings += [
            f"The published method has no use for {n}."
            for n, given in unused.items()
            if given is not None
        ]
    paired, origin = None, ""
    if reference is not None:
        paired, summary["reference"], doubts, origin = compare(angle, strides, reference, hints)
        warnings += doubts

    found.tables["angle.csv"] = about_angle.table(angle)
    found.tables["strides.csv"] = strides
    lead = f"The recording lasts {summary['duration_s']:.0f} s. "
    if len(strides) and "distance_m" in summary:
        lead += f"{len(strides)} strides covered {summary['distance_m']:.1f} m. "
    lead += about_angle.in_words(angle, known.params.soft_tissue_share)
    lead += f" The reference is read from {origin}" * bool(origin)
    figure = whole_and_close(angle, strides, paired, method, leg.untrusted)
    found.show("Motion", lead, figure, _tables(summary, strides))
    measures.add(found, leg, angle, strides, known.task, paired)
    add_norm(found, angle, strides, known.height_m)
    return angle
