"""A notebook that is opened too early says what to run."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from kneelab.errors import InputError
from kneelab.workflow.stage import Stage

ROOT = Path(__file__).parents[2]


@pytest.fixture
def project(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    for name in ("dvc.yaml", "params.yaml"):
        shutil.copy(ROOT / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(("by_hand", "simulated"), [(True, None), (True, False), (False, None)])
def test_with_no_results_one_sentence_says_what_to_run(project, by_hand, simulated):
    with pytest.raises(InputError, match="`kneelab run simulated`") as raised:
        Stage("03_angle_fusion", "simulated", by_hand, simulated)
    assert raised.value._render_traceback_() == [str(raised.value)]
    assert not (project / "data").exists()


def test_a_run_that_stopped_early_is_not_taken_for_a_study_without_sensors(project):
    first = Stage("01_participants", "simulated", by_hand=False, simulated=True)
    first.save("about", "study", pd.DataFrame({"simulated": [True]}))
    stage = Stage("03_angle_fusion", "simulated", by_hand=True)
    with pytest.raises(InputError, match="kneelab run"):
        stage.load("imu", "trials")
    (project / "data" / "simulated" / "derived" / "imu").mkdir()
    assert stage.load("imu", "trials").empty
