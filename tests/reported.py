"""The tiny study's report, against its truth and against sums done afresh on its derived data.

This covers the arithmetic in the notebooks' cells. test_pipeline.py runs each of CHECKS on its study.
"""

import json
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from sklearn.metrics import r2_score
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

import kneelab
from exact import close, holm, welch
from kneelab.gait.live import replay
from kneelab.gait.params import Wavelets
from kneelab.gait.wavelets import AXES, cycle_energies
from kneelab.signals.series import Leg
from kneelab.stretch.events import compare_cycles
from kneelab.stretch.params import Events
from kneelab.validation.papers import claims, faisal
from kneelab.workflow.stage import Stage

# Large enough for twelve people to show, and on different features, so that neither passes for the other.
EFFECTS = {
    "stride_per_decade_m": -0.08,
    "stride_female_m": 0.0,
    "height_female_m": 0.0,
    "cadence_per_decade_steps_min": 0.0,
    "cadence_female_steps_min": 20.0,
}
METHODS = ["published", "recommended"]
AGES = YOUNG, MIDDLE, OLD = ["18–30", "31–50", "51–86"]
CHECKS = []


def check(function):
    CHECKS.append(function)
    return function


class Run:
    """Reads each stage's own output, so that one stage can be run again and checked."""

    def __init__(self, root):
        self.data = root / "data" / "simulated"

    def table(self, name, rows="data != 'paper'"):
        (file,) = self.data.glob(f"chapters/*/tables/{name}.csv")
        return pd.read_csv(file).query(rows)

    def derived(self, kind, name):
        return pd.read_parquet(self.data / Stage._file(kind, name))

    def truth(self, name):
        return pd.read_csv(self.data / "truth" / f"{name}.csv", dtype={"visit": str})

    @cached_property
    def entries(self):
        files = sorted(self.data.glob("chapters/*/chapter.jsonl"))
        return [json.loads(line) for file in files for line in file.read_bytes().splitlines()]

    def headline(self, name):
        (entry,) = (e for e in self.entries if e["kind"] == "headline" and e["name"] == name)
        return [entry["values"][method] for method in METHODS]

    def sentence(self, words):
        (text,) = (entry["text"] for entry in self.entries if words in entry.get("text", ""))
        return text

    @cached_property
    def trials(self):
        return self.derived("roster", "trials")

    @cached_property
    def people(self):
        """Faisal's cohort, from the sheet that the simulator wrote."""
        sheet = pd.read_csv(self.data / "study" / "participants.csv", index_col="id")
        people = sheet.query("cohort == 'faisal'")[["sex", "age_years", "knee_height_m"]]
        return people.assign(age_group=[AGES[(n > 30) + (n > 50)] for n in people["age_years"]])

    def each_person(self, rows, values):
        """The mean of their walks at their preferred speed, beside their age and sex."""
        means = rows.query("condition == 'preferred'").groupby("participant")[values].mean()
        return self.people.join(means)

    def walks(self, method):
        return self.derived("gait", "walks").query("method == @method")


def assert_holds(table, expected, rel=1e-4, abs=1e-5):
    """The table has a row for each of `expected`'s, with the same values. It keeps six digits."""
    expected = pd.DataFrame(expected)
    found = table.set_index(expected.index.names).loc[expected.index, expected.columns]
    assert expected.notna().any(axis=None)
    np.testing.assert_allclose(found.to_numpy(float), expected.to_numpy(float), rel, abs)


def over_people(rows, by, values):
    return rows.groupby([*by, "participant"])[values].mean().groupby(by).mean()


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def apart(people, value, by, first, second):
    return welch(*(people[value][people[by] == name] for name in (first, second)))


