"""A team's comparisons. Every person is drawn."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kneelab.figures.style import BLUE, GREY, ORANGE, legend_above, palette, panels
from kneelab.gait.cycle import PERCENT
from kneelab.labels import label
from kneelab.questions.curves import Compared
from kneelab.study.summary import NO_GROUP
from kneelab.wording import capital

_COLUMNS = 4


def _colours(groups: Sequence[str]) -> dict[str, str]:
    """The control is grey, and orange is kept for a difference. People in no group are black."""
    spare = palette(map(str, range(len(groups)))).values()
    colours = [GREY, BLUE, *(colour for colour in spare if colour not in (GREY, BLUE, ORANGE))]
    return {"": "black" if groups else BLUE} | dict(zip(groups, cycle(colours), strict=False))


def _name(group: str, groups: Sequence[str]) -> str | None:
    return group or (NO_GROUP if groups else None)


def _panels(rows: pd.DataFrame) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    outcomes = rows.groupby(["outcome", "task"], sort=False)
    lines = -(-len(outcomes) // _COLUMNS)
    figure, all_axes = panels(lines, -(-len(outcomes) // lines), 0.5 + 2.6 * lines)
    for axes, (outcome, task) in zip(all_axes, (key for key, _ in outcomes), strict=False):
        axes.set_title(
            fill(label(outcome) + f", {task}".replace("_", " ") * (task not in ("", "walk")), 22)
        )
        axes.grid(False, axis="x")
    for spare in all_axes[len(outcomes) :]:
        spare.remove()
    return figure, zip(all_axes, (own for _, own in outcomes), strict=False)


def joined(rows: pd.DataFrame, across: str, order: Sequence[str], groups: Sequence[str]) -> Figure:
    """A panel for each outcome, a thin line for each person, and a thick one for each group's mean."""
    figure, cells = _panels(rows)
    colours = _colours(groups)
    places = [name for name in order if name in set(rows[across])]
    for axes, own in cells:
        present = [group for group in dict.fromkeys([*groups, ""]) if group in set(own["group"])]
        for number, group in enumerate(present):
            people = own[own["group"] == group].pivot_table("value", "participant", across)
            values, colour = people.reindex(columns=places).to_numpy(), colours[group]
            x = np.arange(len(places)) + 0.3 * (number - (len(present) - 1) / 2) / len(present) * 2
            for nudge, person in zip(np.linspace(-0.04, 0.04, len(values)), values, strict=True):
                seen = np.isfinite(person)
                axes.plot(
                    x[seen] + nudge, person[seen], "o-", color=colour, alpha=0.5, lw=0.7, ms=3
                )
            means = people.mean().reindex(places)
            axes.plot(
                x, means, "_-", color=colour, lw=2.5, ms=16, mew=2.5, label=_name(group, groups)
            )
        axes.set_xticks(range(len(places)), places, rotation=45 * (len("".join(places)) > 18))
        axes.set_xlim(-0.5, len(places) - 0.5)
    legend_above(figure)
    return figure


def against_chance(rows: pd.DataFrame, groups: Sequence[str]) -> Figure:
    """A dot for each leg's change, and a grey bar for what chance could do."""
    figure, cells = _panels(rows)
    colours = _colours(groups)
    for axes, own in cells:
        own = own.sort_values(["group", "change"])
        x = np.arange(len(own))
        axes.bar(x, 2 * own["mdc"], 1, -own["mdc"], color="#E2E2E2", label="what chance could do")
        for group in own["group"].unique():
            is_own = (own["group"] == group).to_numpy()
            axes.plot(
                x[is_own],
                own["change"][is_own],
                "o",
                ms=4,
                color=colours[group],
                label=_name(group, groups),
            )
        axes.axhline(0, color="black", lw=0.6)
        axes.use_sticky_edges = False
        axes.set(xticks=[], xlabel="One dot for each leg")
    figure.axes[0].set_ylabel("Change from the baseline")
    legend_above(figure)
    return figure


def whole_curves(found: Mapping[str, Compared], groups: Sequence[str]) -> Figure:
    """For each comparison, everyone's curve on the left, and their difference on the right."""
    figure, all_axes = panels(len(found), 2, 0.6 + 2.0 * len(found), sharex=True)
    colours = _colours(groups)
    for (left, right), (contrast, (curves, test)) in zip(
        all_axes.reshape(-1, 2), found.items(), strict=True
    ):
        for name, own in curves.items():
            colour = colours[name] if len(curves) > 1 else "black"
            left.plot(PERCENT, own.T, color=colour, alpha=0.35, lw=0.7)
            left.plot(
                PERCENT,
                own.mean(axis=0),
                color=colour,
                lw=2.2,
                label=name if len(curves) > 1 else None,
            )
        low, high = test.difference - test.half_band, test.difference + test.half_band
        right.fill_between(PERCENT, low, high, color=GREY, alpha=0.2, lw=0, label="confidence band")
        right.plot(PERCENT, test.difference, color="black")
        if test.differs.any():
            marked = np.where(test.differs, test.difference, np.nan)
            right.plot(PERCENT, marked, ".-", color=ORANGE, lw=3, ms=3, label="beyond chance")
        right.axhline(0, color="black", lw=0.6)
        is_plain = len(curves) > 1 and "(" not in contrast
        left.set(
            ylabel="Knee flexion (°)" if is_plain else "Difference in flexion (°)", xlim=(0, 100)
        )
        left.set_title(fill(capital(contrast), 42))
        title = "Difference between the groups' means" if len(curves) > 1 else "Mean difference"
        right.set(title=title, ylabel="Difference (°)")
    for axes in all_axes[-2:]:
        axes.set_xlabel("Gait cycle (%)")
    legend_above(figure)
    return figure
