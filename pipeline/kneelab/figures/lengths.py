"""Errors of stride counts and lengths against walking speed."""

from itertools import cycle

import pandas as pd
from matplotlib.figure import Figure

from kneelab.figures.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    YELLOW,
    legend_above,
    panels,
)


def _looks(cohorts: pd.Series) -> dict[str, tuple[str, str]]:
    looks = cycle(zip("os^DvP", (GREEN, PURPLE, SKY, YELLOW, BLUE, ORANGE), strict=True))
    return dict(zip(cohorts.unique(), looks, strict=False))


def error_by_speed(legs: pd.DataFrame, within_percent: float) -> Figure:
    """A panel for each method, each on its own scale, and a mark for each leg."""
    methods = legs.groupby("method")
    figure, all_axes = panels(1, len(methods), 3.4, sharex=True)
    look = _looks(legs["cohort"])
    for axes, (method, rows) in zip(all_axes, methods, strict=True):
        axes.axhspan(-within_percent, within_percent, color="#E4E4E4", lw=0)
        axes.axhline(0, color="black", lw=0.6)
        for cohort, own in rows.groupby("cohort", sort=False):
            marker, colour = look[cohort]
            x, y = own["speed_m_s"], own["bias_percent"]
            axes.plot(x, y, marker, ms=4, alpha=0.8, color=colour, label=cohort)
        axes.set(title=method, xlabel="True speed (m/s)", ylabel="Error of stride length (%)")
    legend_above(figure)
    return figure


def rule_by_speed(legs: pd.DataFrame, usual_m_s: float) -> Figure:
    """A mark for each leg: how many of its strides a rule counts, and how long it makes those."""
    figure, all_axes = panels(1, 2, 3.3, sharex=True)
    look = _looks(legs["cohort"])
    shown = {
        "counted_percent": ("Strides counted (%)", 100),
        "stride_length_error_percent": ("Length error of the counted strides (%)", 0),
    }
    for axes, (column, (title, right)) in zip(all_axes, shown.items(), strict=True):
        axes.axhline(right, color="black", lw=0.6)
        axes.axvline(usual_m_s, color=GREY, ls="--", lw=1, label="usual pace from here")
        for cohort, own in legs.groupby("cohort", sort=False):
            marker, colour = look[cohort]
            axes.plot(
                own["speed_m_s"], own[column], marker, ms=4, alpha=0.8, color=colour, label=cohort
            )
        axes.set(xlabel="Speed (m/s)", ylabel=title)
    legend_above(figure)
    return figure
