"""`python -m benchmarks [NAME ...]` measures, and rewrites those tables of docs/benchmarks.md."""

import platform
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks import calibration, forests, long, machinery, methods, public, studies
from benchmarks.measure import Row

_PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
_GROUPS: dict[str, list[Callable[[Path], Iterator[Row]]]] = {
    "methods": [methods.angle, methods.orientation, methods.sounds],
    "long": [long.speed, long.two_days, long.pause],
    "forests": [forests.forests],
    "studies": [studies.studies],
    "team": [studies.team],
    "machinery": [machinery.signals, machinery.workers, machinery.stages],
    "cohort": [studies.cohort],
    "public": [public.study],
}
_COUNTS = {
    "direction": public.ways,
    "calibration": calibration.table,
}  # tables with headings of their own
_HEAD = (
    "| Work | kneelab | Beside | Ratio | Target | Met | Accuracy and memory |\n" + "|---" * 7 + "|"
)


def _hardware() -> str:
    about = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", about.read_text()) if about.exists() else None
    return (
        f"Measured on {psutil.cpu_count()} cores ({named[1] if named else platform.processor()}) with "
        f"{psutil.virtual_memory().total / 2**30:.0f} GB, {platform.system()} and Python {platform.python_version()}."
    )


def _line(row: Row) -> str:
    met = {True: "yes", False: "**no**", None: ""}[None if row.met is None else bool(row.met)]
    print(line := "| " + " | ".join([*row[:5], met, row.note]) + " |", flush=True)
    return line


def _measured(name: str) -> list[str]:
    lines = [_HEAD]
    for benchmark in _GROUPS[name]:
        with TemporaryDirectory() as folder:
            lines += map(_line, benchmark(Path(folder)))
    return [*lines, "", _hardware()]


def _counted(name: str) -> list[str]:
    with TemporaryDirectory() as folder:
        head, *rows = _COUNTS[name](Path(folder))
    lines = ["| " + " | ".join(cells) + " |" for cells in (head, ["---"] * len(head), *rows)]
    print(*lines, sep="\n")
    return lines


for name in sys.argv[1:] or [*_GROUPS, *_COUNTS]:
    lines = _counted(name) if name in _COUNTS else _measured(name)
    before, _, after = re.split(f"<!-- /?{name} -->", _PAGE.read_text(encoding="utf-8"))
    table = "\n".join([f"<!-- {name} -->", "", *lines, f"<!-- /{name} -->"])
    _PAGE.write_text(before + table + after, encoding="utf-8", newline="\n")
