"""Tests of whole curves, against spm1d's."""

import numpy as np
import pandas as pd
import pytest
import spm1d

from designs import design_of, treatment, two_groups
from exact import holm
from kneelab.questions import curves as curve_tests
from kneelab.stats.curves import against_zero, between_groups
from kneelab.stats.params import Statistics

BUMP = np.exp(-(((np.arange(101) - 70) / 8) ** 2))


def smooth(count, seed=0):
    waves = np.cos(np.outer(range(6), np.linspace(0, np.pi, 101)))
    return np.random.default_rng(seed).normal(size=(count, 6)) @ waves


@pytest.mark.parametrize("is_paired", [False, True])
def test_the_statistic_and_its_threshold_are_spm1ds(is_paired):
    first, second = smooth(6), smooth(6, 1) + 9 * BUMP
    if is_paired:
        both = np.vstack([second, smooth(4, 2) + 9 * BUMP])
        ours, theirs = against_zero(both, Statistics()), spm1d.stats.nonparam.ttest(both)
    else:
        both, is_second = np.vstack([first, second]), np.arange(12) >= 6
        ours = between_groups(both, is_second, np.zeros(12), Statistics())
        theirs = spm1d.stats.nonparam.ttest2(second, first)
    theirs = theirs.inference(0.05, two_tailed=True, iterations=-1)
    assert ours.difference / ours.se == pytest.approx(theirs.z)
    assert ours.critical_t == pytest.approx(theirs.zstar, rel=0.02)
    assert theirs.h0reject
    assert ours.p < 0.05
    assert ours.differs[70]
    assert not ours.differs[:50].any()


def test_a_difference_between_sites_is_no_effect_of_group():
    is_second, sites = np.arange(24) >= 12, np.array(list("AAAAAAAAABBB" + "AAABBBBBBBBB"))
    curves = smooth(24) + 30 * (sites == "B")[:, None]
    assert between_groups(curves, is_second, sites, Statistics()).p > 0.05
    found = between_groups(curves + 9 * np.outer(is_second, BUMP), is_second, sites, Statistics())
    assert found.p < 0.05
    assert found.difference[70] == pytest.approx(9, abs=2)


def compared(folder, sheet):
    design = design_of(folder, sheet, repeats="123")
    rows = design.trials.join(design.people, on="participant")
    values = smooth(len(rows)) + np.outer(treatment(rows), BUMP)
    curves = pd.DataFrame(values, rows.index).rename(columns=str)
    return curve_tests.compare_all(curve_tests.of_legs(curves, design), design, Statistics())


def test_each_comparison_counts_people_and_finds_what_was_put_in(tmp_path):
    found, cannot = compared(tmp_path, two_groups())
    table = curve_tests.table(found)
    assert (cannot, list(table["people"])) == ([], [12] * 4)
    assert list(table["largest_difference_deg"]) == pytest.approx([6, 6, 12, -17], abs=1.5)
    assert list(table["p_corrected"]) == pytest.approx(holm(table["p"]))


def test_five_pairs_could_never_pass_and_are_told_so(tmp_path):
    found, cannot = compared(tmp_path, two_groups(0, 5))
    assert not found
    assert "The smallest p that their curves could give is 0.06" in cannot[0]
