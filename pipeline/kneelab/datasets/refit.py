"""Every file of fitted coefficients that the package ships, and how the public sets give it."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from kneelab.angle import fitted
from kneelab.datasets import labelled, moissenet, referenced
from kneelab.datasets.download import fetch, manifest
from kneelab.gait import norm
from kneelab.walking import gaits


class Fitted(NamedTuple):
    file: Path
    datasets: tuple[str, ...]
    as_yaml: Callable[[Path], str]  # from the folder that holds those sets


FITTED = [
    Fitted(norm.FILE, ("moissenet",), moissenet.fitted_norm),
    Fitted(fitted.FILE, referenced.NAMES, referenced.fitted_angle),
    Fitted(gaits.FILE, labelled.NAMES, labelled.fitted_gaits),
]


def refit(downloads: Path, source: Path | None = None) -> None:
    for file, datasets, as_yaml in FITTED:
        fetch([pinned for pinned in manifest() if pinned.dataset in datasets], downloads, source)
        file.write_text(as_yaml(downloads), encoding="utf-8", newline="\n")
        print(f"Wrote {file}")
