"""Gait features by age and sex, for each cohort and method."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from scipy.stats import ttest_ind

from kneelab.stats import groups
from kneelab.stats.intervals import FEWEST_UNITS
from kneelab.stats.speeds import verdict
from kneelab.validation.params import Groups

SOURCE = ["cohort", "method"]


def person_values(
    walks: pd.DataFrame, participants: pd.DataFrame, features: list[str], params: Groups
) -> pd.DataFrame:
    """A row for each person, method and feature: the mean of both legs and all ordinary walks."""
    ordinary = walks[walks["condition"].isin(params.conditions)]
    means = ordinary.groupby(["method", "participant"], sort=False)[features].mean().reset_index()
    values = means.melt(["method", "participant"], var_name="feature").dropna()
    people = participants[["cohort", "age_years", "sex", "height_m"]].assign(
        age_group=groups.age_groups_of(participants, params.age_limits_years)
    )
    return values.join(people, on="participant")


def is_placed(values: pd.DataFrame) -> pd.Series:
    return values["age_group"].notna() & values["sex"].isin(groups.SEXES)


def has_age_alone(values: pd.DataFrame) -> pd.Series:
    """Those with an age group, in a cohort that has two such groups and nobody with a sex as well."""
    by_cohort = values.assign(placed=is_placed(values)).groupby("cohort")
    unsexed = ~by_cohort["placed"].transform("any") & (
        by_cohort["age_group"].transform("nunique") > 1
    )
    return unsexed & values["age_group"].notna()


def group_table(values: pd.DataFrame, params: Groups) -> pd.DataFrame:
    """Faisal's Table V with each group's size. An empty group keeps its row."""
    rows = []
    for (cohort, method), own in values.groupby(SOURCE, sort=False):
        for age_group in values["age_group"].cat.categories:
            for sex in groups.SEXES:
                cell = own[(own["age_group"] == age_group) & (own["sex"] == sex)]
                people = cell["participant"].nunique()
                size = "empty" if not people else "small" if people < params.small_group else ""
                row = {"cohort": cohort, "method": method, "age_group": age_group, "sex": sex}
                row |= {"people": people, "size": size}
                for feature, found in cell.groupby("feature", sort=False)["value"]:
                    row |= {feature: found.mean(), f"{feature}_sd": found.std()}
                rows.append(row)
    return pd.DataFrame(rows)


def for_each_feature(
    values: pd.DataFrame, rows_of: Callable[[pd.DataFrame], list[dict[str, Any]]]
) -> pd.DataFrame:
    by = [*SOURCE, "feature"]
    ordered = values.sort_values(SOURCE, kind="stable")
    return pd.DataFrame(
        dict(zip(by, key, strict=True)) | row
        for key, people in ordered.groupby(by, sort=False)
        for row in rows_of(people)
    )


def test_table(values: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """The plain tests beside the two-way ANOVA, corrected over the features of each effect."""

    def tests(people: pd.DataFrame) -> list[dict[str, Any]]:
        plain = groups.published_tests(people)
        return [
            {"effect": effect, "people": len(people), "published_p": plain.get(effect), **result}
            for effect, result in groups.two_way_anova(people).items()
        ]

    table = for_each_feature(values, tests).astype({"published_p": float})
    table["recommended_p"] = table.groupby([*SOURCE, "effect"])["p"].transform(groups.holm)
    table["conclusion"] = [
        "" if row.effect == "age × sex" else verdict(row.published_p, row.recommended_p, alpha)
        for row in table.itertuples()
    ]
    return table.rename(columns={"p": "uncorrected_p"})


def placed_values(
    rows: pd.DataFrame, participants: pd.DataFrame, features: list[str], params: Groups
) -> pd.DataFrame:
    """`person_values` of those who belong to a group by age and sex."""
    values = person_values(rows, participants, features, params)
    return values[is_placed(values)]


def _difference(name: str, first: pd.Series, second: pd.Series, alpha: float) -> dict[str, float]:
    """With Welch's interval."""
    row = {name: first.mean() - second.mean()}
    if min(len(first), len(second)) > 1 and len(first) + len(second) >= FEWEST_UNITS:
        row[f"{name}_low"], row[f"{name}_high"] = ttest_ind(
            first, second, equal_var=False
        ).confidence_interval(1 - alpha)
    return row


def contrasts(values: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """The two plain differences that Faisal describes, adjusted for nothing."""

    def both(people: pd.DataFrame) -> list[dict[str, Any]]:
        youngest, *_, oldest = (
            people["value"][people["age_group"] == g] for g in people["age_group"].cat.categories
        )
        women, men = (people["value"][people["sex"] == sex] for sex in "FM")
        by_age = _difference("oldest_minus_youngest", oldest, youngest, alpha)
        return [
            {"people": len(people), **by_age, **_difference("women_minus_men", women, men, alpha)}
        ]

    return for_each_feature(values, both)


def by_age_alone(values: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """Each cohort's oldest group against its youngest, by Welch's test, corrected over the features."""
    ends = values.groupby("cohort")["age_group"].agg(["min", "max"])

    def compare(people: pd.DataFrame) -> list[dict[str, Any]]:
        names = ends.loc[people["cohort"].iloc[0]]
        young, old = (people["value"][people["age_group"] == name] for name in names)
        row = {
            "young_count": len(young),
            "old_count": len(old),
            "young": young.mean(),
            "old": old.mean(),
        }
        row |= _difference("old_minus_young", old, young, alpha)
        p = ttest_ind(old, young, equal_var=False).pvalue if "old_minus_young_low" in row else None
        return [row | {"holm_p": p}]

    table = for_each_feature(values, compare).astype({"holm_p": float})
    return table.assign(holm_p=table.groupby(SOURCE)["holm_p"].transform(groups.holm))
