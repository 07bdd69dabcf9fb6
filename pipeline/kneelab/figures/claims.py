"""Claims and conclusions, and whether each holds."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kneelab.figures.style import BLUE, ORANGE, PURPLE, YELLOW, legend_above, panels
from kneelab.wording import capital

_COLUMNS = 3
_LOOKS = {
    "consistent": (BLUE, "o"),
    "recovered": (BLUE, "o"),
    "differs": (ORANGE, "X"),
    "not recovered": (ORANGE, "X"),
    "does not carry over": (PURPLE, "s"),
    "inconclusive": (YELLOW, "^"),
    "not testable": ("#BBBBBB", "."),
}


def verdicts(claims: pd.DataFrame, order: Sequence[str]) -> Figure:
    """A mark for each claim, in a row for each paper. Shape repeats colour, for print."""
    papers = list(claims["paper"].unique())
    figure, all_axes = panels(1, 2, 2.6, sharey=True, width_ratios=[1, 4])
    for axes, title, is_main in zip(
        all_axes, ("Main claims", "Other claims"), (True, False), strict=True
    ):
        ranked = claims[claims["main"] == is_main].sort_values(
            "verdict", key=lambda verdict: verdict.map(list(order).index), kind="stable"
        )
        place = ranked.groupby("paper").cumcount()
        for verdict in order:
            own, (colour, marker) = ranked[ranked["verdict"] == verdict], _LOOKS[verdict]
            rows = np.array([papers.index(paper) for paper in own["paper"]])
            axes.plot(place[own.index], rows, marker, ms=5.5, color=colour, label=verdict)
        axes.set(title=title, xticks=[], xlim=(-1, max([*place, 0]) + 1))
        axes.grid(False)
    all_axes[0].set_yticks(range(len(papers)), papers)
    all_axes[0].set_ylim(len(papers) - 0.5, -0.5)
    legend_above(figure)
    return figure


def holding(results: pd.DataFrame) -> Figure:
    """A panel for each conclusion and choice, with its `result` under each value that was `tried`.

    Where the rows have them, `title` and `measure` label a panel, and the conclusion turns at `limit`.
    """
    cells = results.groupby(["conclusion", "choice"], sort=False)
    rows = -(-len(cells) // _COLUMNS)
    figure, all_axes = panels(rows, min(len(cells), _COLUMNS), 0.5 + 2.0 * rows)
    for axes, ((conclusion, choice), own) in zip(all_axes, cells, strict=False):
        x, first = np.arange(len(own)), own.iloc[0]
        for holds, name in ((True, "the conclusion holds"), (False, "it does not hold")):
            colour, marker = _LOOKS["consistent" if holds else "differs"]
            if (shown := (own["holds"] == holds).to_numpy()).any():
                y = own["result"][shown]
                axes.plot(x[shown], y, marker, ms=7, color=colour, label=name, clip_on=False)
        if "limit" in own:
            axes.axhline(
                first["limit"], color="black", ls="--", lw=0.9, label="the limit that decides"
            )
        axes.set_title(fill(first.get("title", conclusion), 26))
        axes.set_xticks(x, own["tried"].str.replace(", ", "/"), size=7.5)
        axes.set(xlabel=capital(choice), ylabel=first.get("measure", ""), xlim=(-0.5, len(x) - 0.5))
        axes.grid(False, axis="x")
        axes.margins(y=0.15)
        if first.get("measure") == "p-value" and 0 < own["result"].min() < 0.01:
            axes.set_yscale("log")
            axes.minorticks_off()
        else:
            axes.set_ylim(0, None if own["result"].any() else 1)
            axes.locator_params(axis="y", nbins=4, integer=(own["result"] % 1 == 0).all())
    for spare in all_axes[len(cells) :]:
        spare.remove()
    legend_above(figure)
    return figure
