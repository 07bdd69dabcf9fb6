"""A motion laboratory's labelled points: its model's knee angles, or else its markers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import knee_columns, marker_sets
from kneelab.formats.knee_angles import DEGREES, as_flexion
from kneelab.formats.names import bare, tidy
from kneelab.formats.streams import Hints, Streams, noted, stream
from kneelab.signals.markers import seen
from kneelab.signals.series import Array

_PLUG_IN_GAIT = ("lkneeangles", "rkneeangles")
_MOST_LISTED = 8
_MODELLED = "Its angle was computed from markers, so its zero may differ from the laboratory's."


class Point(NamedTuple):
    place: int  # among the file's labels
    subject: str
    label: str
    meaning: str  # a landmark, or the name of an angle
    is_angle: bool
    is_mapped: bool


def _point(place: int, label: str, unit: str, renames: Mapping[str, str]) -> Point:
    subject, _, own = label.strip().rpartition(":")
    given = renames.get(tidy(label)) or renames.get(tidy(own))
    name = given or tidy(own)
    is_angle = knee_columns.is_knee(f"{name} x" + " (deg)" * (bare(unit) in DEGREES))
    meaning = name if is_angle else marker_sets.landmark(name)
    return Point(place, subject, own, meaning, is_angle, bool(given))


def wanted(labels: Sequence[str], units: Sequence[str], hints: Hints) -> list[Point]:
    """Those that bear on the knees of one subject. `units` matter only where they mark an angle."""
    renames = {tidy(theirs): tidy(ours) for theirs, ours in hints.columns.items()}
    points = [_point(n, *each, renames) for n, each in enumerate(zip(labels, units, strict=True))]
    points = [point for point in points if point.meaning]
    subjects = list(dict.fromkeys(p.subject for p in points if "knee" in p.meaning))
    named = [subject for subject in subjects if renames.get(tidy(subject)) == "subject"]
    named = named or [p.subject for p in points if tidy(f"{p.subject}:{p.label}") in renames]
    if len(subjects := list(dict.fromkeys(named)) or subjects) > 1:
        raise InputError(
            f"it holds several subjects ({', '.join(subjects)}). Choose one in the column map, "
            f"as in --column '{subjects[0]}=subject'."
        )
    points = [point for point in points if point.subject in subjects]
    knees = [point.label for point in points if "knee" in point.meaning]
    for label in (label for label in knees if knees.count(label) > 1):
        raise InputError(f"the label {label} appears twice, as for two subjects. Export one.")
    return points


def _from_angles(
    time_s: pd.Series, points: list[Point], values: Mapping[int, Array], units: Sequence[str]
) -> tuple[Streams, str]:
    points = (
        [p for p in points if p.is_mapped]
        or [p for p in points if p.meaning in _PLUG_IN_GAIT]
        or points
    )
    columns = {
        f"{p.meaning} {axis} ({bare(units[p.place]) if bare(units[p.place]) in DEGREES else 'deg'})": own
        for p in points
        for axis, own in zip("xyz", values[p.place].T, strict=False)
    }
    table = pd.DataFrame(columns, time_s.index)
    return knee_columns.read(table, time_s, knee_columns.find(list(columns)), straight_deg=0)


def knees(
    time_s: pd.Series,
    points: list[Point],
    values: Mapping[int, Array],
    labels: Sequence[str],
    units: Sequence[str],
) -> tuple[Streams, str]:
    """`values` has each point's components by its place. Also why there is no knee angle."""
    present = [point for point in points if np.nan_to_num(values[point.place]).any()]
    streams, why_not = _from_angles(time_s, [p for p in present if p.is_angle], values, units)
    landmarks = {
        point.meaning: (point.label, seen(values[point.place]))
        for point in sorted(present, key=lambda point: (point.is_mapped, -point.place))
        if not point.is_angle and values[point.place].shape[1] == 3
    }
    rate_hz = stream(time_s, 0 * time_s).rate_hz if landmarks else np.nan
    for side in ("left", "right"):
        if {f"knee_{side}_deg", "knee_deg"} & set(streams):
            continue
        try:
            if found := marker_sets.flexion(landmarks, side, rate_hz):
                angle = as_flexion(
                    stream(time_s, pd.Series(found.flexion_deg, time_s.index)), "deg", 0
                )
                origin = f"markers, with {found.model}."
                streams[f"knee_{side}_deg"] = noted(replace(angle, origin=origin), _MODELLED)
        except InputError as error:
            why_not = f"The {side} knee has no angle: {error}"
    if not streams and not why_not:
        listed = ", ".join(labels[:_MOST_LISTED]) + ", …" * (len(labels) > _MOST_LISTED)
        unseen = ", ".join(point.label for point in points if point not in present)
        why_not = f"It has no values for {unseen}. " * bool(unseen)
        why_not += f"Its points ({listed}) hold no knee angle, and no known hip, knee and ankle. {marker_sets.HOW_TO_NAME}"
    return streams, why_not
