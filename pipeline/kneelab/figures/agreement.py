"""Estimates against references."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from kneelab.figures.style import COLOURS, GREY, legend_above, palette, panels
from kneelab.labels import label

_MOST_POINTS = 6000


def bland_altman(paired: pd.DataFrame, limits: pd.DataFrame) -> Figure:
    methods = paired.groupby("method", sort=False)
    figure, all_axes = panels(1, len(methods), 3.0, sharex=True, sharey=True)
    for axes, (method, own) in zip(all_axes, methods, strict=True):
        ours, theirs = (
            own[["estimate_deg", "reference_deg"]].to_numpy()[:: len(own) // _MOST_POINTS + 1].T
        )
        axes.plot(
            (ours + theirs) / 2,
            ours - theirs,
            ".",
            ms=2,
            alpha=0.3,
            color=COLOURS[method],
            rasterized=True,
        )
        row = limits[(limits["method"] == method) & (limits["limits"] == "repeated measures")].iloc[
            0
        ]
        axes.axhline(row["bias_deg"], color="black", lw=1, label="bias")
        for limit_deg in (row["lower_deg"], row["upper_deg"]):
            axes.axhline(limit_deg, color="black", lw=1, ls="--", label="95% limits of agreement")
        axes.set(title=method, xlabel="Mean of IMU and reference (°)")
    all_axes[0].set_ylabel("IMU minus reference (°)")
    legend_above(figure)
    return figure


def dots(
    rows: pd.DataFrame,
    values: list[str],
    by: str,
    paper: dict[str, float] | None = None,
    height_in: float = 3.2,
) -> Figure:
    """A panel for each value and a dot for each row, by method. A dashed line is the paper's."""
    figure, all_axes = panels(1, len(values), height_in, sharey=True)
    places = {name: place for place, name in enumerate(rows[by].unique())}
    colours = palette(rows["method"].dropna())
    # Only the methods that share a row make room for each other.
    ranks = rows["method"].factorize()[0]
    by_row = pd.Series(ranks).groupby(rows[by].to_numpy(), dropna=False)
    dodges = 0.8 * ((by_row.rank(method="dense") - 0.5) / by_row.transform("nunique") - 0.5)
    y = rows[by].map(places).to_numpy(float) + dodges.to_numpy()
    for axes, value in zip(all_axes, values, strict=True):
        for rank, (method, marker) in enumerate(zip(colours, cycle("os^DvP"))):
            own = ranks == rank
            look = {"ms": 4, "alpha": 0.75, "color": colours[method], "label": method}
            axes.plot(rows[value][own], y[own], marker, **look)
        if paper and value in paper:
            axes.axvline(paper[value], color=GREY, ls="--", lw=1, label="paper")
        axes.axvline(0, color="black", lw=0.6)
        axes.set_xlabel(label(value))
    all_axes[0].set_yticks(list(places.values()), [str(name).replace("_", " ") for name in places])
    all_axes[0].set_ylim(len(places) - 0.4, -0.6)
    legend_above(figure)
    return figure


def density(predictions: pd.DataFrame, r_squared: dict[str, float]) -> Figure:
    figure, all_axes = panels(1, len(r_squared), 3.4, sharex=True, sharey=True)
    low, high = np.percentile(predictions["reference_deg"], [0, 100]) + np.array([-5, 5])
    edges = np.linspace(low, high, 70)
    counts = {
        m: np.histogram2d(predictions[m], predictions["reference_deg"], edges)[0] for m in r_squared
    }
    scale = LogNorm(1, max(count.max() for count in counts.values()))
    for axes, (method, count) in zip(all_axes, counts.items(), strict=True):
        image = axes.pcolormesh(
            edges,
            edges,
            np.ma.masked_equal(count, 0),
            norm=scale,
            cmap="cividis_r",
            rasterized=True,
        )
        axes.axline((0, 0), slope=1, color="black", lw=0.8)
        axes.set(title=f"{method}: R² = {r_squared[method]:.2f}", xlabel="Reference (°)", aspect=1)
    all_axes[0].set_ylabel("Estimate (°)")
    figure.colorbar(image, ax=all_axes, label="Samples in each bin", shrink=0.7)
    return figure
