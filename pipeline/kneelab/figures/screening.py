"""How well a score tells impaired knees from normal ones."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kneelab.figures.style import GREY, PURPLE, legend_above, palette, panels
from kneelab.signals.series import Array

_GOLDEN = 0.618  # Its multiples spread dots evenly across a row, with no random draw.


def strips(
    cells: Mapping[str, pd.DataFrame],
    x_label: str,
    kinds: tuple[str, str],
    thresholds: Mapping[str, float] | None = None,
    is_one_scale: bool = True,
) -> Figure:
    """A titled panel for each table, with a dot at each `value` in its `row`, and each row's median.

    `kinds` names the dots that are not `marked`, and then those that are.
    """
    names = list(dict.fromkeys(name for own in cells.values() for name in own["row"]))
    height_in = 1.5 + (0.45 if len(names) < 7 else 0.25) * len(names)
    figure, all_axes = panels(1, len(cells), height_in, sharex=is_one_scale, sharey=True)
    for axes, (title, own) in zip(all_axes, cells.items(), strict=True):
        place = own["row"].map(names.index).to_numpy()
        y, value = place + 0.5 * (np.arange(len(own)) * _GOLDEN % 1 - 0.5), own["value"].to_numpy()
        for is_marked, kind, colour, marker in zip(
            (False, True), kinds, (GREY, PURPLE), "o^", strict=True
        ):
            if (shown := own["marked"].to_numpy() == is_marked).any():
                axes.plot(
                    value[shown],
                    y[shown],
                    marker,
                    ms=4 + is_marked,
                    mew=0,
                    color=colour,
                    label=kind,
                )
        medians = own["value"].groupby(place).median()
        axes.plot(medians, medians.index, "|", ms=15, mew=1.5, color="black", label="median")
        if thresholds and title in thresholds:
            axes.axvline(thresholds[title], color="black", ls="--", lw=0.9, label="threshold")
        axes.set(title=title, xlabel=x_label)
    all_axes[0].set_yticks(range(len(names)), [name.replace("_", " ") for name in names])
    all_axes[0].set_ylim(len(names) - 0.5, -0.5)
    legend_above(figure)
    return figure


def roc_curves(
    lines: Mapping[str, tuple[Array, Array]], areas: Mapping[str, float], normal: str, impaired: str
) -> Figure:
    """Each score's ROC curve, with its AUC. Lines get thinner, because good scores lie on one another."""
    figure, (axes,) = panels(height_in=3.4)
    colours, widths = palette(lines), np.linspace(1.3 + 0.5 * (len(lines) - 1), 1.3, len(lines))
    for (name, line), width, dashes in zip(lines.items(), widths, cycle(["-", "--"]), strict=False):
        named = f"{name}: AUC {areas[name]:.3f}"
        axes.plot(*line, dashes, color=colours[name], lw=width, label=named)
    axes.plot([0, 100], [0, 100], ":", color=GREY, label="tossing a coin: AUC 0.5")
    axes.set(xlabel=f"{normal} flagged (%)", ylabel=f"{impaired} flagged (%)", aspect="equal")
    axes.legend(loc="center left", bbox_to_anchor=(1.03, 0.5))
    return figure
