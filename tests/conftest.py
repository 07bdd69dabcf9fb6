from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("exact", "reported")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=10,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def one_worker(monkeypatch):
    """The tests already run side by side."""
    monkeypatch.setenv("KNEELAB_WORKERS", "1")


@pytest.fixture(scope="session")
def real():
    """The folder of real recordings, beside the checkout. Tests that need it skip without it."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the real recordings are not at hand")
    return folder


@pytest.fixture(scope="session")
def public(real, tmp_path_factory):
    """The public study's folder, with its truth inside it."""
    from kneelab.datasets.study import write_study
    from kneelab.study.folder import Study

    folder = tmp_path_factory.mktemp("public")
    write_study(real / "data", folder, folder / "truth")
    return Study.open(folder)