@check
def the_stride_that_shortens_with_age_reaches_the_last_table(run):
    true = run.each_person(run.truth("walks"), "stride_length_m")
    own = "cohort == 'faisal' and method == 'recommended' and feature == 'stride_length_m'"
    found = run.table("contrasts", own).filter(like="oldest").iloc[0].to_numpy()
    put_in_m = -0.08 * apart(true, "age_years", "age_group", OLD, YOUNG)[0] / 10
    assert found == close(apart(true, "stride_length_m", "age_group", OLD, YOUNG), abs=0.04)
    assert found[1] < put_in_m < found[2] < 0
    slope = run.table("age_continuous", own).iloc[0]
    assert slope["per_decade_low"] < -0.08 < slope["per_decade_high"] < 0
    tests = run.table("age_and_sex_tests", own).set_index("effect")["recommended_p"]
    assert tests["age"] < 0.05 < tests["sex"]
    of_age, of_sex = run.sentence("In the faisal cohort of").split("between the age groups")
    assert "stride length" in of_age
    assert "stride length" not in of_sex


@check
def the_cadence_that_is_higher_in_women_reaches_the_last_table(run):
    true = run.each_person(run.truth("walks"), "cadence_steps_min")
    difference = apart(true, "cadence_steps_min", "sex", "F", "M")
    for method in METHODS:
        own = f"cohort == 'faisal' and method == '{method}'"
        cells = true.groupby(["age_group", "sex"])["cadence_steps_min"].mean()
        assert_holds(run.table("age_and_sex", own), cells, abs=1)
        own += " and feature == 'cadence_steps_min'"
        found = run.table("contrasts", own).filter(like="women").iloc[0].to_numpy()
        assert found == close(difference, abs=0.5)
        assert 0 < found[1] < 20 < found[2]
        tests = run.table("age_and_sex_tests", own).set_index("effect")["recommended_p"]
        assert tests["sex"] < 0.05 < tests["age"]
    (claim,) = (own.claim for own in claims.load() if own.truth == "cadence_female_steps_min")
    judged = run.table("claims").set_index("claim").loc[claim]
    assert judged["verdict"] == "recovered"
    assert list(judged[METHODS]) == close([difference[0]] * 2, abs=0.5)


@check
def the_tests_of_age_and_sex_are_corrected_over_features_and_over_pairs(run):
    people, p_values = run.each_person(run.walks("recommended"), faisal.FEATURES), {}
    for feature in faisal.FEATURES:
        anova = anova_lm(ols(f"{feature} ~ age_group * sex", people).fit(), typ=2)
        p_values[feature] = anova["PR(>F)"].to_numpy()[:3]
    plain = pd.DataFrame(p_values, ["age", "sex", "age × sex"]).T
    expected = {"uncorrected_p": plain.stack(), "recommended_p": plain.apply(holm).stack()}
    own = "cohort == 'faisal' and method == 'recommended'"
    expected = pd.DataFrame(expected).rename_axis(["feature", "effect"])
    assert_holds(run.table("age_and_sex_tests", own), expected)
    model = ols("stride_length_m ~ age_group + sex", people).fit()
    pairs = model.t_test([[0, 1, 0, 0], [0, 0, 1, 0], [0, -1, 1, 0]])
    found = run.table("age_pairs", f"{own} and feature == 'stride_length_m'")
    expected = np.array([pairs.effect, holm(pairs.pvalue)])
    assert close(expected, rel=1e-4) == found[["difference", "holm_p"]].to_numpy().T


@check
def the_recommended_features_are_the_true_ones(run):
    features = ["stride_length_m", "gait_speed_m_s", "cadence_steps_min"]
    true = run.each_person(run.truth("walks"), features)[features]
    found = run.each_person(run.walks("recommended"), features)[features]
    assert found.to_numpy() == close(true.to_numpy(), rel=0.05)
    own = "cohort == 'faisal' and condition == 'preferred' and method == 'recommended'"
    assert list(run.table("gait_features", own)[features].iloc[0]) == close(
        list(true.mean()), rel=0.02
    )


