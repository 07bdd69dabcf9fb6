"""A study's design in words, as `kneelab check` prints it and the report opens with it."""

import pandas as pd

from kneelab.labels import label
from kneelab.study.comparisons import Comparison, obstacles
from kneelab.study.design import Design
from kneelab.study.visit_names import visit_name
from kneelab.wording import counted, listed

NO_GROUP = "no group"


def group_names(design: Design) -> pd.Series:
    """Each person's group, in the design's order."""
    nobody = NO_GROUP if design.groups else "everyone"
    names = design.people["group"].replace("", nobody)
    return names.astype(pd.CategoricalDtype([*dict.fromkeys([*design.groups, nobody])]))


def attendance(design: Design) -> pd.DataFrame:
    """People by group, and how many of them were recorded at each visit."""
    groups, seen = group_names(design), design.trials.groupby("visit")["participant"].agg(set)
    has = {"listed": True} | {visit_name(v): groups.index.isin(seen[v]) for v in design.visits}
    counts = pd.DataFrame(has, groups.index).groupby(groups, observed=True).sum()
    return counts.rename_axis("group").reset_index(allow_duplicates=True).astype({"group": str})


def sites(design: Design) -> list[str]:
    """Of the people who have a group."""
    return list(design.people["site"][design.people["group"] != ""].unique())


def name_of(outcome: str, task: str = "walk") -> str:
    """An outcome, as it stands inside a sentence."""
    name = label(outcome).split(" (")[0]
    name = name if name[1:2].isupper() else name[0].lower() + name[1:]
    return name if task in ("walk", "") else f"{name} in the {task.replace('_', ' ')}"


def sentences(design: Design) -> list[str]:
    sides = design.people["affected_side"][lambda side: side != ""].value_counts()
    affected = listed(
        f"{'the ' * (side != 'both')}{side} in {counted(count, 'person')}"
        for side, count in sides.items()
    )
    named = [visit_name(visit) for visit in design.visits if visit]
    primary, own, covariates = (
        listed(map(name_of, names))
        for names in (design.primary, design.own_outcomes, design.covariates)
    )
    said = {
        f"The group '{''.join(design.groups[:1])}' serves as the control.": len(design.groups) > 1,
        f"In order, the visits are {listed(named)}.": len(named) > 1,
        f"Change is measured from {visit_name(design.baseline)}, the baseline.": design.later,
        f"There was no treatment between {listed(map(visit_name, design.retest))}, which serve as a retest.": design.retest,
        f"The affected side is {affected}.": len(sides),
        f"The primary {'outcomes are' if len(design.primary) > 1 else 'outcome is'} {primary}.": design.primary,
        f"Beside what the sensors measure, the sheets give {own}.": design.own_outcomes,
        f"Groups and visits are compared at equal {covariates}.": design.covariates,
        f"Groups are compared within each site: {listed(sites(design))}.": len(sites(design)) > 1,
    }  # fmt: skip
    return [sentence for sentence, applies in said.items() if applies]


def _plan(comparison: Comparison) -> str:
    if not (comparison.groups and comparison.visits):
        return f"The effect of {comparison.effect} is {comparison.contrast}."
    (control, other), visits = comparison.groups, " to ".join(map(visit_name, comparison.visits))
    return f"The effect of group by visit is the {other} group's change from {visits}, minus the {control} group's."


def planned(design: Design) -> list[str]:
    """A sentence for each comparison."""
    found = obstacles(design)
    said = [why or _plan(comparison) for comparison, why in found.items()]
    if not design.groups and design.people["cohort"].nunique() > 1:
        said.append("Cohorts are not compared. To compare people, give them a group.")
    if not found:
        said.append("There is nothing to compare: no two groups or visits, and no affected side.")
    return said


def unused(design: Design) -> list[str]:
    """A sentence for each column and condition that enters no comparison."""
    said = [
        f"The column '{name}' is kept in the table of outcomes, but enters no comparison. "
        "To use it, name it under covariates or outcomes in study.yaml."
        for name in design.own
        if name not in (*design.covariates, *design.own_outcomes)
    ]
    conditions = design.trials["condition"][~design.trials["is_used"]].unique()
    other = (
        f"Trials in the condition{'s' * (len(conditions) > 1)} {listed(conditions)} are measured, but "
        "not compared. To choose which are compared, list them under conditions in study.yaml."
    )
    return said + [other] * bool(len(conditions))


def describe(design: Design) -> list[str]:
    table = attendance(design).to_string(index=False).splitlines()
    lines = [*table, *sentences(design), *planned(design), *unused(design)]
    return ["The design, as it was understood:", *(f"  {line}" for line in lines)]


def doubts(design: Design) -> list[str]:
    """Why a comparison that the sheets ask for cannot be made."""
    return list(filter(None, obstacles(design).values()))


def compared(design: Design) -> pd.Index:
    """The people whom a comparison asks for."""
    people, trials = design.people, design.trials
    is_followed = people.index.isin(trials["participant"][trials["visit"].isin(design.followed)])
    return people.index[is_followed | (people[["group", "affected_side"]] != "").any(axis=1)]


def roles(design: Design) -> dict[str, list[str]]:
    people = design.people[["group", "affected_side"]]
    return dict(zip(people.index, people.to_numpy().tolist(), strict=True))
