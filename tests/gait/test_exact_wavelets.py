"""Wavelet packet energies."""

from dataclasses import replace

import numpy as np
import pandas as pd

import hinges
from exact import close
from kneelab.gait import wavelets
from kneelab.gait.params import Wavelets


def test_haars_bands_are_walshs_sums_from_slow_to_fast():
    signals = np.array([[1.0, 2], [4, 2], [9, 2], [3, 2], [5, 2]])
    walsh = np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]]) / 2
    expected = (walsh @ signals[:4]) ** 2 + (signals[4] / 2) ** 2
    assert wavelets.band_energies(signals, Wavelets(wavelet="haar", level=2)) == close(expected)


def test_a_longer_wavelet_conserves_energy():
    signals = np.random.default_rng(0).normal(1, 2, (36, 2))
    energies = wavelets.band_energies(signals, Wavelets(level=3))
    assert energies.sum(axis=0) == close(np.sum(signals**2, axis=0))


LEG = hinges.hinge((0.2, 0))
PITCH_RAD = np.radians(hinges.SHANK_DEG)
# The paper's x is our z, and its z is our x, turned round to keep the axes right-handed.
SIGNALS = np.column_stack(
    [
        *(0 * PITCH_RAD, hinges.SHANK_DEG_S / 100, -np.degrees(0.2 * hinges.IS_MOVING) / 100),
        *(np.cos(PITCH_RAD), 0 * PITCH_RAD, np.sin(PITCH_RAD)),
    ]
)


def test_the_shanks_signals_are_in_the_papers_axes_and_units():
    assert wavelets.shank_signals(LEG) == close(SIGNALS, abs=1e-4)


def test_energy_is_per_cycle_and_of_the_strides_alone():
    strides = pd.DataFrame({"start_s": [2, 4.5], "heel_strike_s": [3, 5.7]})
    found = wavelets.cycle_energies(LEG, strides, Wavelets(wavelet="haar", level=1))
    walking = SIGNALS[np.r_[100:150, 225:285]]
    bands = [np.sum((walking[::2] + sign * walking[1::2]) ** 2 / 2, axis=0) for sign in (1, -1)]
    assert found.to_numpy() == close(np.array(bands) / 2, abs=1e-3)
    assert (found.index.name, *found.index) == ("band_hz", 6.25, 18.75)
    assert list(found) == wavelets.AXES


def test_a_bands_frequency_follows_the_rate_to_a_thousandth():
    leg = replace(LEG, time_s=np.arange(300) / 50.1234)
    strides = pd.DataFrame({"start_s": [2], "heel_strike_s": [3]})
    assert wavelets.cycle_energies(leg, strides, Wavelets(level=1)).index[0] == 50.123 / 8
