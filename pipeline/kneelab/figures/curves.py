"""One quantity against another."""

from collections.abc import Collection, Mapping
from typing import Any

from matplotlib.figure import Figure

from kneelab.figures.style import GREY, legend_above, palette, panels
from kneelab.figures.traces import Lines
from kneelab.signals.series import Array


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


def spectra(
    cells: Mapping[str, Array], band_hz: Array, chosen: Mapping[str, Array], y_label: str
) -> Figure:
    """A panel for each spectrum. Under it, a tick for each band that a method chose: bands by panels."""
    figure, all_axes = panels(2, -(-len(cells) // 2), 4.0, sharex=True)
    colours = palette(chosen)
    for place, (axes, (title, energies)) in enumerate(zip(all_axes, cells.items(), strict=False)):
        axes.semilogy(band_hz, energies, color=GREY, lw=0.9, label="mean of all people")
        for row, (method, masks) in enumerate(chosen.items()):
            at_hz, name = band_hz[masks[:, place]], f"chosen by the {method} rule"
            look = {"color": colours[method], "ms": 7, "transform": axes.get_xaxis_transform()}
            axes.plot(at_hz, [0.13 - 0.085 * row] * len(at_hz), "|", label=name, **look)
        low, high = axes.get_ylim()
        axes.set(title=title, ylim=(low * (low / high) ** 0.22, high))
    for axes in all_axes[len(all_axes) // 2 :]:
        axes.set_xlabel("Frequency (Hz)")
    figure.supylabel(y_label, fontsize="medium")
    legend_above(figure)
    return figure
