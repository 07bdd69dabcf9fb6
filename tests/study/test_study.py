"""Study folders and parameters. The folder written here is format 1, which must always open."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from kneelab import InputError, params
from kneelab.project.template import FIRST_RELEASE
from kneelab.study import parameters
from kneelab.study.folder import Study

ROOT = Path(__file__).parents[2]
FORMAT_1 = {
    "study.yaml": "format_version: 1\ntitle: Pilot\n",
    "participants.csv": "id,age,sex,height_m,shoe\n007,34,female,1.66,38\nNA,,M,,\n",
    "recordings.csv": (
        "participant,visit,task,condition,repeat,side,sensor,file,distance_m,standing_flexion_deg\n"
        "007,1,Walk,normal,,L,thigh,a\\acc.csv,65,4\n"
        "007,1,walk,normal,,left,thigh,a/gyr.csv,,\n"
        "NA,,walk,,,,shank,missing.csv,,\n"
    ),
    "features.csv": "participant,condition,gait_speed_m_s\nNA,slow,0.8\n",
}


def open_study(folder, file="", old="", new=""):
    for name, text in FORMAT_1.items():
        (folder / name).write_text(
            text.replace(old, new) if name == file else text, encoding="utf-8"
        )
    return Study.open(folder)


def test_format_1_opens_whole(tmp_path):
    study = open_study(tmp_path)
    assert (study.title, study.simulated, list(study.participants.index)) == (
        "Pilot",
        False,
        ["007", "NA"],
    )
    trial = study.trials.loc["007/1/walk/normal/left"]
    assert list(trial[["age_years", "sex", "height_m", "distance_m", "standing_flexion_deg"]]) == [
        34,
        "F",
        1.66,
        65,
        4,
    ]
    assert study.files[trial.name, "thigh"] == ["a/acc.csv", "a/gyr.csv"]
    assert list(study.features["gait_speed_m_s"]) == [0.8]


@pytest.mark.parametrize(
    "text",
    [
        "id,age,sex,height\n,years,,cm\n007,34,female,166\nNA,,M,\n",
        "id,age,sex,Height (cm)\n007,３４,Female.,166 cm\nNA,,Ｍ,\nTotal,34,,166\n",
        '```csv\nid,age,sex,height_mm\n007,34.0,f,"1,660"\nNA,,m,\n```\n',
    ],
)
def test_a_sheet_with_units_totals_or_thousands_reads_the_same(tmp_path, text):
    clean = open_study(tmp_path).participants
    (tmp_path / "participants.csv").write_text(text, encoding="utf-8")
    pd.testing.assert_frame_equal(Study.open(tmp_path).participants, clean)


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("height_cm", "tall", "height_cm is 'tall'"),
        ("Height (cm)", "17", r"Height \(cm\) is 17, outside 50 to 260"),
        ("height_mm", '"1,660"', "decimals or thousands"),
    ],
)
def test_a_message_keeps_to_the_users_name_and_unit(tmp_path, name, value, said):
    open_study(tmp_path)
    (tmp_path / "participants.csv").write_text(f"id,{name}\n007,{value}\nNA,\n")
    with pytest.raises(InputError, match=said):
        Study.open(tmp_path)


def test_a_european_spreadsheet_reads_the_same(tmp_path):
    clean = open_study(tmp_path).participants
    text = (
        "Our people\n\n"
        + FORMAT_1["participants.csv"].replace(",", ";").replace(".", ",")
        + ";;;;\n"
    )
    (tmp_path / "participants.csv").write_text(text, encoding="utf-16")
    assert Study.open(tmp_path).participants.equals(clean)


@pytest.mark.parametrize(
    ("names", "height"),
    [
        ("id,age,sex,height_m", "166"),
        ("Subject ID,Age (years),Gender,Height (cm)", "166"),
        ("Participant,AGE,Sex,Height", "1.66"),
    ],
)
def test_columns_and_heights_as_people_write_them(tmp_path, names, height):
    clean = open_study(tmp_path).participants
    (tmp_path / "participants.csv").write_text(f"{names}\n007,34,Female,{height}\nNA,,male,\n")
    assert Study.open(tmp_path).participants.equals(clean)


def test_a_workbook_that_dropped_leading_zeros_still_matches(tmp_path):
    clean = open_study(tmp_path)
    (tmp_path / "recordings.csv").unlink()
    rows = [line.split(",") for line in FORMAT_1["recordings.csv"].splitlines()]
    book = openpyxl.Workbook()
    for row in [["Our recordings"], [], *rows]:
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(tmp_path / "Recordings.xlsx")
    assert Study.open(tmp_path).trials.equals(clean.trials)


def test_too_many_participants_are_refused(tmp_path):
    (tmp_path / "participants.csv").write_text("id\n" + "\n".join(map(str, range(10_000))))
    assert len(Study.open(tmp_path).participants) == 10_000
    (tmp_path / "participants.csv").write_text("id\n" + "\n".join(map(str, range(10_001))))
    with pytest.raises(InputError, match="10,000 is the limit"):
        Study.open(tmp_path)


def test_a_western_code_page_is_read_and_another_is_refused(tmp_path):
    open_study(tmp_path)
    (tmp_path / "participants.csv").write_text("id,note\n007,Zoë\nNA,\n", encoding="cp1252")
    assert Study.open(tmp_path).participants["note"]["007"] == "Zoë"
    (tmp_path / "participants.csv").write_text("id,note\n007,колено\nNA,\n", encoding="cp1251")
    with pytest.raises(InputError, match="line 2 is in an unknown encoding"):
        Study.open(tmp_path)


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("study.yaml", "1", "2", "format_version is 2"),
        ("participants.csv", "1.66", "66", "line 2: height_m is 66"),
        (
            "participants.csv",
            "female",
            "femal",
            "line 2: 'femal' is not a sex. Did you mean 'female'",
        ),
        ("participants.csv", "NA,", "007,", "line 3 repeats the id 007"),
        (
            "participants.csv",
            "height_m",
            "heigth_m",
            "'heigth_m' is not known. Did you mean 'height_m'",
        ),
        ("participants.csv", "1.66", "1,66", "line 2 has more values"),
        ("recordings.csv", "NA,", "N4,", "line 4: 'N4' is not a participant"),
        ("recordings.csv", "shank", "shin", "line 4: 'shin' is not a sensor"),
        ("recordings.csv", "missing.csv", "", "line 4 has no file"),
        ("recordings.csv", "gyr.csv,", "gyr.csv,60", "disagree about its distance_m"),
    ],
)
def test_mistakes_name_their_file_and_line(tmp_path, file, old, new, cause):
    with pytest.raises(InputError, match=f"{file}: .*{cause}"):
        open_study(tmp_path, file, old, new)


def test_a_missing_file_is_named_without_the_machines_path(tmp_path):
    with pytest.raises(InputError, match=r"^missing\.csv: cannot be opened"):
        open_study(tmp_path).read("NA/walk", "shank")


def test_params_yaml_spells_out_every_default():
    assert params.read_yaml(ROOT / "params.yaml") == parameters.Params().model_dump()


def test_older_params_load_and_gain_the_sections_that_they_lack(tmp_path):
    old = (FIRST_RELEASE / "params.yaml").read_text(encoding="utf-8")
    path = tmp_path / "params.yaml"
    path.write_text(old.split("\nwavelets:")[0].replace("0.25", "3.0"), encoding="utf-8")
    before = path.read_text(encoding="utf-8")
    parameters.complete(path)
    assert path.read_text(encoding="utf-8").startswith(before)
    assert set(params.read_yaml(path)) == set(parameters.Params.model_fields)
    assert parameters.load(path).angle.time_constant_s == 3
    assert parameters.load(FIRST_RELEASE / "params.yaml").angle.time_constant_s == 0.25


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "time_constant_s:",
            "time_constant:",
            "angle.time_constant is not a parameter. Did you mean 'time_constant_s'",
        ),
        (
            "time_constant_s: 0.25",
            "time_constant_s: -1",
            "angle.time_constant_s should be greater than 0, not -1",
        ),
        ("trees: 100", "trees: many", "forest.trees should be a valid integer, not 'many'"),
        ("cutoff_hz: 12.0", "cutoff_hz: 30", r"cutoff_hz \(30\) must be below half of rate_hz"),
        ("[18, 30, 50, 86]", "[18, 50, 30]", "must rise"),
        ("[18, 30, 50, 86]", "[18, 30", r"line \d+: not valid YAML"),
        ("\nevents:", "\nevent:", "event is not a parameter. Did you mean 'events'"),
    ],
)
def test_a_wrong_parameter_is_explained(tmp_path, old, new, cause):
    path = tmp_path / "params.yaml"
    path.write_text(
        (ROOT / "params.yaml").read_text(encoding="utf-8").replace(old, new), encoding="utf-8"
    )
    with pytest.raises(InputError, match=cause):
        parameters.load(path)


def trials_of(folder, columns, *rows):
    (folder / "participants.csv").write_text("id\nA\n")
    lines = [f"participant,task,sensor,file,{columns}", *(f"A,walk,{row}" for row in rows)]
    (folder / "recordings.csv").write_text("\n".join(lines))
    return Study.open(folder)


def test_two_pairs_on_one_leg_are_two_trials_and_the_later_is_marked(tmp_path):
    rows = ["thigh,a,front,1", "shank,b,front,1", "thigh,c,back,1", "shank,d,back,1"]
    study = trials_of(tmp_path, "placement,repeat", *rows, "thigh,e,back,2", "shank,f,back,2")
    assert study.trials[["placement", "second_pair"]].T.to_dict("list") == {
        "A/walk/1/front": ["front", False],
        "A/walk/1/back": ["back", True],
        "A/walk/2": ["back", False],
    }
    assert study.files["A/walk/1/back", "shank"] == ["d"]


@pytest.mark.parametrize("column", ["placement", "replacement", "placements"])
def test_an_older_sheets_own_column_changes_no_trial(tmp_path, column):
    study = trials_of(tmp_path, column, "thigh,a,front", "shank,b,side", "knee_reference,c,")
    assert list(study.trials.index) == ["A/walk"]
    assert len(study.files) == 3
    assert not study.trials["second_pair"].any()