@check
def the_published_stride_length_is_the_pendulums(run):
    """With the knee's axis taken as the gyroscope's main one, which is a few degrees off."""
    trial, lengths_m = "F01/1/walk/preferred/right", []
    leg = Leg.from_frame(run.derived("imu", f"{trial}/published"))
    gyr, shank_deg = leg.shank.gyr_rad_s, run.derived("angles", f"{trial}/published")["shank_deg"]
    axis = np.linalg.svd(gyr, full_matrices=False)[2][0]
    forwards = gyr @ axis * np.sign(stats.skew(gyr @ axis))
    sideways = gyr @ np.cross(axis, leg.shank.acc_m_s2[:25].mean(axis=0) / 9.81)
    strides = run.derived("strides", f"{trial}/published")
    for start, stop in np.searchsorted(leg.time_s, strides[["start_s", "heel_strike_s"]]):
        rate, time_s = forwards[start : stop + 1], leg.time_s[start : stop + 1]
        pitch = np.radians(shank_deg[start]) + cumulative_trapezoid(rate, time_s, initial=0)
        speed = np.hypot(rate * np.cos(pitch), sideways[start : stop + 1])
        lengths_m.append(run.people.at["F01", "knee_height_m"] * np.trapezoid(speed, time_s))
    found = run.table("walks").set_index(["trial", "method"]).loc[trial, "published"]
    expected = [np.mean(lengths_m), np.sum(lengths_m)]
    assert list(found[["stride_length_m", "distance_m"]]) == close(expected, rel=0.03)


@check
def gait_features_are_means_over_people_and_errors_are_against_the_tape(run):
    walks, by = run.derived("gait", "walks"), ["cohort", "condition", "method"]
    assert_holds(run.table("gait_features"), over_people(walks, by, faisal.FEATURES))
    taped = walks.query("condition == 'taped'").set_index("method").loc[METHODS]
    tape = run.trials.loc[taped["trial"].iloc[0]]
    for name, column, true in (
        ("stride_length", "stride_length_m", 2 * tape["distance_m"] / tape["step_count"]),
        ("gait_speed", "gait_speed_m_s", tape["distance_m"] / tape["duration_s"]),
    ):
        errors = (100 * abs(taped[column] - true) / true).rename(f"{name}_error_percent")
        assert_holds(run.table("gait_errors", "condition == 'taped' and data != 'paper'"), errors)
        assert run.headline(errors.name) == close(list(errors), abs=1e-3)


@check
def the_cohorts_are_counted_from_the_sheet(run):
    ages, sexes = run.people["age_years"], run.people["sex"].value_counts()
    found = run.table("demographics", "cohort == 'faisal'").iloc[0]
    expected = [12, sexes["F"], sexes["M"], ages.mean(), ages.std(), ages.min(), ages.max()]
    assert list(found["people":"oldest_years"]) == close(expected, rel=1e-5)


@check
def the_knee_angles_errors_are_those_of_its_samples(run):
    trials = run.table("concordance_trials").join(run.trials, on="trial")
    references = run.derived("references", "knee_reference").groupby("trial")
    for row in trials.query("task == 'walk'").itertuples():
        angle, true = (
            run.derived("angles", f"{row.trial}/{row.method}"),
            references.get_group(row.trial),
        )
        true_deg = np.interp(
            angle["time_s"] - row.shift_s, true["time_s"], true["value"], np.nan, np.nan
        )
        error_deg = (angle["flexion_deg"] - true_deg).dropna()
        assert (row.rmse_deg, row.offset_deg) == close((rms(error_deg), error_deg.mean()), abs=0.1)
    values = ["rmse_deg", "offset_removed_rmse_deg", "concordance"]
    assert_holds(
        run.table("concordance"), over_people(trials, ["cohort", "task", "method"], values)
    )
    walks = trials.query("task == 'walk'")
    means = over_people(walks, ["method"], values)
    worst = over_people(walks, ["method", "cohort"], "rmse_deg").groupby("method").max()
    names = ["knee_rmse_deg", "knee_offset_removed_rmse_deg", "concordance", "knee_worst_rmse_deg"]
    expected = np.vstack([means.T, worst])
    assert np.array([run.headline(name) for name in names]) == close(expected, abs=1e-3)
    # Simulated flesh gets no correction, so chapter 24's uncorrected angle is the same one.
    ours = over_people(walks.query("method == 'recommended'"), ["cohort"], values[:2])
    assert_holds(
        run.table("laboratories", "task == 'walk' and angle == 'uncorrected'"), ours, abs=0.05
    )


