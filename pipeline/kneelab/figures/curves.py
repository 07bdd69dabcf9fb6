"""One quantity against another."""

from collections.abc import Collection, Mapping
from typing import Any

from matplotlib.figure import Figure

from kneelab.figures.style import GREY, legend_above, palette, panels
from kneelab.figures.traces import Lines


def curves(
    cells: Mapping[str, Lines],
    x_label: str,
    y_label: str,
    dotted: Collection[str] = (),
    columns: int = 0,
    rule_x: float | None = None,
    row_in: float = 2.6,
    **options: Any,
) -> Figure:
    """A titled panel for each cell. Names in `dotted` are drawn as dots, and `options` go to the axes."""
    columns = min(columns or len(cells), len(cells))
    rows = -(-len(cells) // columns)
    figure, all_axes = panels(rows, columns, 0.7 + row_in * rows)
    colours = palette(name for lines in cells.values() for name in lines)
    for place, (axes, (title, lines)) in enumerate(zip(all_axes, cells.items(), strict=False)):
        for name, (x, y) in lines.items():
            style = {"marker": "o", "ls": "", "ms": 3, "alpha": 0.7} if name in dotted else {}
            axes.plot(x, y, color=colours[name], label=name, rasterized=len(x) > 5000, **style)
        if rule_x is not None:
            axes.axvline(rule_x, color=GREY, ls="--", lw=1, label="paper")
        axes.set(title=title, ylabel="" if place % columns else y_label, **options)
        axes.set_xlabel(x_label if place >= len(cells) - columns else "")
    for spare in all_axes[len(cells) :]:
        spare.remove()
    legend_above(figure)
    return figure
