"""The public sets' adapters: their rules on made-up input, and their evidence on the real files."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import uniform_filter1d
from scipy.stats import skew

from kneelab.datasets import hugadb, tan
from kneelab.datasets.credits import CREDITS
from kneelab.datasets.download import manifest
from kneelab.signals.series import GRAVITY_M_S2, Stream, norm
from kneelab.validation.direction import match


def test_every_set_is_credited():
    assert {pinned.dataset for pinned in manifest()} == set(CREDITS)


def test_tans_strides_keep_their_gaps_and_lose_their_overlaps():
    rows = np.r_[0:40], np.r_[47:90], np.r_[88:120], np.r_[120:150]
    strides = [pd.DataFrame({"LFM2_Y": 900 - 12.3 * own, "row": own}) for own in rows]
    joined = tan.joined(strides)
    assert list(joined.index) == list(joined["row"]) == [*range(40), *range(47, 150)]


def test_hugadb_is_cut_by_its_labels():
    seconds = [(5, 9), (7, 1), (8, 1), (1, 8), (3, 4), (1, 5), (4, 2), (2, 6), (7, 1), (8, 4)]
    labels = np.repeat(*np.array(seconds).T).repeat(10)
    assert {task: (rows.start, rows.stop) for task, rows in hugadb.cuts(labels, 10)} == {
        "sit_to_stand": (70, 110),
        "walk": (120, 180),
        "upstairs": (190, 230),
        "run": (310, 350),
    }


@pytest.fixture(scope="module")
def bending(public):
    return pd.read_csv(public.folder / "truth" / "bending.csv").groupby("trial")


@pytest.fixture(scope="module")
def faults(public):
    return pd.read_csv(public.folder / "truth" / "faults.csv", index_col="trial")["fault"]


def test_nobody_is_lost_and_every_leg_has_evidence(public, bending, faults):
    worn = public.trials.loc[public.trials_with("thigh")]
    people = {"pearl": 11, "camargo": 1, "tan": 4, "sy": 1, "kuopio": 1, "fan": 1}
    people |= {"pipino": 26, "kneepad": 15, "hugadb": 6}
    assert worn.groupby("cohort")["participant"].nunique().to_dict() == people
    lacking = worn.index.difference([*bending.groups, *public.trials_with("knee_reference")])
    assert set(faults[lacking]) == {"empty file"}
    assert public.participants.query("cohort == 'pipino'")["age_years"].isna().all()


def test_units_and_known_faults(public, faults):
    """Each sensor's median reading is about 1 g, and a walking shank's fastest turn a few hundred °/s."""
    walks = public.trials.loc[public.trials_with("shank")].query("task == 'walk'")
    for trial in walks.drop_duplicates(["participant", "side", "placement"]).index:
        if (fault := faults.get(trial, "")) == "empty file":
            continue
        shank = public.read(trial, "shank")
        assert 0.9 < np.median(norm(shank["acc_m_s2"].values)) / GRAVITY_M_S2 < 1.4, trial
        fastest_deg_s = np.degrees(np.percentile(norm(shank["gyr_rad_s"].values), 99))
        assert fastest_deg_s > 1500 if "× 10" in fault else 100 < fastest_deg_s < 700, trial


def test_the_references_look_like_knees(public):
    for trial in public.trials.query("cohort in ('tan', 'sy', 'kuopio', 'fan')").index:
        deg = public.read(trial, "knee_reference")["knee_deg"].values
        assert -10 < deg.min() < 20, trial
        assert 55 < deg.max() < (130 if "jump" in trial else 80), trial


def test_the_mounting_gives_the_right_direction_in_every_person(public, bending):
    """By anatomy and the task alone: from standing a knee bends, and from sitting it straightens."""
    signs = {"squat": 1, "seated_extension": -1, "sit_to_stand": -1}
    checked = set()
    for trial, own in bending:
        known, deg = public.trials.loc[trial], own["flexion_deg"].to_numpy()
        if known["task"] in signs or known["cohort"] == "pipino":
            # A squat or an extension ends as it began, so what is left at its end is drift.
            deg = deg - np.linspace(0, deg[-1], len(deg)) * (known["cohort"] == "kneepad")
            moved_deg = signs.get(known["task"], 1) * deg
            assert moved_deg.max() > max(25, -1.5 * moved_deg.min()), trial
            checked.add(tuple(known[["participant", "side", "placement"]]))
    worn = public.trials.loc[list(bending.groups)].query("cohort != 'pearl'")
    assert checked == set(map(tuple, worn[["participant", "side", "placement"]].to_numpy()))


def test_pearls_mounting_agrees_with_its_reference_and_with_the_shape_of_a_stride(public, bending):
    """Nobody there stands for long. But a walking knee is near straight, with one tall peak a stride."""
    for trial in public.trials.query("cohort == 'pearl' and condition != 'stiff_knee'").index:
        time_s, deg = bending.get_group(trial)[["time_s", "flexion_deg"]].to_numpy().T
        assert skew(deg - uniform_filter1d(deg, 125)) > 0.3, trial
        if (trial, "knee_reference") in public.files:
            assert (
                match(Stream(time_s, deg), public.read(trial, "knee_reference")["knee_deg"]) > 0.9
            )


def test_each_shank_swings_forwards_about_the_axis_taken_for_it(public, faults):
    """A rise hardly turns the shank. In walking, its fastest turn is the forward swing."""
    walks = public.trials.query(
        "task == 'walk' and condition in ('normal', 'patient', 'varied_speed')"
    )
    for trial, known in walks.query("cohort in ('pipino', 'kneepad', 'hugadb')").iterrows():
        if faults.get(trial, "none").startswith(("none", "offset")):
            right = {
                "pipino": [0, 0, 1 if known["side"] == "right" else -1],
                "kneepad": [1 if known["placement"] == "front" else -1, 0, 0],
                "hugadb": [0, -1, 0],
            }[known["cohort"]]
            assert skew(public.read(trial, "shank")["gyr_rad_s"].values @ right) > 0, trial


def test_every_public_file_names_its_upstream_address_and_checksum(public, real):
    origins = pd.read_csv(public.folder / "origins.tsv", sep="\t")
    assert set(origins["file"].dropna()) == {*public.recordings["file"], *public.bench["file"]}
    made = public.recordings.merge(origins, on="file")
    assert (
        made["upstream"].str.split("[/-]").str[0] == made["participant"].str.split("-").str[0]
    ).all()
    own = made.query("participant == 'camargo-AB06' and sensor == 'knee_reference'").iloc[0]
    assert own["upstream"].startswith("camargo/ik/")
    assert own["repeat"].split("_")[0] in own["upstream"].split("_")
    assert own["address"].endswith(own["upstream"].rpartition("/")[2])
    assert (
        own["sha256"] == hashlib.sha256((real / "data" / own["upstream"]).read_bytes()).hexdigest()
    )
