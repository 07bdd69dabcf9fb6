"""The gaps that lost samples leave."""

import numpy as np
from matplotlib.figure import Figure

from kneelab.figures.style import GREEN, legend_above, panels
from kneelab.signals.series import Array


def gap_lengths(lengths_s: Array, longest_filled_s: float) -> Figure:
    """A histogram. Both axes are logarithmic, so that one long gap shows beside a thousand short ones."""
    figure, (axes,) = panels(height_in=2.8)
    # Bins double in length, and meet at the limit. A gap of just that length is filled.
    doublings = np.log2(np.asarray(lengths_s) / (longest_filled_s or 1))
    edges = np.arange(np.ceil(doublings.min()) - 1, np.ceil(doublings.max()) + 1)
    edges_s = (longest_filled_s or 1) * 2**edges
    counts = np.histogram(np.ceil(doublings) - 0.5, edges)[0]
    bars = axes.bar(edges_s[:-1], counts, np.diff(edges_s), align="edge", color=GREEN, ec="white")
    axes.bar_label(bars, [f"{count:,}" if count else "" for count in counts])
    axes.axvline(longest_filled_s, color="black", ls="--", lw=1, label="longest gap that is filled")
    axes.set(xscale="log", yscale="log", xlabel="Length of the gap (s)", ylabel="Number of gaps")
    axes.set_ylim(0.5, 3 * counts.max())
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,g}")
        axis.set_minor_formatter("")
    legend_above(figure)
    return figure
