"""Real device exports, and the accuracy targets on the public recordings."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import correlate, resample_poly
from scipy.stats import linregress

import kneelab
import legs
from kneelab.angle.estimate import visit_angles
from kneelab.angle.params import Angle
from kneelab.datasets.referenced import beside_references
from kneelab.formats.describe import describe
from kneelab.formats.detect import read, read_sensor
from kneelab.formats.streams import Hints
from kneelab.formats.tables import OHMS
from kneelab.gait import norm, screen
from kneelab.gait.force import plate_strides
from kneelab.gait.params import Norm
from kneelab.physiology.params import Impedance
from kneelab.quality.findings import claims_repair
from kneelab.quality.fit import fit
from kneelab.quality.misfit import DELAY, Model
from kneelab.quality.params import Preprocess
from kneelab.quality.preprocess import CLEANERS, clean_leg
from kneelab.quality.windows import Pair
from kneelab.signals.filters import lowpass
from kneelab.stats import roc
from kneelab.study.visits import by_straps, check_together
from kneelab.tracking import nine_axes
from kneelab.tracking.params import Orientation
from kneelab.validation import angles, direction, impedance, laboratories, lengths, scoreboard
from kneelab.validation import norm as norm_scores
from kneelab.validation.orientation import NEEDS, BenchTrial

SOURCES = "exports/SOURCES.tsv"
# By a part of the file's name: why it cannot serve, and what the user must add for it to.
REFUSED = {
    "semicolon_short|mt_spaces": "no rate",
    "uncal": "uncalibrated",
    "ppg|gsr": "no gyroscope",
    "devices_first": "only Devices",
    "phyphox": "Gravity was removed",
    "speeds_not_angles": "holds speeds",
    "block_11": "no known hip, knee and ankle",
}
BY_POSITION = dict(
    zip(
        "1234567",
        ["time_s", *(f"{q}_{a}_{u}" for q, u in (("acc", "g"), ("gyr", "rad_s")) for a in "xyz")],
        strict=True,
    )
)
# These begin with a backlog, so their rows over their duration exceed the rate at which the rest arrive.
STEADY_FROM_ROW = 400
PEAKS_DEG = {
    "knee_gait": 67,
    "lokomat": 64,
    "ik_walk": 70,
    "normal_gait": 58,
    "opencap": 63,
    "opensense": 59,
    "ik_run": 93,
    "v4_radians": 45,
    "flexion_in_y": 64,
}
LOSSY = {"rate40_sit_to_stand": 68, "freeacc_thigh": 157}


def named(file, by_part):
    return next((value for part, value in by_part.items() if re.search(part, file)), None)


def test_every_export_is_read_as_its_source_says_or_refused_for_its_cause(real):
    sources, folder = pd.read_csv(real / SOURCES, sep="\t", index_col="file"), real / "exports"
    assert len(sources) == len(list(folder.glob("*/*")))
    for file, source in sources.iterrows():
        hints = Hints(BY_POSITION if "no_header" in file else {})
        about = describe(file, folder, hints)
        if source["data rows"].isdecimal():
            assert about["rows"] == int(source["data rows"]), file
        rate = re.search(r"([\d.]+) Hz", source["true sample rate"])
        if "no_header" in file:
            steps_s = np.diff(np.loadtxt(folder / file)[STEADY_FROM_ROW:, 0])
            assert about["rate_hz"] == pytest.approx(1 / steps_s.mean(), rel=0.01), file
        elif rate:
            share = 0.02 if re.search("witmotion|speeds_not", file) else 0.002
            assert about["rate_hz"] == pytest.approx(float(rate[1]), rel=share), file
        else:
            assert bool(about["rate_hz"]) == (source["true sample rate"] == "from its times"), file
        reason = named(file, REFUSED)
        assert (reason in about["problem"] and not about["holds"]) if reason else about["holds"], (
            file
        )
        if about["holds"] and "witmotion" not in file:
            assert (about["lost_samples"] or 0) == (named(file, LOSSY) or 0), file
        streams = read(file, folder, hints).streams
        if peaks_deg := [own.values.max() for name, own in streams.items() if "knee" in name]:
            assert 30 < max(peaks_deg) < 130, file
            if stated_deg := named(file, PEAKS_DEG):
                assert np.abs(np.subtract(peaks_deg, stated_deg)).min() < 1, file
        if "acc_m_s2" in streams and "shimmer" not in file:
            assert 9 < np.median(np.linalg.norm(streams["acc_m_s2"].values, axis=1)) < 11.5, file


def test_joint_centres_give_the_laboratorys_own_angle(real):
    file = real / "exports" / "c3d" / "flexion_in_y.c3d"
    hidden = Hints({"LKneeAngles": "unused", "RKneeAngles": "unused"})
    for name, ours in read(file, hints=hidden).streams.items():
        assert ours.origin.startswith("markers")
        assert np.sqrt(np.mean((ours.values - read(file).streams[name].values) ** 2)) < 1


@pytest.mark.parametrize(
    ("stem", "endings"),
    [
        ("kuopio/l_comf_01-000_00B42D", ("A2", "AE")),
        ("kuopio/l_comf_01-000_00B42D", ("4D", "53")),
        ("fan/MT_2020-07-10_010_00B449", ("10", "0A")),
    ],
)
def test_a_devices_orientation_gives_what_its_raw_signals_do(real, stem, endings):
    files, found = [real / "data" / f"{stem}{ending}.txt" for ending in endings], []
    for hidden in ({}, {f"Acc_{axis}": f"unused {axis}" for axis in "XYZ"}):
        leg = kneelab.read_leg(*files, columns=hidden)
        assert any("holds an orientation" in said for said in leg.warnings) == bool(hidden)
        angle = kneelab.knee_angle(leg, task="jump" if "fan" in stem else None)
        found.append((angle.flexion_deg, kneelab.find_strides(leg, angle)["heel_strike_s"]))
    (raw_deg, raw_s), (turned_deg, turned_s) = found
    assert np.sqrt(np.mean((turned_deg - raw_deg) ** 2)) < 2
    assert list(turned_s) == pytest.approx(list(raw_s), abs=0.03)


@pytest.fixture(scope="module")
def results(public):
    """The two sets on which the methods were first developed."""
    rows = {}
    for trial in public.trials.query("cohort in ('pearl', 'camargo')").index:
        leg = clean_leg(public.read(trial, "thigh"), public.read(trial, "shank"), "recommended")
        angle = kneelab.knee_angle(leg)
        strides = kneelab.find_strides(leg, angle, height_m=public.trials.at[trial, "height_m"])
        rows[trial] = row = {
            **kneelab.summarize_gait(strides),
            "tilt_deg": max(legs.tilts_from_plain_vqf_deg(leg)),
            "said": " ".join([*leg.warnings, *angle.warnings]),
        }
        row["score"] = screen.recommended_score(angle, strides)
        row |= norm.compare_walk(angle, strides, None, Norm()).summary
        if (trial, "knee_reference") in public.files:
            reference = public.read(trial, "knee_reference")["knee_deg"]
            row |= angles.score(
                angles.pair(angle, reference, angles.align({"": angle}, reference).shift_s)
            )
        if (trial, "force_plate") in public.files:
            plate = plate_strides(public.read(trial, "force_plate")["force_n"])
            row["plate_count"] = plate["stride_count"]
            row["before_the_plate"] = (strides["heel_strike_s"] < plate["first_load_s"] - 0.5).sum()
    return pd.DataFrame.from_dict(rows, "index").join(
        public.trials.drop(columns=["distance_m", "stride_count"])
    )


def test_knee_angle_targets(results):
    people = results.groupby("participant")[["rmse_deg", "offset_removed_rmse_deg"]].mean().dropna()
    assert len(people) == 2
    assert people["rmse_deg"].mean() <= 6
    assert people["offset_removed_rmse_deg"].mean() <= 3.5


def test_the_angle_and_its_interval_hold_with_each_laboratory_left_out(public):
    rows = beside_references(public)
    rows = laboratories.corrected(rows, laboratories.fit_each(rows))
    scores = laboratories.trial_scores(rows, rows["corrected_deg"])
    people = scores.merge(laboratories.coverage(rows)).groupby(["task", "participant"])
    people = people.mean(numeric_only=True)
    walkers = people.loc["walk"].mean()
    assert len(people) == 9
    assert walkers["offset_removed_rmse_deg"] <= 3
    assert abs(walkers["range_bias_deg"]) <= 4
    assert 93 <= walkers["inside_percent"] <= 97
    assert people.loc["jump", "offset_removed_rmse_deg"].max() <= 1.5


def test_vqf_in_slow_steps_stays_within_its_tolerance(results):
    assert results["tilt_deg"].max() < 0.3


def test_speed_targets(results):
    error = (results["gait_speed_m_s"] / results["speed_m_s"] - 1).abs()
    by_condition = (
        error.groupby([results["condition"], results["participant"]])
        .mean()
        .groupby("condition")
        .mean()
    )
    assert by_condition["normal"] <= 0.03
    assert by_condition["stiff_knee"] <= 0.04


def test_stride_length_is_within_3_percent_of_each_laboratorys_markers(public):
    footfalls = pd.read_csv(public.folder / "truth" / "footfalls.csv")
    found = {}
    for trial in footfalls.query("evidence == 'markers'")["trial"].unique():
        leg = clean_leg(public.read(trial, "thigh"), public.read(trial, "shank"), "recommended")
        found[trial, "recommended"] = legs.strides_of(
            leg, height_m=public.trials.at[trial, "height_m"]
        )
    scored = lengths.errors([lengths.against_footfalls(found, footfalls)], public.trials)
    errors = scored.groupby("cohort")["error_percent"].mean()
    assert scored["error_percent"].count() == 12
    assert set(errors.index[errors <= 3]) == {"tan", "sy", "kuopio"}


def test_the_recommended_orientation_beats_the_published_in_every_trials_motion(public):
    for file in public.bench_files("orientation").values():
        trial = BenchTrial.of(read_sensor([file], NEEDS, public.folder))
        both = nine_axes.recommended(trial.sensor), nine_axes.published(trial.sensor, Orientation())
        ours, theirs = (trial.rmse_deg(found).at["dynamic", "total_deg"] for found in both)
        assert ours < theirs, file


def test_stride_counts_from_the_moment_that_the_plate_is_stepped_on(results):
    legs = results.dropna(subset="plate_count")
    assert len(legs) == 42
    assert np.abs(legs["stride_count"] - legs["before_the_plate"] - legs["plate_count"]).max() <= 2


def test_of_camargos_files_the_two_faulty_ones_are_mended_or_masked(results):
    said = results.query("cohort == 'camargo'").set_index(["condition", "repeat"])["said"]
    assert list(said.index[said.map(claims_repair)]) == [("slow", "ccw_01")]
    assert "shank" in said["slow", "ccw_01"] and "inverted" in said["slow", "ccw_01"]
    assert list(said.index[said.str.contains("no angle")]) == [("normal", "ccw_02")]


def test_screen_target(results):
    legs = results.query("cohort == 'pearl' and condition in ('normal', 'stiff_knee')")
    assert roc.area(legs.assign(impaired=legs["condition"] == "stiff_knee"), 0.05)["auc"] >= 0.95


@pytest.fixture(scope="module")
def board(public):
    """Every leg, analysed with its visit as the study does, and judged as the scoreboard does."""
    worn, truth = public.trials.loc[public.trials_with("thigh")], public.folder / "truth"
    evidence = scoreboard.evidence(pd.DataFrame(), pd.read_csv(truth / "bending.csv"))
    for trial in worn.index.intersection(public.trials_with("knee_reference")):
        knee = public.read(trial, "knee_reference")["knee_deg"]
        evidence[trial] = direction.Evidence(knee, "reference")
    rows, found = {trial: {"refused": True} for trial in worn.index}, {}
    for trials in by_straps(worn)["trials"]:
        cleaned = {}
        for trial, checked in check_together(public, trials):
            if not isinstance(checked, kneelab.InputError):
                with suppress(kneelab.InputError):
                    leg = CLEANERS["recommended"](checked, Preprocess())
                    cleaned[trial] = replace(leg, task=worn.at[trial, "task"])
        together = (
            visit_angles([*cleaned.values()], [None] * len(cleaned), Angle()) if cleaned else []
        )
        for (trial, leg), angle in zip(cleaned.items(), together, strict=True):
            found[trial] = angle
            rows[trial] = direction.judge(angle, evidence[trial]) | {
                "refused": not np.isfinite(angle.flexion_deg).any(),
                "repaired": claims_repair(" ".join(leg.warnings)),
                "doubted": any("direction" in said for said in leg.warnings + angle.warnings),
            }
            if worn.at[trial, "cohort"] in ("kneepad", "pipino") and leg.task == "walk":
                strides = kneelab.find_strides(leg, angle)
                rows[trial] |= norm.compare_walk(angle, strides, None, Norm()).summary
                if worn.at[trial, "cohort"] == "kneepad":
                    gait = kneelab.summarize_gait(strides)
                    rows[trial]["cadence_steps_min"] = gait.get("cadence_steps_min")
    table = worn.join(pd.DataFrame.from_dict(rows, "index"))
    for trial, first in scoreboard.pairs(table)["first"].items():
        if trial in found and first in found:
            table.loc[trial, "pair_match"] = direction.between_pairs(
                found[first], found[trial]
            ).get("match")
    return table.assign(sound=~table.index.isin(pd.read_csv(truth / "faults.csv")["trial"]))


def test_direction_is_right_in_99_of_100_and_never_wrong_in_silence(board):
    judged = board.dropna(subset="match")
    assert len(judged) > 800
    wrong = judged[judged["match"] < 0]
    assert len(wrong) <= 0.01 * len(judged)
    assert list(wrong.index[wrong["doubted"].ne(True)]) == []


def test_sound_recordings_are_seldom_refused(board):
    assert board["refused"][board["sound"]].mean() <= 0.01


def test_sound_recordings_are_seldom_repaired(board):
    """Pipino's are left out, because the next test shows that its clocks are not sound."""
    sound = board.query("sound and cohort != 'pipino'")
    assert sound["repaired"].eq(True).mean() <= 0.02