@check
def the_strings_errors_and_tests_count_people_without_the_outlier(run):
    rows, models = run.derived("predictions", "angles"), [*METHODS, "no derivatives", "cubic"]
    errors_deg = rows[models].sub(rows["reference_deg"], axis=0)
    each = errors_deg.groupby(rows["participant"]).agg(rms).rename_axis(columns="method")
    kept = each[stats.zscore(each["published"], ddof=1) <= 1.2]
    assert len(kept) == len(each) - 1
    for outliers, own in (("kept", each), ("removed", kept)):
        table = run.table("string_models", f"outliers == '{outliers}' and data != 'paper'")
        assert_holds(table, {"rmse_deg": own.mean(), "rmse_deg_sd": own.std()})
    assert run.headline("string_rmse_deg") == close(list(each[METHODS].mean()), abs=1e-3)
    tests = run.table("string_ablation").set_index("comparison")
    for other in models[1:]:
        both = kept[other], kept["published"]
        expected = [np.subtract(*both).mean(), stats.ttest_ind(*both)[1], stats.ttest_rel(*both)[1]]
        found = tests.loc[
            f"{other} minus published", ["difference_deg", "published_p", "recommended_p"]
        ]
        assert list(found) == close(expected, rel=1e-4)
    rows = rows[rows["participant"].isin(kept.index)]
    explained = [r2_score(rows["reference_deg"], rows[method]) for method in METHODS]
    assert list(run.table("string_r_squared")["r2"]) == close(explained, rel=1e-5)
    speeds = errors_deg["published"].groupby([rows["condition"], rows["participant"]]).agg(rms)
    own = "method == 'published'"
    assert_holds(
        run.table("string_speeds", own), speeds.groupby("condition").mean().rename("rmse_deg")
    )
    found = run.table("string_anova", f"{own} and measure == 'rmse_deg'")["published_p"].item()
    assert found == close(stats.f_oneway(*speeds.unstack().to_numpy()).pvalue, rel=1e-4)


@check
def the_error_at_an_event_is_each_persons_rmse(run):
    walks = run.derived("predictions", "angles").query("not outlier")
    events = compare_cycles(walks, "published", Events(), 50.0)[0]
    events["error_deg"] = events["estimate_deg"] - events["reference_deg"]
    people = events.groupby(["event", "method", "participant"]).agg(
        rmse_deg=("error_deg", rms), timing_error_s=("late_s", lambda s: abs(s).mean())
    )
    assert_holds(run.table("event_errors"), people.groupby(["event", "method"]).mean())


@check
def the_chosen_bands_are_those_that_pass_and_their_energies_are_summed(run):
    def energies(trial):
        leg = Leg.from_frame(run.derived("imu", f"{trial}/published"))
        return cycle_energies(
            leg, run.derived("strides", f"{trial}/published"), Wavelets()
        ).to_numpy()

    walks = run.walks("published").query("condition == 'preferred' and cohort == 'faisal'")
    each = np.array(
        [np.mean([*map(energies, own)], 0) for _, own in walks.groupby("participant")["trial"]]
    )
    age_p, sex_p = (
        stats.f_oneway(*(each[rows] for rows in run.people.groupby(by).indices.values())).pvalue
        for by in ("age_group", "sex")
    )
    chosen = (age_p < 0.009) | (sex_p < 0.009)
    assert (
        run.table("wavelet_bands", "method == 'published'")["band_count"].item() == chosen.sum() > 0
    )
    sums = run.people.join(pd.DataFrame((each * chosen).sum(axis=1), run.people.index, AXES))
    table = run.table("wavelet_energies", "method == 'published'")
    assert_holds(table, sums.groupby(["age_group", "sex"])[AXES].mean())


