"""Knee curves over the norm's band."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from kneelab.figures.style import BLUE, GREY, ORANGE, legend_above, panels
from kneelab.gait.cycle import PERCENT
from kneelab.gait.norm import Comparison

_COLUMNS = 3
_TITLE_LETTERS = 99  # across the figure


def over_the_norm(knees: Mapping[str, Comparison]) -> Figure:
    """A titled panel for each knee."""
    columns = 2 if len(knees) == 4 else min(len(knees), _COLUMNS)
    rows = -(-len(knees) // columns)
    figure, all_axes = panels(rows, columns, height_in := 0.9 + 2.1 * rows, sharey=True)
    # Fixed margins, because laying out a figure for each participant takes longer than drawing it.
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.08, 0.6 / height_in, 0.98, 1 - 0.6 / height_in, 0.12, 0.3)
    for place, (axes, (title, found)) in enumerate(zip(all_axes, knees.items(), strict=False)):
        low_deg, high_deg = (found.norm_deg + sign * found.half_band_deg for sign in (-1, 1))
        axes.fill_between(PERCENT, low_deg, high_deg, color=GREY, alpha=0.2, lw=0, label="95% band")
        axes.plot(PERCENT, found.norm_deg, color=GREY, ls="--", lw=1, label="norm")
        axes.plot(PERCENT, found.curve_deg, color=BLUE, lw=1.8, label="this knee")
        if ((edge_deg := found.curve_deg.clip(low_deg, high_deg)) != found.curve_deg).any():
            axes.fill_between(
                PERCENT, found.curve_deg, edge_deg, color=ORANGE, lw=0, label="beyond the band"
            )
        most = _TITLE_LETTERS // columns
        axes.set_title(title if len(title) <= most else f"…{title[1 - most :]}", size=9, y=1)
        axes.set_xticks([0, 50, 100])
        axes.set(xlim=(0, 100), ylabel="" if place % columns else "Knee flexion (°)")
        axes.set_xlabel("Gait cycle (%)" if place >= len(knees) - columns else "")
    for spare in all_axes[len(knees) :]:
        spare.remove()
    legend_above(figure)
    return figure
