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
