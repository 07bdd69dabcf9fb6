import numpy as np
import pandas as pd
import pytest

import kneelab
from kneelab import InputError
from kneelab.formats.tables import read_sweeps
from kneelab.physiology import cole, sweeps
from kneelab.physiology.params import Impedance
from kneelab.simulate import analyser

HZ = analyser.FREQUENCY_HZ
CIRCUIT = 1 / (1 / 70 + 1 / (110 + 1 / (2j * np.pi * HZ * 20e-9)))


def textbook_cole(r_0=70, r_infinite=70 * 110 / 180, alpha=0.72):
    return r_infinite + (r_0 - r_infinite) / (1 + (2j * np.pi * HZ * 3.5e-6) ** alpha)


def resistances(fit):
    return [fit["r_extracellular_ohm"], fit["r_intracellular_ohm"]]


def test_the_sweep_is_the_papers():
    assert (len(HZ), HZ[0], HZ[-1]) == (256, 5000, 99_605)


@pytest.mark.parametrize("method", ["published", "recommended"])
def test_both_models_recover_two_resistors_and_a_capacitor(method):
    fit = cole.fit(pd.Series(CIRCUIT, HZ), method)
    assert [*resistances(fit), fit["exponent"]] == pytest.approx([70, 110, 1])
    assert fit["corner_hz"] == pytest.approx(1 / (2 * np.pi * 180 * 20e-9))


def test_only_cole_recovers_a_flattened_arc_and_its_errors_are_true_to_the_noise():
    rng = np.random.default_rng(0)
    noisy = [
        pd.Series(textbook_cole() + rng.normal(0, 0.2, 512).view(complex), HZ) for _ in range(200)
    ]
    fits = pd.DataFrame(cole.fit(curve, "recommended") for curve in noisy)
    assert resistances(fits.mean()) == pytest.approx([70, 110], rel=0.002)
    assert resistances(fits.std()) == pytest.approx(list(fits.filter(like="_se_").mean()), rel=0.15)
    assert cole.fit(noisy[0], "published")["r_intracellular_ohm"] > 130


@pytest.mark.parametrize(
    "ohms", [np.full(256, 100 + 0j), 1 / (2j * np.pi * HZ * 1e-8), HZ / 1000 + 0j]
)
def test_what_is_no_tissue_gives_no_resistances(ohms):
    with pytest.raises(InputError, match="not the arc"):
        cole.fit(
            pd.Series(ohms + np.random.default_rng(0).normal(0, 0.05, 512).view(complex), HZ),
            "recommended",
        )


@pytest.mark.parametrize(
    ("fault", "reason"), [("", None), ("movement", "part of it"), ("electrode", "range")]
)
def test_counts_are_calibrated_and_a_bad_sweep_is_rejected(tmp_path, fault, reason):
    rng = np.random.default_rng(1)
    analyser.write_known_loads(tmp_path / "loads", rng)
    analyser.write_sweeps(
        tmp_path / "knee", cole.Tissue(70, 110, 1 / (2 * np.pi * 3.5e-6), 0.72), 10, rng, fault
    )
    table = read_sweeps(tmp_path / "knee")
    ohms = sweeps.to_ohms(table, sweeps.calibrate(pd.read_csv(tmp_path / "loads")), Impedance())
    rejected = sweeps.faults(ohms, Impedance())
    assert [(sweep, reason in why) for sweep, why in rejected.items()] == [(10, True)] * bool(fault)
    assert sweeps.sound_mean(ohms, rejected).to_numpy() == pytest.approx(textbook_cole(), abs=0.25)
    assert (sweeps.furthest_ohm(ohms) > 1) == (fault == "movement")
    with pytest.raises(InputError, match="raw counts"):
        sweeps.to_ohms(table, None, Impedance())


@pytest.mark.parametrize("sign", [1, -1])
def test_analyze_takes_either_sign_and_unnumbered_sweeps(tmp_path, sign):
    ohms = np.concatenate([textbook_cole()] * 4 + [textbook_cole() + 6])
    table = pd.DataFrame(
        {
            "frequency_hz": np.tile(HZ, 5),
            "resistance_ohm": ohms.real,
            "reactance_ohm": sign * ohms.imag,
        }
    )
    table.to_csv(tmp_path / "z.csv", index=False)
    summary = kneelab.analyze(impedance=tmp_path / "z.csv", out=tmp_path)
    assert resistances(summary) == pytest.approx([70, 110])
    assert summary["warnings"] == [
        "Sweep 5 was left out: all of it lies 6.0 Ω from the other sweeps."
    ]
    table.assign(frequency_hz=table["frequency_hz"] / 1000).to_csv(tmp_path / "z.csv", index=False)
    with pytest.raises(InputError, match=r"z\.csv: .*in hertz"):
        kneelab.analyze(impedance=tmp_path / "z.csv", out=tmp_path)
