"""Effects in sentences."""

from typing import Any

import pandas as pd

from kneelab.labels import number, unit_of
from kneelab.study.comparisons import Comparison, comparisons
from kneelab.study.design import Design
from kneelab.study.summary import name_of
from kneelab.study.visit_names import visit_name
from kneelab.wording import capital, counted, listed, some_of

_MOST_NAMED = 6


def _size(row: Any, alpha: float) -> str:
    estimate, low, high = (
        number(v, row.outcome, row.estimate) for v in (row.estimate, row.low, row.high)
    )
    unit, p = unit_of(row.outcome), number(row.p_corrected, "p")
    return (
        f"{estimate}{' ' * (unit not in ('°', '%', ''))}{unit} ({100 * (1 - alpha):g}% confidence "
        f"interval {low} to {high}, corrected p {'= ' * (p[0] != '<')}{p})"
    )


def _opening(comparison: Comparison, people: float, design: Design) -> str:
    """What was compared, in how many people, and which way the differences are counted."""
    who, visits = counted(people, "person"), list(map(visit_name, comparison.visits))
    if comparison.groups:
        control, other = comparison.groups
        overall = " on their average over the visits" * bool(design.later)
        what = f" on their change from {' to '.join(visits)}" if visits else overall
        return f"The {other} and {control} groups were compared{what} ({who}; {other} minus {control})."
    if visits:
        return f"The change from {' to '.join(visits)} was tested ({who}; {comparison.contrast})."
    return f"The affected leg was compared with the other ({who}; {comparison.contrast})."


def _primary(row: Any, alpha: float) -> str:
    found = "differed by" if row.p_corrected < alpha else "showed no clear difference:"
    return f"{capital(name_of(row.outcome, row.task))}, a primary outcome, {found} {_size(row, alpha)}."


def _others(tested: pd.DataFrame, noun: str, alpha: float, with_size: bool) -> str:
    passed = list(tested[tested["p_corrected"] < alpha].sort_values("p").itertuples())
    lead = "After correcting for the number of tests, " * (len(tested) > 1)
    said = capital(f"{lead}{some_of(len(passed), len(tested), noun)} differed")
    if not passed:
        return f"{said} by more than chance could explain. A small difference may have been missed."
    names = [name_of(row.outcome, row.task) for row in passed]
    if len(names) > _MOST_NAMED + 1:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
    if not with_size:
        return f"{said}: {listed(names)}."
    if len(passed) == 1:
        return f"{said}: {names[0]}, by {_size(passed[0], alpha)}."
    return f"{said}: {listed(names)}. The clearest difference was in {names[0]}: {_size(passed[0], alpha)}."


def findings(effects: pd.DataFrame, design: Design, alpha: float) -> list[str]:
    """For each comparison: every primary outcome, and then the others that pass the correction."""
    said, planned = [], {comparison.contrast: comparison for comparison in comparisons(design)}
    # Where a study has it, the difference in change is its question.
    effects = effects.sort_values("effect", key=lambda kind: kind != "group:visit", kind="stable")
    for contrast, own in effects.groupby("contrast", sort=False):
        tested, is_primary = own.dropna(subset="p"), own["outcome"].isin(design.primary)
        if tested.empty:
            said.append(own["note"].mode()[0])
            continue
        primary, others = tested[is_primary[tested.index]], tested[~is_primary[tested.index]]
        parts = [_opening(planned[contrast], tested["people"].max(), design)]
        parts += [_primary(row, alpha) for row in primary.itertuples()]
        untested = own["outcome"][is_primary & own["p"].isna()].unique()
        parts += [
            f"{capital(name_of(n))}, a primary outcome, could not be tested." for n in untested
        ]
        if len(others):
            noun = "other outcome" if design.primary else "outcome"
            parts.append(_others(others, noun, alpha, with_size=primary.empty))
        said.append(" ".join(parts))
    return said


def caveats(legs: pd.DataFrame, design: Design) -> list[str]:
    """What the tests cannot know."""
    people, notes = design.people, design.study.participants["note"]
    said = [
        own.iloc[0]
        for group, own in notes.groupby(people["group"], sort=False)
        if group and len(own) > 1 and own.nunique() == 1 and own.iloc[0]
    ]
    if missing := [name for name in design.primary if name not in set(legs["outcome"])]:
        said.append(f"No recording gave {listed(missing)}, which study.yaml lists as primary.")
    if legs["zero"].nunique() > 1:
        said.append(
            "The angle's zero, a straight knee, was measured in some legs and assumed in others. Angles "
            "may differ for that reason alone, but ranges and velocities do not depend on it."
        )
    if people["height_m"][people["group"] != ""].isna().any():
        said.append(
            "Where a person's height is unknown, their stride length and speed rest on an assumed one."
        )
    return said


def family(design: Design) -> str:
    over = (
        f"what was named as primary ({listed(map(name_of, design.primary))}), and separately over all other outcomes"
        if design.primary
        else "all the outcomes, since none was named as primary"
    )
    return f"For each kind of effect, p was corrected by Holm's (1979) method over {over}."
