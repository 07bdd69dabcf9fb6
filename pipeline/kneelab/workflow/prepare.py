"""The pipeline's first stage."""

from kneelab import params
from kneelab.workflow.fingerprint import write_fingerprints
from kneelab.workflow.layout import Layout
from kneelab.workflow.upgrade import upgrade_notebooks


def prepare(layout: Layout) -> None:
    params.load(layout.root / "params.yaml")
    upgrade_notebooks(layout.root)
    write_fingerprints(layout)
