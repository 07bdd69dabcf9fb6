"""A feature across walking speeds. It is on its own because seaborn is slow to import."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from kneelab.figures.style import COLOURS, panels
from kneelab.labels import label


def across_speeds(rows: pd.DataFrame, features: list[str]) -> Figure:
    """A faint line for each person, which is what a one-way ANOVA cannot see."""
    figure, all_axes = panels(1, len(features), 3.0)
    for axes, feature in zip(all_axes, features, strict=True):
        common = {"data": rows, "x": "condition", "y": feature, "ax": axes, "sort": False}
        sns.lineplot(**common, units="participant", estimator=None, color="grey", alpha=0.3, lw=0.7)
        sns.lineplot(**common, errorbar=None, color=COLOURS["recommended"], marker="o")
        axes.set(xlabel="Speed condition", ylabel=label(feature))
        axes.tick_params("x", rotation=45)
    return figure