def test_pipinos_fitted_delays_follow_the_landing_shocks(public):
    """The misfit sees nothing above 2 Hz, so shocks above 10 Hz are independent evidence."""
    fitted_s, shocks_s = [], []
    for trial in public.trials.query("cohort == 'pipino'").index:
        pair = Pair(public.read(trial, "thigh"), public.read(trial, "shank"))
        found = fit(pair, pair.windows().some(12), Model(), ((DELAY,),), steps=10)
        fitted_s.append(found.model.values[DELAY])
        onsets = []
        for acc in (sensor["acc_m_s2"].values for sensor in (pair.thigh, pair.shank)):
            power = lowpass(np.sum((acc - lowpass(acc, 100, 10)) ** 2, axis=1), 100, 25)
            onsets.append(resample_poly(np.maximum(np.diff(power), 0), 5, 1))
        match = correlate(onsets[1], onsets[0])[len(onsets[0]) - 35 : len(onsets[0]) + 34]
        shocks_s.append((match.argmax() - 34) / 500)
    line = linregress(fitted_s, shocks_s)
    assert line.rvalue > 0.5
    assert abs(line.slope - 1) < 2 * line.stderr


def test_two_pairs_on_a_leg_agree_on_the_direction(board):
    assert board["pair_match"].count() > 150
    assert list(board.index[board["pair_match"] < 0]) == []


