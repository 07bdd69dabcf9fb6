"""The verdicts on every claim, at a glance."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kneelab.figures.style import BLUE, ORANGE, PURPLE, YELLOW, legend_above, panels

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
        all_axes, ("Main claims", "The rest"), (True, False), strict=True
    ):
        ranked = claims[claims["main"] == is_main].sort_values(
            "verdict", key=lambda verdict: verdict.map(list(order).index), kind="stable"
        )
        place = ranked.groupby("paper").cumcount()
        for verdict in order:
            own, (colour, marker) = ranked[ranked["verdict"] == verdict], _LOOKS[verdict]
            rows = np.array([papers.index(paper) for paper in own["paper"]])
            axes.plot(place[own.index], rows, marker, ms=7, color=colour, label=verdict)
        axes.set(title=title, xticks=[], xlim=(-1, max([*place, 0]) + 1))
        axes.grid(False)
    all_axes[0].set_yticks(range(len(papers)), papers)
    all_axes[0].set_ylim(len(papers) - 0.5, -0.5)
    legend_above(figure)
    return figure


def holding(results: pd.DataFrame) -> Figure:
    """A row for each conclusion and choice, with its result under each value that was tried."""
    rows = results.groupby(["conclusion", "choice"], sort=False)
    figure, (axes,) = panels(height_in=0.8 + 0.5 * len(rows))
    for row, (_, own) in enumerate(rows):
        for place, tried in enumerate(own.itertuples()):
            colour, marker = _LOOKS["consistent" if tried.holds else "differs"]
            axes.plot(
                place, row, marker, ms=9, color=colour, label="holds" if tried.holds else "fails"
            )
            axes.annotate(
                f"{tried.tried}\n{tried.result:.3g}",
                (place, row),
                (9, 0),
                textcoords="offset points",
                va="center",
                fontsize=7.5,
            )
    axes.set_yticks(
        range(len(rows)), [f"{conclusion}\nby {choice}" for (conclusion, choice), _ in rows]
    )
    axes.set(
        xticks=[],
        xlim=(-0.2, rows.size().max() - 0.1),
        ylim=(len(rows) - 0.5, -0.6),
        xlabel="The value tried, above the result that it gives",
    )
    axes.grid(False)
    legend_above(figure)
    return figure
