"""These figures put each value where it belongs."""

import numpy as np
import pandas as pd
import pytest

from kneelab.figures.claims import holding
from kneelab.figures.effects import joined
from kneelab.figures.gaps import gap_lengths
from kneelab.figures.screening import strips


def drawn(axes):
    return {line.get_label(): line for line in axes.lines}


def test_each_leg_lies_in_its_row_and_a_threshold_only_in_its_panel():
    legs = pd.DataFrame({"row": list("abab"), "value": [1, 7, 3, 9], "marked": [False, True] * 2})
    cells = {"theirs": legs, "ours": legs[1:2]}
    theirs, ours = map(drawn, strips(cells, "", ("normal", "stiff"), {"theirs": 5}).axes)
    assert theirs["stiff"].get_xydata().round().tolist() == [[7, 1], [9, 1]]
    assert theirs["median"].get_xydata().tolist() == [[2, 0], [8, 1]]
    assert {name: line.get_xydata().round().tolist() for name, line in ours.items()} == {
        "stiff": [[7, 1]],
        "median": [[7, 1]],
    }


@pytest.mark.parametrize("lengths_s", [[0.01], [0.15], [0.02, 0.14, 0.16, 120]])
def test_every_gap_is_counted_on_its_side_of_the_limit(lengths_s):
    bars = gap_lengths(np.array(lengths_s), 0.15).axes[0].patches
    assert sum(bar.get_height() for bar in bars) == len(lengths_s)
    too_long = sum(bar.get_height() for bar in bars if bar.get_x() > 0.149)
    assert too_long == sum(length_s > 0.15 for length_s in lengths_s)


def test_a_conclusion_is_drawn_from_the_columns_of_its_table_alone():
    results = pd.DataFrame({"tried": ["4", "8"], "result": [3.0, 6.0], "holds": [True, False]})
    (axes,) = holding(results.assign(conclusion="It is small", choice="cut-off")).axes
    assert drawn(axes)["it does not hold"].get_xydata().tolist() == [[1, 6]]
    assert axes.get_title("left") == "It is small"


def test_no_two_groups_share_a_colour():
    groups = list("abcdefg")
    rows = pd.DataFrame({"group": [*groups, ""], "participant": range(8), "value": 1.0})
    rows = rows.assign(outcome="knee_range_deg", task="walk", visit="pre")
    lines, names = joined(rows, "visit", ["pre"], groups).axes[0].get_legend_handles_labels()
    assert names == [*groups, "no group"]
    assert len({line.get_color() for line in lines}) == 8
