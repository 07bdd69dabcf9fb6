"""The worked example, as docs/research-team.md goes through it. The tests run in order."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import browser
from kneelab.simulate.params import Trial


def kneelab(*words):
    command = [sys.executable, "-m", "kneelab", *map(str, words)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    kneelab("init", "--example", folder := tmp_path_factory.mktemp("example") / "trial")
    (folder.parent / "said").write_text(kneelab("run", folder), encoding="utf-8")
    return folder


def effects(trial):
    table = pd.read_csv(trial / "reports/trial/tables/effects.csv")
    return table.set_index(["outcome", "effect"])


def test_the_effects_that_were_put_in_come_out(trial):
    found, true = effects(trial), Trial()
    for key, value in {
        ("knee_range_deg", "group:visit"): true.gain_deg,
        ("knee_range_deg", "side"): true.gain_deg / 4 - true.lack_deg,
        ("pain", "group:visit"): -true.relief,
    }.items():
        assert found.at[key, "low"] < value < found.at[key, "high"]
        assert found.at[key, "people"] == true.people
    assert found.at[("knee_range_deg", "group:visit"), "p_corrected"] < 0.05
    changes = pd.read_csv(trial / "reports/trial/tables/changes.csv")
    treated = changes.query(
        "outcome == 'knee_range_deg' and group == 'treated' and leg == 'affected'"
    )
    assert list(treated["detectable"]) == ["yes"] * 5


def test_the_report_is_about_their_study(trial):
    report = trial / "reports" / "trial"
    index = (report / "index.html").read_text(encoding="utf-8")
    headings = re.findall(r"<h2[^>]*>(.*?)</h2>", index)
    assert headings == ["The design", "The main effects", "What needs a look"]
    groups = re.findall(r"<b>(.*?)</b>", index[: index.index("</aside>")])
    assert groups[:3] == ["Your study", "Behind the results", "Beside the papers"]
    assert "not available" not in (report / "report.html").read_text(encoding="utf-8")
    assert "Oubre" not in index[index.index("<main>") :]
    for link in re.findall(r'(?:href|src)="(?!data:|#)([^"#]+)', index):
        assert (report / link).is_file(), link
    page = next(report.glob("participants/2-*"))
    assert page.read_text(encoding="utf-8").count("data:image/svg") == 2
    assert not [
        path for path in report.glob("notebooks/*.ipynb") if b'"stderr"' in path.read_bytes()
    ]
    methods = (report / "methods.md").read_text(encoding="utf-8")
    assert "Kenward and Roger 1997. Biometrics" in methods
    assert "forest" not in methods
    assert browser.faults([*report.glob("*.html"), *report.glob("chapters/*.html"), page]) == []


def test_the_search_finds_a_result_and_a_person(trial):
    with browser.new_page() as page:
        page.goto((trial / "reports/trial/chapters/methods.html").as_uri())
        for typed, title in (("p02", "P02"), ("each PARTICIPANT page", "Each participant's page")):
            page.fill("#search", typed)
            assert page.locator("#found a").first.inner_text().startswith(title)
        page.fill("#search", "what needs a look")
        page.locator("#found a").first.click()
        assert page.url.endswith("/trial/index.html#attention")
        page.fill("#search", "zebra")
        assert page.locator("#found a").count() == 0


def test_one_file_holds_everything_and_the_pdf_every_figure(trial, tmp_path):
    report = trial / "reports" / "trial"
    alone = Path(shutil.copy(report / "report.html", tmp_path))
    assert browser.faults([alone]) == []
    whole = alone.read_text(encoding="utf-8")
    for kind, ending in (("table", "csv"), ("figure", "png")):
        for path in report.glob(f"{kind}s/*.{ending}"):
            assert f'-{path.stem}-{kind}"' in whole, path.name
    assert whole.count("<summary>P") == len(list(report.glob("participants/*.html")))
    printed = (report / "report.pdf").read_bytes()
    assert printed.count(b"/Subtype /Image") >= len(list(report.glob("figures/*.png")))


def test_a_run_gives_a_line_for_each_stage(trial):
    said = (trial.parent / "said").read_text(encoding="utf-8")
    stages, ending = said.strip().split("\n\n", 1)
    assert all(re.match(r"\[[ \d]+/\d+\] \w+", line) for line in stages.splitlines())
    assert re.search(r"03_angle_fusion .*46/46", stages)
    assert ending.startswith("Nothing needs attention.")
    assert ending.endswith("index.html")


def test_a_new_group_for_one_person_works_out_no_signal_again(trial):
    sheet, before = trial / "participants.csv", effects(trial)
    sheet.write_text(sheet.read_text().replace("control", "sham", 1))
    chapters = trial / "data" / "trial" / "chapters"
    shutil.copytree(chapters / "28_effects", chapters / "27_renamed_since")
    said = kneelab("run", trial)
    ran = re.findall(r"\] (\d\d_\w+) +(?:\d+/\d+,? )*\d+ s", said)
    assert ran == ["27_design", "28_effects", "29_changes", "99_report"]
    assert "there is only one person in the group sham" in said
    after = effects(trial).dropna(subset="p")
    assert after.at[("pain", "group"), "people"] == before.at[("pain", "group"), "people"] - 1