def test_nine_in_ten_short_walks_get_a_gait_result(board):
    walks = board.query("cohort == 'kneepad' and task == 'walk' and not second_pair")
    assert walks["cadence_steps_min"].notna().mean() >= 0.9


def test_orientation_target(public):
    file = public.bench_files("orientation")["undisturbed slow rotation"]
    trial = BenchTrial.of(read_sensor([file], NEEDS, public.folder))
    errors = trial.rmse_deg(nine_axes.published(trial.sensor, Orientation()))
    assert errors.at["dynamic", "total_deg"] <= 2.5


def test_bioimpedance_targets(public):
    survey = public.bench_table(
        "fitted_sweeps", "sweep", "frequency_hz", *OHMS, *impedance.RESISTANCES
    )
    errors = impedance.median_errors(impedance.errors_percent(impedance.refit(survey, Impedance())))
    cole = errors.set_index("method").loc["recommended"]
    assert cole["sweep_count"] == 3988
    assert cole["extracellular_error_percent"] <= 1
    assert cole["intracellular_error_percent"] <= 4


def test_norm_targets(results, board):
    walks = pd.concat([results, board.query("not second_pair")]).dropna(subset="is_outside_norm")
    walks = norm_scores.grouped(walks.astype({"is_outside_norm": bool}), Norm())
    healthy = norm_scores.outside(walks).query("healthy")
    assert healthy["legs"].sum() == 92
    assert healthy["outside_percent"].max() <= 10
    areas = norm_scores.separation(walks, Norm().stiff_conditions, Norm(), 0.05)
    areas = areas.query("measure == 'knee_deviation_deg'").set_index("cohort")["auc"]
    assert areas[["pearl", "kneepad"]].min() >= 0.9
