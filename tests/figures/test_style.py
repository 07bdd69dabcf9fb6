import pandas as pd

from kneelab.figures.agreement import dots
from kneelab.figures.style import BLUE, ORANGE, legend_above, palette, panels


def test_no_two_series_share_a_colour():
    colours = palette(["a", "published", "complementary", "Kalman", "recommended", *"bcdefg"])
    assert len(set(colours.values())) == 11
    assert (colours["published"], colours["recommended"]) == (ORANGE, BLUE)


def test_a_long_legend_stays_on_the_page():
    figure, (axes,) = panels()
    for number in range(9):
        axes.plot([0, 1], label=f"a laboratory with a long name, {number}")
    legend_above(figure)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert len(legend.get_texts()) == 9
    assert 0 <= legend.get_window_extent().x0 < legend.get_window_extent().x1 <= figure.bbox.width


def test_every_method_gets_its_dots_however_many_there_are():
    rows = pd.DataFrame({"method": list("abcde"), "walk": list("xxyzz"), "error_deg": range(1, 6)})
    lines = {line.get_label(): line for line in dots(rows, ["error_deg"], "walk").axes[0].lines}
    places = [lines[method].get_xydata().round(1).tolist() for method in "abcde"]
    assert places == [[[1, -0.2]], [[2, 0.2]], [[3, 1]], [[4, 1.8]], [[5, 2.2]]]
