"""Who took part, and how their gait differs."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kneelab.figures.style import COLOURS, GREY, legend_above, palette, panels
from kneelab.labels import label

_SEXES = {"M": "men", "F": "women"}
_MARKERS = {"M": "s", "F": "o"}
_DODGE = {"M": -0.2, "F": 0.2}


def _two_lines(text: str) -> str:
    """A long label has its unit on a line of its own."""
    return text.replace(" (", "\n(") if len(text) > 24 else text


def ages(participants: pd.DataFrame) -> Figure:
    """A row for each cohort, and a dot for each person."""
    people = participants.dropna(subset="age_years")
    places, cohorts = people["cohort"].factorize()
    figure, (axes,) = panels(height_in=1.2 + 0.36 * len(cohorts))
    sexes = people["sex"].map(_SEXES).fillna("other or unknown").to_numpy()
    y = places + people["sex"].map(_DODGE).fillna(0).to_numpy(float) * 0.8
    y += np.random.default_rng(0).uniform(-0.08, 0.08, len(y))
    for sex, name in (_SEXES | {"": "other or unknown"}).items():
        if (own := sexes == name).any():
            look = {"ms": 4, "alpha": 0.7, "color": COLOURS.get(sex, GREY), "label": name}
            axes.plot(people["age_years"][own], y[own], _MARKERS.get(sex, "^"), **look)
    axes.set_yticks(range(len(cohorts)), cohorts)
    axes.set(xlabel="Age (years)", ylabel="Cohort", ylim=(len(cohorts) - 0.5, -0.5))
    legend_above(figure)
    return figure


def _groups(axes: Axes, people: pd.DataFrame, places: dict[str, int], paper: pd.Series) -> None:
    """One feature. `paper` is indexed by age group and sex."""
    jitter, means = np.random.default_rng(0), []
    for sex, dodge in _DODGE.items():
        own = people[people["sex"] == sex]
        x = own["age_group"].astype(str).map(places).astype(float) + dodge
        spread = x + jitter.uniform(-0.08, 0.08, len(x))
        colour, name = COLOURS[sex], _SEXES[sex]
        axes.plot(spread, own["value"], _MARKERS[sex], ms=3, alpha=0.6, color=colour, label=name)
        means.append(own["value"].groupby(x).mean())
    axes.plot(pd.concat(means), "_", ms=11, mew=1.8, color="black", label="group mean")
    for (group, sex), value in paper.items():
        if group in places:
            at = places[group] + _DODGE[sex]
            axes.plot(at, value, "kD", ms=5, mfc="none", label="the paper's mean")
    axes.set_xticks(list(places.values()), list(places), fontsize=7.5)
    axes.set(xlim=(-0.55, len(places) - 0.45), xlabel="Age (years)")


def by_age_and_sex(values: pd.DataFrame, paper: pd.DataFrame | None = None) -> Figure:
    """A panel for each feature and method: every person, each group's mean, and the paper's."""
    features, methods = values["feature"].unique(), values["method"].unique()
    present = values["age_group"].cat.remove_unused_categories().cat.categories
    places = {group: place for place, group in enumerate(present)}
    cells = [(feature, method) for feature in features for method in methods]
    rows = len(features) if len(methods) > 1 else -(-len(cells) // 4)
    columns, sharey = -(-len(cells) // rows), "row" if len(methods) > 1 else False
    figure, all_axes = panels(rows, columns, 0.8 + 1.9 * rows, sharey=sharey)
    printed = pd.DataFrame() if paper is None else paper.set_index(["age_group", "sex"])
    for axes, (feature, method) in zip(all_axes, cells, strict=False):
        own = values[(values["feature"] == feature) & (values["method"] == method)]
        _groups(axes, own, places, printed.get(feature, pd.Series()))
        axes.set(ylabel=_two_lines(label(feature)), title=method if len(methods) > 1 else "")
    for spare in all_axes[len(cells) :]:
        spare.remove()
    legend_above(figure)
    return figure


def by_age_alone(values: pd.DataFrame) -> Figure:
    """A panel for each feature: every person and each group's mean, by each method."""
    features, methods = values.groupby("feature", sort=False), list(values["method"].unique())
    groups = values["age_group"].cat.remove_unused_categories().cat
    rows = -(-len(features) // 4)
    figure, all_axes = panels(rows, 4, 0.6 + 2.0 * rows)
    jitter, colours = np.random.default_rng(0), palette(methods)
    for axes, (feature, own) in zip(all_axes, features, strict=False):
        for method, people in own.groupby("method", sort=False):
            x = groups.codes[people.index] + 0.4 * (methods.index(method) - (len(methods) - 1) / 2)
            spread = x + jitter.uniform(-0.08, 0.08, len(x))
            axes.plot(
                spread, people["value"], "o", ms=3, alpha=0.6, color=colours[method], label=method
            )
            means = people["value"].groupby(x).mean()
            axes.plot(means.index, means, "_", ms=14, mew=2, color="black", label="group mean")
        axes.set_xticks(range(len(groups.categories)), groups.categories, fontsize=7.5)
        axes.set(xlim=(-0.6, len(groups.categories) - 0.4), xlabel="Age (years)")
        axes.set_ylabel(_two_lines(label(feature)))
    for spare in all_axes[len(features) :]:
        spare.remove()
    legend_above(figure)
    return figure
