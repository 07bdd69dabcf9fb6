"""Fetch the pinned public files. A file appears only when it is whole and its checksum is right."""

import csv
import shutil
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import pooch
import requests
from tqdm import tqdm

from kneelab.datasets.credits import CREDITS
from kneelab.errors import InputError

_ADDRESS = "https://raw.githubusercontent.com"
_ATTEMPTS = 3


class Pinned(NamedTuple):
    file: str
    size_bytes: int
    sha256: str
    url: str

    @property
    def dataset(self) -> str:
        return self.file.split("/")[0]


def manifest() -> list[Pinned]:
    with Path(__file__).with_name("manifest.tsv").open(encoding="utf-8", newline="") as lines:
        return [
            Pinned(
                row["file"],
                int(row["bytes"]),
                row["sha256"],
                f"{_ADDRESS}/{row['repository']}/{row['commit']}/{quote(row['path'])}",
            )
            for row in csv.DictReader(lines, delimiter="\t")
        ]


def is_sound(pinned: Pinned, folder: Path) -> bool:
    path = folder / pinned.file
    return path.is_file() and pooch.file_hash(str(path)) == pinned.sha256


def _retrieve(pinned: Pinned, folder: Path, downloader: Callable[..., Any]) -> None:
    path = folder / pinned.file
    pooch.retrieve(pinned.url, pinned.sha256, path.name, path.parent, downloader=downloader)


def _download(pinned: Pinned, folder: Path, pause_s: float) -> None:
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            return _retrieve(pinned, folder, pooch.HTTPDownloader(timeout=30))
        except requests.HTTPError as error:
            cause = f"the server answered {getattr(error.response, 'status_code', 'an error')}"
        except requests.RequestException:
            cause = "there is no connection, or it broke"
        except ValueError:
            cause = "what arrived has the wrong checksum"
        time.sleep(pause_s * attempt * (attempt < _ATTEMPTS))
    raise InputError(f"{pinned.file} could not be downloaded in {_ATTEMPTS} attempts: {cause}.")


def _copy(pinned: Pinned, folder: Path, source: Path) -> None:
    original = source / pinned.file
    if not original.is_file():
        raise InputError(f"{original} does not exist.")
    try:
        _retrieve(pinned, folder, lambda _url, target, _pooch: shutil.copyfile(original, target))
    except ValueError:
        raise InputError(f"{original} is not the pinned file: its checksum differs.") from None


def fetch(
    files: Sequence[Pinned], folder: Path, source: Path | None = None, pause_s: float = 1.0
) -> None:
    """Bring what `folder` lacks from the internet, or from `source` if that is given."""
    wanted = [pinned for pinned in files if not is_sound(pinned, folder)]
    if not wanted:
        return
    pooch.get_logger().setLevel("WARNING")
    for dataset in dict.fromkeys(pinned.dataset for pinned in wanted):
        print(f"{dataset}: {CREDITS[dataset]}")
    total_bytes = sum(pinned.size_bytes for pinned in wanted)
    with tqdm(total=total_bytes, unit="B", unit_scale=True, desc="Public files") as progress:
        for done, pinned in enumerate(wanted):
            try:
                _copy(pinned, folder, source) if source else _download(pinned, folder, pause_s)
            except InputError as error:
                raise InputError(f"{error}\n{_how_to_supply(wanted[done:])}") from error
            progress.update(pinned.size_bytes)


def _how_to_supply(missing: Sequence[Pinned]) -> str:
    counts = Counter(pinned.dataset for pinned in missing)
    return (
        f"Files still missing: {', '.join(f'{count} of {name}' for name, count in counts.items())} "
        f"({sum(pinned.size_bytes for pinned in missing) / 1e6:.0f} MB).\n"
        "Run again when online, or put them in a folder and run `kneelab run public --from FOLDER`."
        f"\nThe first is {missing[0].url}, to be saved as FOLDER/{missing[0].file}. "
        "pipeline/kneelab/datasets/manifest.tsv lists the rest."
    )
