"""Curves over the gait cycle."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kneelab.figures.style import BLUE, COLOURS, YELLOW, legend_above, panels
from kneelab.signals.series import Array

_DERIVATIVES = [
    "Scaled reading\n(1 at 90°)",
    "First derivative\n(1/s)",
    "Second derivative\n(1/s²)",
    "Third derivative\n(1/s³)",
]
_EVENTS = {"toe-off": "least bend in late stance (the paper's “toe-off”)"}


def _band(axes: Axes, curves: pd.DataFrame, column: str, colour: str, name: str = "") -> None:
    grouped = curves.groupby("cycle_percent")[column]
    mean, sd = grouped.mean(), grouped.std()
    axes.plot(mean.index, mean, color=colour, label=name)
    axes.fill_between(mean.index, mean - sd, mean + sd, color=colour, alpha=0.2, lw=0)


def mean_cycles(curves: pd.DataFrame, events: pd.DataFrame) -> Figure:
    """A panel for each method, over the reference: mean, standard deviation and the four events."""
    methods = curves.columns.drop(["cycle_percent", "reference"])
    figure, all_axes = panels(1, len(methods), 3.2, sharey=True)
    reference = curves.groupby("cycle_percent")["reference"].mean()
    for axes, method in zip(all_axes, methods, strict=True):
        axes.plot(reference.index, reference, color="black", label="reference")
        _band(axes, curves, method, COLOURS[method], method)
        own = events[events["method"] == method].groupby("event", sort=False)
        marks = own[["cycle_percent", "estimate_deg"]].mean()
        for (event, point), marker in zip(marks.iterrows(), "os^D", strict=True):
            name = _EVENTS.get(event, event)
            axes.plot(*point, marker, color="black", mfc="white", label=name, clip_on=False)
        axes.set(title=method, xlabel="Gait cycle (%)")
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
    figure, all_axes = panels(1, shown, 2.7, sharey=True)
    flexing = features[:, 1] >= 0
    for axes, values, name in zip(all_axes, features.T, _DERIVATIVES, strict=False):
        for rows, colour, phase in (
            (flexing, YELLOW, "bending"),
            (~flexing, BLUE, "straightening"),
        ):
            axes.plot(
                values[rows], np.asarray(reference_deg)[rows], ".", ms=3, color=colour, label=phase
            )
        axes.set_xlabel(name)
    all_axes[0].set_ylabel("Knee flexion by the reference (°)")
    legend_above(figure)
    return figure
