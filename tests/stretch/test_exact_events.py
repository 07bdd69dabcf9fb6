"""Cycles, events and warping, on angles drawn in straight lines."""

import numpy as np
import pandas as pd
import pytest

from exact import assert_table, close
from kneelab.stretch import events
from kneelab.stretch.params import Events


def cycle_deg(stance_deg=18, swing_deg=60):
    """Fifty samples, with the events at 0, 8, 20 and 36."""
    return np.interp(range(50), [0, 8, 20, 36, 50], [2, stance_deg, 6, swing_deg, 2])


@pytest.mark.parametrize("stance_deg", [18, 40])
def test_a_cycle_starts_at_the_first_true_minimum_after_a_swing(stance_deg):
    deg = np.tile(cycle_deg(stance_deg), 4)
    deg[90] = deg[91] - 1  # A dip that is still within 25° of the peak.
    deg[146] = deg[147] - 0.1  # A ripple.
    assert events.find_cycles(deg, Events()) == [slice(50, 101), slice(100, 151)]
    deg[146] -= 0.2
    assert events.find_cycles(deg, Events())[1] == slice(100, 147)


def test_a_swing_must_be_high_for_its_walk_and_stand_out_by_25_degrees():
    def walk_deg(*peaks_deg):
        return np.concatenate([cycle_deg(10, peak) for peak in (*peaks_deg, 0)])

    def starts(*peaks_deg):
        return [cycle.start for cycle in events.find_cycles(walk_deg(*peaks_deg), Events())]

    least_deg = np.percentile(walk_deg(60, 60, 40, 60, 40, 60), [3, 97]) @ [0.25, 0.75]
    assert starts(60, 60, least_deg - 0.01, 60, least_deg + 0.01, 60) == [50, 100, 200, 250]
    assert starts(28, 28, 26, 28, 28) == [50, 100, 200]


def test_the_events_of_a_cycle():
    assert events.locate(cycle_deg()) == [0, 8, 20, 36]
    # Without a peak in stance, the end of its first 30% stands in. No event lies after the swing's.
    assert events.locate(np.r_[0:8, 1, 0]) == [0, 3, 3, 7]
    assert events.locate(np.r_[3, 9, 0:8]) == [0, 1, 1, 1]


def test_warping_matches_a_delay_that_lies_within_its_window():
    reference_deg, late_deg = np.array([[0, 5, 9, 5, 0, 0, 0, 0], [0, 0, 0, 5, 9, 5, 0, 0]])
    assert events.warp(reference_deg, late_deg, Events(warp_share=0.4))[:4] == close([1, 3, 4, 5])
    assert events.warp(reference_deg, late_deg, Events(warp_share=0.01)) == close(np.arange(8))


def test_each_event_of_each_cycle_has_its_angles_and_its_delay():
    reference_deg = np.tile(cycle_deg(), 3)[:120]
    # The estimate passes through the same values, but for a higher stance peak, and its swing is late.
    late = [*range(22), 21, 21, *range(22, 44), 45, 47, 48, 49]
    estimate_deg = np.tile(np.where(np.arange(50) == 8, 18.4, cycle_deg())[late], 3)[:120]
    walk = pd.DataFrame({"reference_deg": reference_deg, "ours": estimate_deg})
    walk = walk.assign(condition="slow", trial="t")
    walks = pd.concat([walk.assign(participant=name) for name in "QP"])
    found, curves = events.compare_cycles(walks, "ours", Events(), 25.0)
    each = [
        ("heel strike", 0, 2, 2, 2, 0),
        ("stance peak", 16, 18, 18.4, 18.4, 0),
        ("toe-off", 40, 6, 6, 6, 0),
        ("swing peak", 72, 60, 60, 60 - 2 * 54 / 16, 2 / 25),
    ]
    assert_table(
        found,
        "method participant condition event cycle_percent reference_deg estimate_deg "
        "unwarped_deg late_s",
        *(["ours", name, "slow", *event] for name in "QP" for event in each),
    )
    assert len(curves) == 2 * 101
    assert_table(
        curves.loc[[0, 16, 72, 73, 100]],
        "cycle_percent reference ours",
        [0, 2, 2],
        [16, 18, 18.4],
        [72, 60, 60],
        [73, 60 - 29 / 14, 60 - 29 / 14],
        [100, 2, 2],
    )
    assert len(events.compare_cycles(walks.assign(ours=0), "ours", Events(), 25.0)[0]) == 8
    assert all(table.empty for table in events.compare_cycles(walks[:60], "ours", Events(), 25.0))
