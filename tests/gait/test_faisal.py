"""Wavelet energies, and the choice among their bands."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import legs
from kneelab import InputError, params
from kneelab.gait import wavelets
from kneelab.gait.params import Wavelets
from kneelab.stats import bands


@given(st.integers(10, 3000), st.sampled_from(["haar", "db4", "sym8", "coif2"]), st.integers(1, 8))
def test_energy_is_conserved(length, wavelet, level):
    signals = np.random.default_rng(length).normal(1, 2, (length, 2))
    energies = wavelets.band_energies(signals, Wavelets(wavelet=wavelet, level=level))
    assert len(energies) == 2**level
    assert energies.sum(axis=0) == pytest.approx(np.sum(signals**2, axis=0), rel=1e-9)


@pytest.mark.parametrize("band", [3, 40, 100, 200])
def test_bands_are_in_the_order_of_their_frequency(band):
    tone = np.sin(np.pi * (band + 0.5) / 256 * np.arange(8192))[:, None]
    assert wavelets.band_energies(tone, Wavelets(wavelet="db20")).argmax() == band


def test_energy_is_per_cycle_and_in_the_papers_axes():
    def totals(distance_m, around):
        leg = legs.leg_of(legs.walked(distance_m).motion, "published", around=around)
        return wavelets.cycle_energies(leg, legs.strides_of(leg, "published"), Wavelets()).sum()

    short, long = totals(20.0, legs.FRONT), totals(60.0, legs.SIDE)
    assert short.iloc[:3].idxmax() == long.iloc[:3].idxmax() == wavelets.AXES[1]
    assert short.iloc[1] == pytest.approx(long.iloc[1], rel=0.1)


def test_a_wavelet_that_loses_energy_is_refused():
    with pytest.raises(InputError, match="no wavelet that conserves energy"):
        params.section(Wavelets, {"wavelet": "bior2.2"})


def test_only_the_recommended_selection_controls_false_discoveries():
    people = pd.DataFrame({"age_group": list("abc") * 20, "sex": list("FM") * 30})
    energies = np.random.default_rng(0).lognormal(size=(60, 1000))
    luck = {
        rule: bands.by_luck(
            lambda e, rule=rule, level=level: rule(e, people, level), energies, 40, 0
        )
        for rule, level in ((bands.published, 0.009), (bands.recommended, 0.05))
    }
    assert luck[bands.published]["shuffles_with_any_percent"] > 95
    assert luck[bands.recommended]["shuffles_with_any_percent"] <= 12.5  # 5 of 40 shuffles
    energies[people["sex"] == "F", :20] *= 30
    assert list(np.flatnonzero(bands.recommended(energies, people, 0.05))) == list(range(20))


def test_ten_people_can_show_a_band_and_a_handful_cannot():
    people = pd.DataFrame({"age_group": list("aaaaabbbbb"), "sex": "F"})
    energies = np.random.default_rng(0).lognormal(sigma=0.2, size=(10, 1536))
    energies[5:, 7] *= 30
    assert list(np.flatnonzero(bands.recommended(energies, people, 0.05))) == [7]
    assert not bands.can_choose(people[2:8], 0.05)
