"""A project made by the first release runs after an upgrade, and keeps what its team changed."""

import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from ruamel.yaml import YAML

import legs
from kneelab import InputError
from kneelab.params import read_yaml
from kneelab.project import template
from kneelab.project import upgrade as upgrading
from kneelab.project.cells import merge_notebooks
from kneelab.project.merge import CLOSES, OPENS, PARTS, merge_lines
from kneelab.project.prepare import prepare
from kneelab.project.upgrade import conflicts, upgrade
from kneelab.study.layout import Layout

ROOT = Path(__file__).parents[2]
RELEASE = "dc63dd1"


def released(root, study="pilot"):
    """As the first release's `init` left it."""
    template.start(root, study)
    shutil.rmtree(root / "notebooks")
    (root / "notebooks").mkdir()
    for name, text in template.first_release(study).items():
        (root / name).write_text(text, encoding="utf-8", newline="\n")
    YAML().dump(json.loads((root / "dvc.yaml").read_bytes()), root / "dvc.yaml")
    return root


def contents(root):
    files = [*root.glob("notebooks/*.ipynb"), root / "params.yaml"]
    return {path.name: path.read_bytes() for path in files} | read_yaml(root / "dvc.yaml")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text, old
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def add_cell(path, source):
    notebook = nbformat.read(path, 4)
    notebook.cells.append(new_code_cell(source))
    nbformat.write(notebook, path)


