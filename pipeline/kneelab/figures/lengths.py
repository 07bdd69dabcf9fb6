"""Stride lengths, and the errors of counts and lengths against walking speed."""

from collections.abc import Mapping
from itertools import cycle

import pandas as pd
from matplotlib.figure import Figure

from kneelab.figures.style import COLOURS, GREY, legend_above, palette, panels
from kneelab.signals.series import Array


def _looks(cohorts: pd.Series) -> dict[str, tuple[str, str]]:
    colours = palette(cohorts)
    return dict(zip(colours, zip(cycle("os^DvP"), colours.values()), strict=True))


def foot_paths(paths: Mapping[str, tuple[Array, Array, int]]) -> Figure:
    """Seen from the side, by each method: metres forwards and upwards, and the sample of the clearance."""
    figure, (axes,) = panels(height_in=2.8)
    for method, (forwards_m, upwards_m, lowest) in paths.items():
        upwards_mm, colour = 1000 * upwards_m, COLOURS[method]
        axes.plot(forwards_m, upwards_mm, color=colour, label=f"{method}: {forwards_m[-1]:.2f} m")
        axes.plot(forwards_m[-1], upwards_mm[-1], "|", color=colour, ms=12, mew=2)
        look = {"color": "black", "mfc": "white", "label": "where foot clearance is read"}
        axes.plot(forwards_m[lowest], upwards_mm[lowest], "o", **look)
    axes.set(xlabel="Distance travelled (m)", ylabel="Height above the start (mm)")
    legend_above(figure)
    return figure


def error_by_speed(legs: pd.DataFrame, within_percent: float) -> Figure:
    """A panel for each method, and a mark for each leg."""
    methods = legs.groupby("method")
    figure, all_axes = panels(1, len(methods), 3.2, sharex=True, sharey=True)
    look = _looks(legs["cohort"])
    for axes, (method, rows) in zip(all_axes, methods, strict=True):
        axes.axhspan(-within_percent, within_percent, color="#E4E4E4", lw=0)
        axes.axhline(0, color="black", lw=0.6)
        for cohort, own in rows.groupby("cohort", sort=False):
            marker, colour = look[cohort]
            x, y = own["speed_m_s"], own["bias_percent"]
            axes.plot(x, y, marker, ms=4, alpha=0.8, color=colour, label=cohort)
        axes.set(title=method, xlabel="True speed (m/s)")
    all_axes[0].set_ylabel("Error of stride length (%)")
    legend_above(figure)
    return figure


def rule_by_speed(legs: pd.DataFrame, usual_m_s: float) -> Figure:
    """A mark for each leg: how many of its strides a rule counts, and how long it makes those."""
    figure, all_axes = panels(1, 2, 2.9, sharex=True)
    look = _looks(legs["cohort"])
    shown = {
        "counted_percent": ("Strides counted (%)", 100),
        "stride_length_error_percent": ("Error of their length (%)", 0),
    }
    for axes, (column, (title, right)) in zip(all_axes, shown.items(), strict=True):
        axes.axhline(right, color="black", lw=0.6)
        axes.axvline(usual_m_s, color=GREY, ls="--", lw=1, label="least usual pace")
        for cohort, own in legs.groupby("cohort", sort=False):
            marker, colour = look[cohort]
            axes.plot(
                own["speed_m_s"], own[column], marker, ms=4, alpha=0.8, color=colour, label=cohort
            )
        axes.set(xlabel="Speed (m/s)", ylabel=title)
    legend_above(figure)
    return figure
