"""From 10-bit readings to temperature, pressure and conductance."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan

from exact import close, refuses
from kneelab.physiology import skin
from kneelab.physiology.params import Skin
from kneelab.signals.series import Stream

ADC = pd.DataFrame({"adc": [900, 0], "resistance_ohm": [1e6, 1e3]})
FORCE = pd.DataFrame({"resistance_ohm": [1e5, 1e3], "force_n": [0.01, 1.0]})


def test_temperature_inverts_the_thermistors_law():
    celsius = np.array([-65, 25, 33, 85, 400])
    ohms = 47_000 * np.exp(3974 * (1 / (celsius + 273.15) - 1 / 298.15))
    counts = np.r_[1023 * ohms / (ohms + 20_000), 0, 1023]
    found = skin.temperature_c(counts, Skin(bias_ohm=20_000, thermistor_ohm=47_000))
    assert found == close([*celsius, nan, nan])
    assert np.isfinite(skin.temperature_c(np.array([1, 1022]), Skin())).all()


def test_pressure_and_conductance_follow_their_tables_in_logarithms():
    counts = Stream(np.arange(3.0), np.array([0, 300, 1023]))
    streams = dict.fromkeys(skin.MEASURES, counts) | {
        "other": Stream(counts.time_s, -counts.values)
    }
    found = skin.convert(streams, skin.LookUp(ADC, FORCE), Skin())
    assert found == close(
        {
            "temperature_adc": skin.temperature_c(counts.values, Skin()),
            "pressure_adc": np.array([1, 0.1, 0.01]) / (np.pi * 0.00635**2),
            "conductance_adc": np.array([1000, 100, 1]),
        }
    )
    assert list(skin.convert(streams, None, Skin())) == ["temperature_adc"]
    assert skin.convert({}, None, Skin()) == {}


@pytest.mark.parametrize("count", [-1, 1024])
def test_a_reading_must_have_ten_bits(count):
    with refuses("pressure_adc leaves 0 to 1023, so it is no 10-bit reading."):
        skin.convert({"pressure_adc": Stream(np.arange(2), np.array([5, count]))}, None, Skin())


@pytest.mark.parametrize(
    ("adc", "force", "name", "way"),
    [
        (ADC[:1], FORCE, "adc", "the counts rise"),
        (ADC.assign(adc=5), FORCE, "adc", "the counts rise"),
        (ADC, FORCE.assign(force_n=[1.0, 0.01]), "force", "the force falls"),
        (ADC, FORCE.assign(force_n=[0, 1.0]), "force", "the force falls"),
    ],
)
def test_a_table_that_cannot_be_inverted_is_refused(adc, force, name, way):
    with refuses(
        f"the {name}_table needs two or more rows of positive values, in which {way} with the resistance."
    ):
        skin.LookUp(adc, force)


def test_open_and_shorted_sensors_are_flagged_and_left_out():
    counts = np.array([400] * 5 + [6, 1017, 1018, 1023, 5])
    values = np.array([30.0] * 5 + [29, 31, -70, nan, 400])
    assert skin.summarize(counts, values, Skin()) == close(
        {"published": 60, "recommended": 30, "open_percent": 20, "shorted_percent": 10}
    )
    found = [skin.summarize(counts[n:], values[n:], Skin())["recommended"] for n in (4, 5)]
    assert found == close([30, nan])
