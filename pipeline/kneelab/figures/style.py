"""One look for every figure, at a journal's full width, in Okabe and Ito's colour-blind-safe palette."""

import logging
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text

BLUE, ORANGE, GREEN, PURPLE, SKY, YELLOW, GREY = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "#777777",
)  # fmt: skip
SIMULATED = "Simulated data"
COLOURS = {
    "reference": "black",
    "paper": GREY,
    "raw": GREY,
    "equal": GREY,
    "threshold": GREY,
    "offline": "black",
    "stream": BLUE,
    "published": ORANGE,
    "recommended": BLUE,
    "uncorrected": YELLOW,
    "corrected": BLUE,
    "trend": "black",
    "complementary": ORANGE,
    "Kalman": GREEN,
    "no derivatives": GREEN,
    "cubic": PURPLE,
    "flexion": YELLOW,
    "extension": BLUE,
    "M": GREEN,
    "F": PURPLE,
}
# After Okabe and Ito's come four of Paul Tol's muted set.
_SPARE = (
    GREEN,
    PURPLE,
    SKY,
    YELLOW,
    "#332288",
    "#882255",
    "#999933",
    "#44AA99",
    BLUE,
    ORANGE,
    GREY,
)
_WIDTH_IN = 7.2
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=_SPARE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#ECECEC",
    "font.size": 8.5,
    "legend.columnspacing": 1.4,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "pdf.fonttype": 42,
}
# The first use on a machine builds a font cache and says so, which would end up in a report.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


def palette(names: Iterable[str]) -> dict[str, str]:
    """Each name gets a colour of its own, and one that recurs across figures keeps its usual one."""
    names = list(dict.fromkeys(names))
    owners = {COLOURS[name]: name for name in reversed(names) if name in COLOURS}
    spare = cycle([colour for colour in _SPARE if colour not in owners])
    usual = {name: colour for colour, name in owners.items()}
    return {name: usual.get(name) or next(spare) for name in names}


def panels(
    rows: int = 1, columns: int = 1, height_in: float = 2.6, **options: Any
) -> tuple[Figure, Any]:
    """A figure and the flat list of its axes."""
    mpl.rcParams.update(_STYLE)
    figure = Figure((_WIDTH_IN, height_in), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def legend_above(figure: Figure) -> None:
    """One legend for all panels, clear of the data, in as few rows as fit."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    for rows in range(1, len(entries) + 1):
        columns = -(-len(entries) // rows)
        legend = figure.legend(entries.values(), entries, loc="outside upper right", ncols=columns)
        if columns == 1 or legend.get_window_extent().width < 0.98 * figure.bbox.width:
            return
        legend.remove()


def stamp(figure: Figure, label: str) -> None:
    figure.supxlabel(label, x=0.995, ha="right", fontsize=8, fontweight="bold", color="#444444")


def as_written(figure: Figure) -> None:
    """Dollar signs in an id are not mathematics."""
    for text in figure.findobj(Text):
        if "$" in text.get_text() and "mathdefault" not in text.get_text():
            text.set_parse_math(False)