@check
def the_skins_tables_give_back_what_was_put_in(run):
    true = run.each_person(run.truth("skin"), ["muscle_pressure_pa", "skin_temperature_c"])
    own = "cohort == 'faisal' and method == 'recommended'"
    cells = true.groupby(["age_group", "sex"])["muscle_pressure_pa"].mean()
    assert_holds(run.table("muscle_pressure", own), cells, rel=0.01)
    found = run.table("pressure_contrasts", own)[["oldest_minus_youngest", "women_minus_men"]]
    sides = ("age_group", OLD, YOUNG), ("sex", "F", "M")
    expected = [apart(true, "muscle_pressure_pa", *side)[0] for side in sides]
    assert list(found.iloc[0]) == close(expected, abs=15)
    found = run.table("skin_temperature", f"{own} and condition == 'preferred'").iloc[0]
    celsius = true["skin_temperature_c"]
    expected = [12, celsius.mean(), celsius.std()]
    assert list(found["people":"skin_temperature_c_sd"]) == close(expected, abs=0.03)
    skin_us = run.table("skin_conductance", own).set_index("condition")["skin_conductance_us"]
    assert skin_us["wet"] / skin_us["dry"] == close(46 / 38, rel=0.01)


@check
def repeatability_is_of_the_two_visits(run):
    walks = run.derived("gait", "walks").query("condition == 'preferred' and cohort == 'faisal'")
    long = walks.melt(["method", "participant", "visit"], faisal.FEATURES, "feature")
    visits = long.pivot_table("value", ["method", "feature", "participant"], "visit").dropna()
    sd = abs(visits["2"] - visits["1"]) / np.sqrt(2)
    each = (100 * sd / visits.mean(axis=1)).rename("variation_percent")
    by = ["method", "feature"]
    sem = sd.groupby(by).agg(rms)
    expected = {each.name: each.groupby(by).mean(), "sem": sem, "mdc": 3.18245 * np.sqrt(2) * sem}
    assert_holds(run.table("repeatability", "cohort == 'faisal'"), expected)
    for name, own in (("", each), ("but_clearance_", each.drop("clearance_mm", level="feature"))):
        found = run.headline(f"variation_{name}percent")
        assert found == close(list(own.groupby("method").mean()), abs=1e-3)


@check
def counts_and_distances_are_shares_of_the_known_ones(run):
    known = run.trials.query("stride_count > 0 and not second_pair")
    rows = []
    for name, method in (("Faisal", "published"), ("recommended", "recommended")):
        strides = [run.derived("strides", f"{trial}/{method}") for trial in known.index]
        lengths_m = [own["stride_length_m"] for own in strides]
        walked_m = np.array([own.fillna(own.median()).sum() for own in lengths_m])
        rows.append(
            known.assign(
                method=name,
                counted_percent=100 * np.array([*map(len, strides)]) / known["stride_count"],
                distance_error_percent=100 * (walked_m / known["distance_m"] - 1),
            )
        )
    rows = pd.concat(rows).query("condition != ''")
    expected = over_people(rows, ["task", "condition", "method"], "counted_percent")
    assert_holds(run.table("kneepad_counts"), expected)
    taped = rows.query("condition == 'taped'")
    assert_holds(
        run.table("kneepad_distance"),
        taped.set_index(["condition", "method"])["distance_error_percent"],
    )
    usual = run.table("kneepad_speeds", "pace == 'usual' and course == 'any'").set_index("method")
    for name in ("counted_percent", "distance_error_percent"):
        assert run.headline(name) == close(list(usual[name][["Wang 40°", "recommended"]]), abs=1e-3)


