"""The project's own files agree with one another."""

import json
import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from kneelab.labels import readable
from kneelab.params import read_yaml
from kneelab.project.pipelines import PUBLIC_FOLDER, derive, layout_for
from kneelab.report.latex import to_latex
from kneelab.study.parameters import Params
from kneelab.workflow.fingerprint import code_used, modules_of

ROOT = Path(__file__).parents[1]
PUBLIC = derive(ROOT, "public", PUBLIC_FOLDER)
SIMULATED = read_yaml(ROOT / "dvc.yaml")["stages"]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
STAGES = [path for path in NOTEBOOKS if not path.name.startswith("00_")]


def cells(notebook):
    return json.loads(notebook.read_text(encoding="utf-8"))["cells"]


@pytest.mark.parametrize("notebook", STAGES, ids=lambda path: path.stem)
def test_a_notebook_is_clean_and_reads_only_what_dvc_watches(notebook):
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells(notebook))
    code = "".join(
        "".join(cell["source"]) for cell in cells(notebook) if cell["cell_type"] == "code"
    )
    code = code.replace("stage.leg(", 'stage.load("imu"').replace(
        "stage.angle(", 'stage.load("angles"'
    )
    stage = PUBLIC["stages"][notebook.stem]
    for verb, paths in (("load", stage["deps"]), ("save", stage["outs"])):
        declared = {path.split("derived/")[1] for path in paths if "derived/" in path}
        assert set(re.findall(rf'stage\.{verb}\(\s*"(\w+)"', code)) | {"about"} == declared | {
            "about"
        }
    assert ("stage.truth" in code) == any(
        "truth" in path for path in SIMULATED.get(notebook.stem, {}).get("deps", [])
    )
    assert ("Study.open" in code) == any("/inputs/" in path for path in stage["deps"])
    simulates = any(name.startswith("kneelab.simulate") for name in modules_of(notebook))
    assert simulates == (notebook.stem == "90_simulator_check")
    assert not re.findall(r"(?:from|import) kneelab\.(?!toolkit\.)\S+", code)


def test_the_index_leads_to_every_notebook():
    text = "".join("".join(cell["source"]) for cell in cells(ROOT / "notebooks" / "00_index.ipynb"))
    others = {path.name for path in NOTEBOOKS} - {"00_index.ipynb"}
    assert set(re.findall(r"\]\((\w+\.ipynb)\)", text)) == others


def test_the_first_notebook_runs_where_there_is_no_study(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in cells(ROOT / "notebooks" / "00_start_here.ipynb"):
        assert not cell.get("outputs")
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert capsys.readouterr().out == "Pitch: 25°\n"
    assert names["REAL_STRIDE"].read_bytes().startswith(b"GIF")


def test_the_public_pipeline_is_up_to_date():
    assert read_yaml(ROOT / "studies" / "public" / "dvc.yaml") == PUBLIC


def test_a_users_study_cannot_take_the_name_of_another(tmp_path):
    assert layout_for(ROOT, tmp_path / "My Pilot")[0].study == "my-pilot"
    assert layout_for(ROOT, tmp_path / "Public")[0].study.startswith("public-")


def test_imports_are_followed_to_their_end_and_no_further():
    names = {
        path.relative_to(ROOT / "pipeline" / "kneelab").as_posix()
        for path in code_used(["kneelab.angle.estimate"])
    }
    assert {"angle/fusion.py", "tracking/joint.py", "signals/filters.py"} <= names
    assert not any(name.startswith(("gait", "stats", "simulate")) for name in names)


def test_only_the_report_depends_on_its_templates():
    for notebook in NOTEBOOKS:
        names = {path.name for path in code_used(modules_of(notebook))}
        assert ("page.html" in names) == (notebook.stem == "99_report")


def test_imports_are_found_at_any_depth_and_through_the_public_names(tmp_path):
    code = """import numpy, kneelab
try:
    kneelab.make_leg()
except OSError:
    from kneelab.stats import roc
finally:
    for _ in []:
        pass
    else:
        def later():
            import kneelab.gait.force
"""
    (notebook := tmp_path / "a.ipynb").write_text(
        json.dumps({"cells": [{"cell_type": "code", "source": code}]})
    )
    assert modules_of(notebook) == ["kneelab.gait.force", "kneelab.stats.roc", "kneelab.visit.legs"]


def test_every_parameter_is_used():
    files = [*(ROOT / "pipeline").rglob("*.py"), *NOTEBOOKS]
    code = "".join(path.read_text(encoding="utf-8") for path in files if path.name != "params.py")
    names = [name.split(".")[-1] for name in pd.json_normalize(Params().model_dump())]
    assert [name for name in names if f".{name}" not in code] == []


def test_the_lock_holds_every_dependency_and_no_address():
    lock = (ROOT / "requirements.lock").read_text()
    for dependency in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"][
        "dependencies"
    ]:
        assert f"\n{dependency.split('>')[0].lower().replace('.', '-')}==" in lock
    assert "://" not in lock
    assert "pingouin" not in lock
    assert set(lock.splitlines()) <= set((ROOT / "requirements-dev.lock").read_text().splitlines())


def test_the_readmes_headline_numbers_are_the_committed_results():
    def rows(path):
        return re.search(r"\| Result \|.*?\n\n", path.read_text(encoding="utf-8"), re.DOTALL)[
            0
        ].splitlines()

    assert len(rows(ROOT / "README.md")) > 3
    assert set(rows(ROOT / "README.md")) <= set(rows(ROOT / "docs" / "results" / "README.md"))


def test_tables_carry_units_and_stay_text_in_latex():
    table = pd.DataFrame(
        [
            {
                "id": "[a]_&",
                "rmse_deg": -5.04,
                "rmse_deg_low": -6.0,
                "rmse_deg_high": -0.01,
                "test_p": 1e-5,
            }
        ]
    )
    assert readable(table).to_dict("records") == [
        {"Id": "[a]_&", "RMSE (°)": "−5.0 [−6.0, 0.0]", "Test p": "< 0.001"}
    ]
    assert r"{[}a]\_\& & $-$5.0 {[}$-$6.0, 0.0] & $<$ 0.001 \\" in to_latex(
        readable(table), "", "t"
    )


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda path: path.name
)
def test_every_link_in_the_manual_leads_somewhere(page):
    for file, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(
                r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.MULTILINE
            )
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
