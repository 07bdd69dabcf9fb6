"""Each paper's tables and figures, in its own order. They are in contents.yaml."""

from pathlib import Path
from typing import Any

from kneelab.params import read_yaml


def load() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_suffix(".yaml"))