@check
def the_stream_is_held_against_the_offline_result(run):
    long_enough = "cohort == 'faisal' and steady_stride_count * stride_time_s > 18"
    walks, rows = run.walks("recommended").query(long_enough), []
    for trial in walks["trial"][walks.groupby("participant")["stride_count"].idxmin()]:
        frame, angle, strides = (
            run.derived(kind, f"{trial}/recommended") for kind in ("imu", "angles", "strides")
        )
        leg = Leg.from_frame(frame)
        split = round(12 * leg.rate_hz)
        start, rest = leg.part(slice(split)), leg.part(slice(split, None))
        stream = kneelab.KneeStream(
            start, rate_hz=start.rate_hz, height_m=run.trials.at[trial, "height_m"]
        )
        shown = replay(stream, rest, chunk=len(rest.time_s))
        lengths_m = strides["stride_length_m"][strides["heel_strike_s"] > rest.time_s[0]]
        offline_m, last = lengths_m.fillna(lengths_m.median()).sum(), shown.iloc[-1]
        error_deg = (shown["flexion_deg"] - angle["uncorrected_deg"].to_numpy()[split:]).dropna()
        distance_percent = 100 * (last["distance_m"] - offline_m) / offline_m
        rows.append([rms(error_deg), len(lengths_m) - last["stride_count"], distance_percent])
    found = run.table("real_time", "cohort == 'faisal' and method == 'recommended'")
    found = found[["angle_rms_deg", "strides_missed", "distance_difference_percent"]]
    assert found.to_numpy()[0] == close(np.mean(rows, axis=0), rel=1e-4)


@check
def the_orientations_summaries_are_of_its_trials_in_motion(run):
    moving = run.table("orientation", "state == 'dynamic' and data != 'paper'")
    total_deg = moving.pivot_table("total_deg", "trial", "method", sort=False)
    assert total_deg.stack().to_numpy() == close(
        np.linalg.norm(moving[["x_deg", "y_deg", "z_deg"]], axis=1), rel=1e-4
    )
    assert run.headline("orientation_rmse_deg") == close(list(total_deg.iloc[0]), abs=1e-3)
    swept = run.table("beta_sweep", "beta_rad_s == 0.04")
    assert_holds(swept, total_deg["published"].rename("total_deg"))
    said = "by {:.1f}° with the published filter, and by {:.1f}° with".format(*total_deg.mean())
    assert said in run.sentence("orientation is typically off")


@check
def the_screen_tells_the_stiff_legs_from_the_normal_ones(run):
    walks = run.walks("recommended").query("cohort == 'akhavanhezaveh'").set_index("trial")
    walks = walks.join(run.derived("screen", "trials"))
    stiff, normal = (walks[walks["condition"] == name] for name in ("stiff_knee", "normal"))
    table = run.table("screen_accuracy").set_index("method")
    for method, column, worse in (
        ("recommended", "screening_score", 1),
        ("deviation from the norm", "knee_deviation_deg", 1),
        ("range alone", "knee_range_deg", -1),
    ):
        auc = stats.mannwhitneyu(worse * stiff[column], worse * normal[column]).statistic / 9
        assert table.at[method, "auc"] == close(auc, abs=1e-5)
        assert auc > 0.8
    for name, ours in (
        ("screen_auc", "deviation from the norm"),
        ("screen_range_auc", "range alone"),
    ):
        assert run.headline(name) == close(list(table["auc"][["published", ours]]), abs=1e-3)
    means = walks.groupby(["condition", "method"])["screening_score"].mean()
    assert_holds(run.table("screen_scores"), means)
    flagged = (normal["screening_score"] > table.at["recommended", "threshold"]).sum()
    assert (
        run.table("screen_elsewhere", "cohort == 'akhavanhezaveh'")["flagged_count"].sum()
        == flagged
    )
    assert run.table("norm_outside", "cohort == 'akhavanhezaveh'")["outside_count"].tolist() == [
        0,
        3,
    ]


