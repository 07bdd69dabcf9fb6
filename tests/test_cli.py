"""The command line as a newcomer meets it."""

import json
import os
import re
import shlex
import subprocess
import sys
from importlib.metadata import version

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from kneelab.cli.main import _app
from kneelab.project import template
from kneelab.simulate.people import Person
from kneelab.study.layout import CHOSEN
from kneelab.workflow.stage import Stage

COMMANDS = {name: own for name, own in get_command(_app).commands.items() if not own.hidden}


def said(*words):
    result = CliRunner().invoke(_app, words)
    assert result.exit_code == 0, result.output
    return result.output


def test_version():
    assert said("--version") == f"kneelab {version('kneelab')}\n"


@pytest.mark.parametrize("name", COMMANDS)
def test_help_names_no_python_type_and_its_example_parses(name):
    shown = said(name, "--help")
    assert not re.search(r"<\w+|\b(str|int|float|bool|Path|TEXT)\b|list\[", shown)
    _, command, *words = shlex.split(shown.splitlines()[-1])
    assert command == name
    COMMANDS[name].make_context(name, words)


def test_lab_takes_a_study_and_passes_options_on(tmp_path, monkeypatch):
    template.start(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(CHOSEN, "simulated")
    monkeypatch.setattr("jupyterlab.labapp.main", (calls := []).append)
    said("lab", "--port", "8890")
    assert os.environ[CHOSEN] == "simulated"
    said("lab", "public", "--no-browser")
    assert [call[2:] for call in calls] == [["--port", "8890"], ["--no-browser"]]
    assert Stage("01", "simulated", by_hand=False, simulated=True).layout.study == "simulated"
    with pytest.raises(Exception, match="public"):
        Stage("01", "simulated", by_hand=True)


def test_the_example_says_that_it_is_simulated(tmp_path):
    command = [sys.executable, "-m", "kneelab", "example"]
    output = subprocess.run(
        command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True
    )
    summary = json.loads((tmp_path / "example" / "summary.json").read_bytes())
    assert output.stdout.startswith("Simulated")
    assert summary["simulated"]
    assert "Simulated data" in (tmp_path / "example" / "report.html").read_text(encoding="utf-8")
    assert summary["gait_speed_m_s"] == pytest.approx(Person().speed_m_s, rel=0.05)
