"""Curves over the gait cycle."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kneelab.figures.style import BLUE, COLOURS, YELLOW, legend_above, panels
from kneelab.signals.series import Array

_DERIVATIVES = [
    "Calibrated reading (1 at 90°)",
    "First derivative (1/s)",
    "Second derivative (1/s²)",
]
_DERIVATIVES += ["Third derivative (1/s³)"]


def _band(axes: Axes, curves: pd.DataFrame, column: str, colour: str, name: str = "") -> None:
    grouped = curves.groupby("cycle_percent")[column]
    mean, sd = grouped.mean(), grouped.std()
    axes.plot(mean.index, mean, color=colour, label=name)
    axes.fill_between(mean.index, mean - sd, mean + sd, color=colour, alpha=0.2, lw=0)


def mean_cycles(curves: pd.DataFrame, events: pd.DataFrame) -> Figure:
    """Mean and standard deviation of each column of `curves`, with the four events marked."""
    names = curves.columns.drop("cycle_percent")
    figure, all_axes = panels(1, len(names), 3.2, sharey=True)
    for axes, name in zip(all_axes, names, strict=True):
        _band(axes, curves, name, COLOURS[name])
        own = events if name == "reference" else events[events["method"] == name]
        value = "reference_deg" if name == "reference" else "estimate_deg"
        marks = own.groupby("event", sort=False)[["cycle_percent", value]].mean()
        for (event, point), marker in zip(marks.iterrows(), "os^D", strict=True):
            axes.plot(*point, marker, color="black", mfc="white", label=event, clip_on=False)
        axes.set(title=name, xlabel="Gait cycle (%)")
    all_axes[0].set_ylabel("Knee flexion (°)")
    legend_above(figure)
    return figure


def side_by_side(sources: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each signal, with a band for each source."""
    names = next(iter(sources.values())).columns.drop("cycle_percent")
    figure, all_axes = panels(2, len(names) // 2, 5.0, sharex=True)
    for axes, name in zip(all_axes, names, strict=True):
        for (source, curves), colour in zip(sources.items(), ("black", YELLOW), strict=True):
            _band(axes, curves, name, colour, source)
        axes.set(ylabel=name, xlabel="Gait cycle (%)")
    legend_above(figure)
    return figure


def string_inputs(features: Array, reference_deg: Array) -> Figure:
    """The angle against each of the forest's inputs, in flexion and in extension."""
    shown = min(features.shape[1], len(_DERIVATIVES))
    figure, all_axes = panels(1, shown, 3.0, sharey=True)
    flexing = features[:, 1] >= 0
    for axes, values, name in zip(all_axes, features.T, _DERIVATIVES, strict=False):
        for rows, colour, phase in ((flexing, YELLOW, "flexion"), (~flexing, BLUE, "extension")):
            axes.plot(
                values[rows], np.asarray(reference_deg)[rows], ".", ms=3, color=colour, label=phase
            )
        axes.set_xlabel(name)
    all_axes[0].set_ylabel("Reference (°)")
    legend_above(figure)
    return figure
