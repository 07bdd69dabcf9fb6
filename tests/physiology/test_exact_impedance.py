"""From an analyser's counts to a mean curve, and from that to a circuit."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from scipy.optimize import curve_fit

from exact import close, refuses
from kneelab.physiology import cole, sweeps
from kneelab.physiology.params import Impedance

HZ = np.geomspace(5000, 100_000, 10).round()


def textbook_cole(hz, outside=70, inside=110, corner_hz=40_000, alpha=0.72):
    least = outside * inside / (outside + inside)
    return least + (outside - least) / (1 + (1j * hz / corner_hz) ** alpha)


OHMS, GAIN, OFFSET = textbook_cole(HZ), (90 + 20j) * (1 + HZ / 1e5), 30 - 7j


def counted(ohms):
    counts = GAIN * ohms + OFFSET
    return pd.DataFrame(
        {"frequency_hz": HZ, "real_counts": counts.real, "imaginary_counts": counts.imag}
    )


def in_ohms(ohms):
    return {"resistance_ohm": np.real(ohms), "reactance_ohm": np.imag(ohms)}


LOADS = pd.concat(counted(load).assign(**in_ohms(load)) for load in (50, 100 - 30j, nan))
CALIBRATION = pd.DataFrame({"gain": GAIN, "offset": OFFSET}, HZ)


def test_two_known_loads_give_each_frequencys_gain_and_offset():
    found = sweeps.calibrate(LOADS)
    assert found.loc[HZ, ["gain", "offset"]].to_numpy() == close(CALIBRATION.to_numpy())
    with refuses("two different known loads are needed at 5000 Hz."):
        sweeps.calibrate(LOADS[:10])


def test_counts_become_ohms_unless_they_are_at_full_scale():
    table = pd.concat([counted(OHMS + n).assign(sweep=n) for n in (1, 2)], ignore_index=True)
    table.loc[0, "real_counts"], table.loc[11, "imaginary_counts"] = 32767, -32767
    table.loc[2, "real_counts"] = 32766
    expected = np.add.outer(OHMS, [1, 2])
    expected[0, 0] = expected[1, 1] = nan
    found = sweeps.to_ohms(table, CALIBRATION, Impedance())
    assert (list(found.index), list(found.columns)) == (list(HZ), [1, 2])
    assert np.isfinite(found.iloc[2, 0])
    np.testing.assert_allclose(found.drop(HZ[2]), np.delete(expected, 2, axis=0))
    with refuses("these are raw counts, and no known loads were given to calibrate them."):
        sweeps.to_ohms(table, None, Impedance())
    with refuses("the known loads were measured at other frequencies than these sweeps."):
        sweeps.to_ohms(table, CALIBRATION[1:], Impedance())


def test_each_sweep_is_cut_to_the_band_and_turned_to_a_negative_reactance():
    small = OHMS / 1000
    both = [{"sweep": n, **in_ohms(own)} for n, own in enumerate([small, small.conj()])]
    table = pd.concat(pd.DataFrame({"frequency_hz": HZ, **own}) for own in both)
    found = sweeps.to_ohms(table, None, Impedance(low_hz=HZ[1], high_hz=HZ[6]))
    np.testing.assert_allclose(found.T, [small[1:7]] * 2)
    with refuses("fewer than 6 frequencies lie between 5000 and 20000 Hz. Are they in hertz?"):
        sweeps.to_ohms(table, None, Impedance(high_hz=20_000))


def test_a_sweep_that_lacks_a_frequency_has_a_hole_there():
    both = (pd.DataFrame({"frequency_hz": HZ, "sweep": n, **in_ohms(OHMS)}) for n in (1, 2))
    found = sweeps.to_ohms(pd.concat(both, ignore_index=True)[:-1], None, Impedance())
    np.testing.assert_allclose(found.T, [OHMS, [*OHMS[:-1], nan]])


def around(*errors):
    return pd.DataFrame({n: OHMS + error for n, error in enumerate(errors, 1)}, HZ)


def test_the_mean_curve_and_the_furthest_point_from_it():
    spike = (HZ[3] == HZ) * (9 + 12j)
    table = around(1, -1, spike)
    np.testing.assert_allclose(sweeps.ensemble_mean(table), OHMS + spike / 3)
    assert sweeps.furthest_ohm(table) == close(10)
    np.testing.assert_allclose(sweeps.sound_mean(table, {3: "odd"}), OHMS)
    with refuses("no sweep can be used. Of the first, it is odd."):
        sweeps.sound_mean(table, {1: "it is odd", 2: "", 3: ""})


def first(count, error):
    return np.where(np.arange(10) < count, error, 0)


@pytest.mark.parametrize(
    ("errors", "reasons"),
    [
        ([first(1, nan), first(2, nan)], {2: "it is incomplete, or beyond the analyser's range"}),
        ([first(1, -OHMS.real), first(1, 0.5 - OHMS.real)], {1: "its resistance is not positive"}),
        ([0, 50], {}),
        ([0, 0, 0.9], {}),
        ([0, 0, 1.2j], {3: "all of it lies 1.2 Ω from the other sweeps"}),
        ([0, first(2, 3 + 4j), 0], {2: "part of it lies 5.0 Ω from the other sweeps"}),
        ([-1, -1, 0, 1, 3.9], {}),
        ([-1, -1, 0, 1, 4.1], {5: "all of it lies 4.1 Ω from the other sweeps"}),
        (
            [-200, 0, 0, 3],
            {1: "its resistance is not positive", 4: "all of it lies 3.0 Ω from the other sweeps"},
        ),
    ],
)
def test_a_bad_sweep_is_named_with_its_reason(errors, reasons):
    assert sweeps.faults(around(*errors), Impedance()) == reasons


def test_the_ideal_circuit_is_two_resistors_and_a_capacitor():
    circuit = 1 / (1 / 70 + 1 / (110 + 1 / (2j * np.pi * HZ * 20e-9)))
    assert cole.Tissue(70, 110, 1 / (2 * np.pi * 180 * 20e-9)).ohms(HZ) == close(circuit)


@pytest.mark.parametrize(("method", "count"), [("published", 3), ("recommended", 4)])
def test_the_fit_and_its_errors_are_scipys_for_the_textbooks_form(method, count):
    ohms = OHMS + np.random.default_rng(0).normal(0, 0.2, 20).view(complex)

    def model(hz, *numbers):
        return textbook_cole(hz, *[*numbers, 1][:4]).view(float)

    found = cole.fit(pd.Series(ohms, HZ), method)
    best, covariance = curve_fit(model, HZ, ohms.view(float), [70, 110, 40_000, 0.7][:count])
    errors = np.sqrt(np.diag(covariance))
    assert found == close(
        {
            **dict(zip(cole.Tissue._fields, [*best, 1], strict=False)),
            "r_extracellular_se_ohm": errors[0],
            "r_intracellular_se_ohm": errors[1],
            "misfit_ohm": np.linalg.norm(model(HZ, *best) - ohms.view(float)) / (20 - count) ** 0.5,
        },
        rel=1e-3,
    )


ZIGZAG = np.resize([1, -1], 10)


@pytest.mark.parametrize(
    ("ohms", "is_tissue"),
    [
        (textbook_cole(HZ, alpha=0.25), True),
        (textbook_cole(HZ, alpha=0.15), False),
        (textbook_cole(HZ, alpha=1.25), True),
        (textbook_cole(HZ, alpha=1.35), False),
        (textbook_cole(HZ, inside=50_000), True),
        (textbook_cole(HZ, inside=90_000), False),
        (textbook_cole(HZ, corner_hz=20_000, alpha=1) + 7j * ZIGZAG, True),
        (textbook_cole(HZ, corner_hz=20_000, alpha=1) + 11j * ZIGZAG, False),
        (textbook_cole(HZ, corner_hz=2e6) + 0.15j * ZIGZAG, False),  # The inside is a guess.
        (textbook_cole(HZ, corner_hz=4000, alpha=0.4) + 0.6j * ZIGZAG, True),  # Only the corner is.
        (np.full(10, 100 + 0j), False),
    ],
)
def test_what_is_no_tissues_arc_gives_no_resistances(ohms, is_tissue):
    if is_tissue:
        found = cole.fit(pd.Series(ohms, HZ), "recommended")
        assert found["r_extracellular_ohm"] == close(70, rel=0.05)
    else:
        with refuses("the curve is not the arc that tissue draws, so it gives no resistances."):
            cole.fit(pd.Series(ohms, HZ), "recommended")