@pytest.mark.parametrize("study", ["simulated", "2024"])
def test_the_stored_copies_are_what_the_release_wrote(tmp_path, study):
    archive = subprocess.run(
        ["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True
    )
    if archive.returncode:
        pytest.skip("this clone lacks the release's commit")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(tmp_path / "old")
    start = f"from kneelab.workflow.project import *; start(Path('../made'), '{study}')"
    environment = os.environ | {"PYTHONPATH": "pipeline"}
    subprocess.run([sys.executable, "-c", start], cwd=tmp_path / "old", env=environment, check=True)
    assert contents(tmp_path / "made") == contents(released(tmp_path / "stored", study))


@pytest.mark.parametrize("study", ["simulated", "pilot"])
def test_an_untouched_project_becomes_a_new_one(tmp_path, study):
    before = contents(old := released(tmp_path / "old", study))
    template.start(new := tmp_path / "new", study)
    rewritten = upgrade(old)
    assert "notebooks/03_angle_fusion.ipynb" in rewritten
    assert upgrade(old) == upgrade(new) == []
    for path in new.glob("notebooks/*.ipynb"):
        assert (old / "notebooks" / path.name).read_bytes() == path.read_bytes()
    ours, theirs = (read_yaml(root / "dvc.yaml")["stages"] for root in (old, new))
    assert list(ours) == list(theirs)
    for stage in (*ours.values(), *theirs.values()):
        stage |= {key: sorted(value) for key, value in stage.items() if isinstance(value, list)}
    assert ours == theirs
    for path in (old / name for name in rewritten if Path(name).name in before):
        assert Path(f"{path}.before-upgrade").read_bytes() == before[path.name]


def test_a_changed_project_runs_and_keeps_all_three_changes(tmp_path):
    root = released(tmp_path)
    legs.write_plain(root, legs.arrays(legs.moved("walk")))
    (root / "study.yaml").write_text("format_version: 1\ntitle: Pilot\n")
    (root / "participants.csv").write_text("id,age,sex,height_m\na,40,F,1.7\n")
    rows = ["participant,task,sensor,file", "a,walk,thigh,thigh.csv", "a,walk,shank,shank.csv"]
    (root / "recordings.csv").write_text("\n".join(rows))
    own = "from kneelab.papers import oubre\nfrom kneelab.scoring import gait as scored\n"
    own += (
        "stage.say(f'Für Zoë: {rms(np.array([3.0, -3.0]))}, {stage.params.angle.time_constant_s}')"
    )
    add_cell(root / "notebooks/03_angle_fusion.ipynb", own)
    edit(
        root / "notebooks/01_participants.ipynb",
        "import Stage\\n",
        "import Stage\\nprint(6 * 7)\\n",
    )
    edit(root / "params.yaml", "time_constant_s: 0.25", "time_constant_s: 0.75  # ours\n  #")

    command = [sys.executable, "-m", "kneelab", "run"]
    run = subprocess.run(command, cwd=root, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout + run.stderr
    assert "up to date with this release" in run.stdout
    report = root / "reports" / "pilot"
    assert "Für Zoë: 3.0, 0.75" in (report / "report.html").read_text(encoding="utf-8")
    ran = nbformat.read(report / "notebooks/01_participants.ipynb", 4)
    assert "42\n" in [out.get("text") for cell in ran.cells for out in cell.get("outputs", [])]
    assert "0.75  # ours" in (root / "params.yaml").read_text(encoding="utf-8")
    walks = pd.read_csv(report / "tables" / "walks.csv").query("method == 'recommended'")
    assert list(walks["stride_count"]) == [len(legs.walked().strides)]
    skipped = {path.parent.name for path in root.glob("data/pilot/chapters/*/skipped.txt")}
    assert {path.stem for path in report.glob("notebooks/*.ipynb")} == {
        stage for stage in read_yaml(ROOT / "dvc.yaml")["stages"] if stage[0].isdigit()
    } - skipped


@pytest.fixture
def later(tmp_path, monkeypatch):
    """A project of today, and the files of a release to come."""
    template.start(root := tmp_path / "project", "pilot")
    shutil.copytree(ROOT / "notebooks", (release := tmp_path / "release") / "notebooks")
    for name in ("dvc.yaml", "params.yaml"):
        shutil.copy(ROOT / name, release)
    monkeypatch.setattr(template, "TEMPLATE", release)
    return root, release


def test_stages_and_parameters_come_and_go_around_a_teams_own(later, capsys):
    root, release = later
    (release / "notebooks/18_vibration.ipynb").rename(release / "notebooks/50_new.ipynb")
    edit(release / "dvc.yaml", "  18_vibration:", "  50_new:")
    edit(release / "dvc.yaml", "params: [skin,", "params: [gait, skin,")
    edit(release / "dvc.yaml", "Bind the chapters", "Bind all chapters")
    edit(release / "params.yaml", "  trees: 100", "  depth: 7  # Someone 2030\n  trees: 100")
    edit(release / "params.yaml", "  warp_share:", "  # warp_share:")
    edit(root / "dvc.yaml", "stages:\n", "stages:\n  own:  # a remark\n    cmd: echo\n")
    edit(root / "dvc.yaml", "params:\n    - skin\n", "params:\n    - skin\n    - events\n")
    edit(root / "dvc.yaml", "Bind the chapters", "Bind our chapters")
    edit(root / "params.yaml", "trees: 100", "trees: 5")
    (root / "notebooks/10_skin.ipynb").unlink()
    add_cell(release / "notebooks/10_skin.ipynb", "1")
    upgrade(root)

    stages, params = read_yaml(root / "dvc.yaml")["stages"], read_yaml(root / "params.yaml")
    assert [name in stages for name in ("own", "50_new", "18_vibration")] == [True, True, False]
    assert {"skin", "events", "gait"} < set(stages["10_skin"]["params"])
    assert "# a remark" in (root / "dvc.yaml").read_text()
    assert (params["forest"]["depth"], params["forest"]["trees"]) == (7, 5)
    assert "depth: 7  # Someone 2030" in (root / "params.yaml").read_text(encoding="utf-8")
    assert "warp_share" not in params["events"]
    assert sorted(path.name for path in root.glob("notebooks/[15][08]_*")) == [
        "18_vibration.ipynb.before-upgrade",
        "50_new.ipynb",
    ]
    said = capsys.readouterr().out
    assert "stages.99_report.desc: yours stays" in said
    assert "events.warp_share is no longer a parameter. Its value was 0.1." in said

    edit(release / "params.yaml", "depth: 7", "depth: 8\n  width: 1")
    upgrade(root)
    assert read_yaml(root / "params.yaml")["forest"] == params["forest"] | {"width": 1}
    assert "forest.depth stays 7. Its default is now 8." in capsys.readouterr().out
    assert "depth" not in (root / "params.yaml.before-upgrade").read_text(encoding="utf-8")
    assert "depth" in (root / "params.yaml.before-upgrade-2").read_text(encoding="utf-8")


def test_a_conflict_names_its_cell_and_stops_the_run_until_it_is_settled(later):
    root = later[0]
    own, shipped = (folder / "notebooks/03_angle_fusion.ipynb" for folder in later)
    edit(own, "angle_params = {}", "angle_params = {'a': 1}")
    edit(shipped, "angle_params = {}", "angle_params = dict()")
    original = own.read_bytes()
    for _ in range(2):
        with pytest.raises(
            InputError, match=r"03_angle_fusion.ipynb, cell 2 \(id \S+, which begins `study"
        ):
            prepare(Layout(root, "pilot"))
    notebook = nbformat.read(own, 4)
    both = [OPENS, "angle_params = {'a': 1}", PARTS, "angle_params = dict()", CLOSES]
    assert "\n".join(both) in notebook.cells[1].source
    assert Path(f"{own}.before-upgrade").read_bytes() == original
    notebook.cells[1].source = "settled = True"
    nbformat.write(notebook, own)
    assert conflicts(root) == []


def test_a_damaged_notebook_stops_the_upgrade_before_it_writes(tmp_path):
    (released(tmp_path) / "notebooks/99_report.ipynb").write_text('{"cells": [')
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"99_report\.ipynb is not a whole notebook"):
        upgrade(tmp_path)
    assert contents(tmp_path) == before


def test_an_upgrade_that_is_cut_short_goes_on(tmp_path, monkeypatch):
    roots = [released(tmp_path / name) for name in ("cut", "whole")]
    for root in roots:
        edit(root / "notebooks/02_preprocessing.ipynb", "by_hand = True", "by_hand = not False")
    replace = upgrading._replace

    def until_the_disk_is_full(path, text):
        if path.name.startswith("05"):
            raise OSError
        replace(path, text)

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(upgrading, "_replace", until_the_disk_is_full)
        upgrade(roots[0])
    for root in roots:
        upgrade(root)
    assert contents(roots[0]) == contents(roots[1])


def test_a_project_of_a_later_release_is_not_taken_back(later):
    edit(later[0] / template.RECORD, '"release": "', '"release": "99')
    with pytest.raises(InputError, match="needs kneelab 99"):
        upgrade(later[0])


def notebook(*sources):
    """Each source is `id: text`, and prose begins with #."""
    cells = []
    for name, text in (source.split(": ", 1) for source in sources):
        cells.append((new_markdown_cell if text[0] == "#" else new_code_cell)(text, id=name))
    return new_notebook(cells=cells)


BASE = ("a: from old import f, g\nx = f(1)", "b: y = x + 1", "c: # The end")
NEW = ("a: from new import f\nx = f(1)", "b: y = x + 2", "n: z = 3", "c: # The very end")
MERGED = [source[3:] for source in NEW]


@pytest.mark.parametrize(
    ("mine", "merged"),
    [
        (BASE, MERGED),
        (NEW, MERGED),
        ([f"{n}{source[1:]}" for n, source in enumerate(BASE)], MERGED),
        ((BASE[0], "u: mine = 1", *BASE[1:]), [MERGED[0], "mine = 1", *MERGED[1:]]),
        ((*BASE, "u: g()"), [*MERGED, "from old import g", "g()"]),
        ((BASE[2], *BASE[:2]), [MERGED[3], *MERGED[:3]]),
        ((BASE[0] + "\nh()", *BASE[1:]), [MERGED[0] + "\nh()", *MERGED[1:]]),
        (
            (BASE[0].replace("f, g", "f, h"), *BASE[1:]),
            ["from new import f\nfrom old import f, h\nx = f(1)", *MERGED[1:]],
        ),
        ((*BASE[:2], "c: # Our end"), [*MERGED[:3], "# Our end"]),
        ((BASE[0], BASE[2]), [MERGED[0], f"{OPENS}\n{PARTS}\ny = x + 2\n{CLOSES}", *MERGED[2:]]),
    ],
)
def test_cells_are_merged(mine, merged):
    found, prose = merge_notebooks(notebook(*BASE), notebook(*mine), notebook(*NEW))
    nbformat.validate(found)
    assert [cell.source for cell in found.cells] == merged
    assert len(prose) == ("# Our end" in merged)


def test_an_edited_cell_that_the_release_dropped_is_a_conflict():
    base, mine, new = notebook(*BASE), notebook(BASE[0], "b: y = x + 5"), notebook(BASE[0])
    assert (
        merge_notebooks(base, mine, new)[0].cells[1].source
        == f"{OPENS}\ny = x + 5\n{PARTS}\n{CLOSES}"
    )


@settings(max_examples=300)
@given(*[st.lists(st.sampled_from(["keep", "drop", "change", "add"]), min_size=6, max_size=6)] * 2)
def test_no_line_that_either_side_wrote_is_lost(mine, new):
    def text(side, steps):
        made = (
            {"keep": [n], "drop": [], "change": [side + n], "add": [n, side + n]} for n in "012345"
        )
        return "\n".join(
            [
                *(line for step, lines in zip(steps, made, strict=True) for line in lines[step]),
                "end",
            ]
        )

    base, mine, new = text("", ["keep"] * 6), text("mine", mine), text("new", new)
    merged, was, own, now = (
        set(t.split("\n")) for t in (merge_lines(base, mine, new), base, mine, new)
    )
    assert (own | now) - was | (own & now) <= merged
    assert OPENS in merged or not (was - (own & now)) & merged
    assert merge_lines(base, mine, base) == merge_lines(base, mine, mine) == mine
    assert merge_lines(base, base, new) == new