@check
def the_clocks_are_summed_up_from_their_streams(run):
    streams = run.table("streams").join(run.trials["cohort"], on="trial")
    by = streams.groupby(["cohort", "sensor", "quantity"])
    expected = by[["rate_hz", "lost_percent"]].mean().join(by[["gap_count", "wrap_count"]].sum())
    assert_holds(run.table("clocks"), expected.assign(recordings=by.size()))
    # The simulator loses one sample in 200.
    assert expected["lost_percent"]["faisal", "thigh"].mean() == close(0.5, abs=0.15)
    assert len(run.table("gaps")) == streams["gap_count"].sum()


@check
def clicks_are_counted_per_cycle_and_their_tests_corrected_over_knees(run):
    table, true = run.table("clicks"), run.truth("clicks")
    assert table["recurrence_p"].count() > 1
    assert list(table["holm_p"]) == close(holm(table["recurrence_p"]), rel=1e-4)
    assert list(table["clicks_per_cycle"]) == close(list(table["click_count"] / 7), rel=1e-4)
    found = run.table("every_click").join(run.trials[["participant", "side"]], on="trial")
    both = true.reset_index().merge(found, on=["participant", "side"])
    hits = both["index"][abs(both["time_s_x"] - both["time_s_y"]) <= 0.005].nunique()
    expected = [len(true), len(found), hits / len(found), hits / len(true)]
    assert list(run.table("click_detection").loc[0, "true_count":"recall"]) == close(
        expected, rel=1e-4
    )


@check
def the_swelling_that_was_put_in_lowers_the_resistance(run):
    true = run.truth("tissue").set_index(["participant", "visit", "side"])["r_extracellular_ohm"]
    others_ohm = np.array([true["T02", "1", "right"], true["T02", "2", "left"]])
    found = run.table("swelling", "condition == 'swollen' and method == 'recommended'")
    found = found[["from_baseline_percent", "from_other_knee_percent"]].to_numpy()[0]
    assert found == close(100 * (true["T02", "2", "right"] / others_ohm - 1), abs=1)
    fits = run.table("impedance_fits", "method == 'recommended'").set_index("trial")
    ratio = fits["r_extracellular_ohm"] / fits["r_intracellular_ohm"]
    saved = run.derived("tissue", "trials").reset_index(names="trial")
    assert_holds(saved, ratio.rename("resistance_ratio"))
    # One knee moved during a sweep, which only the recommended method leaves out.
    assert list(run.table("impedance_repeats")["within_tolerance_count"]) == [7, 8]


@check
def at_the_studys_own_choices_the_sensitivity_gives_the_studys_results(run):
    table = run.table("sensitivity").set_index("tried")
    own = table.loc[["12", "0.25", "30, 50", "100"]]
    tests = run.table("age_and_sex_tests", "cohort == 'faisal' and method == 'recommended'")
    age_p = tests.set_index(["feature", "effect"])["recommended_p"]["stride_length_m", "age"]
    angle_deg, string_deg = run.headline("knee_rmse_deg"), run.headline("string_rmse_deg")[0]
    length_percent = run.headline("stride_length_error_percent")[0]
    for words, count, result, holds in (
        ("published angle's RMSE", 2, angle_deg[0], angle_deg[0] > angle_deg[1]),
        (
            "stride length's error",
            2,
            length_percent,
            length_percent > 2 * faisal.ERRORS_PERCENT["stride_length"],
        ),
        ("Age affects stride length", 1, age_p, True),
        ("string's RMSE", 1, string_deg, string_deg <= 5),
    ):
        found = own[own["conclusion"].str.contains(words)]
        assert list(found["result"]) == close([result] * count, rel=1e-3)
        assert set(found["holds"]) == {holds}
