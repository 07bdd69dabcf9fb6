"""Where a report came from: code, packages, parameters, seeds and inputs."""

import platform
import re
import subprocess
from importlib.metadata import PackageNotFoundError, requires, version
from typing import Any

import pandas as pd

from kneelab.study import parameters
from kneelab.study.layout import ORIGINS, Layout, digest

_ORIGIN_COLUMNS = {"file", "upstream", "address", "sha256"}


def _commit(layout: Layout) -> str:
    def git(*arguments: str) -> str:
        return subprocess.run(
            ["git", *arguments], cwd=layout.root, capture_output=True, text=True, check=True
        ).stdout.strip()

    try:
        changed = git(
            "status", "--porcelain", "--", "pipeline", "notebooks", "params.yaml", "dvc.yaml"
        )
        return git("rev-parse", "HEAD") + " with uncommitted changes" * bool(changed)
    except (OSError, subprocess.CalledProcessError):
        return "none: this project has no commit"


def _versions() -> dict[str, str]:
    try:
        names = [
            re.split(r"[^\w.-]", line)[0]
            for line in requires("kneelab") or []
            if "extra" not in line
        ]
        return {"python": platform.python_version()} | {
            name: version(name) for name in ["kneelab", *names]
        }
    except PackageNotFoundError:
        return {"python": platform.python_version()}


def _stage(layout: Layout, chapter: dict[str, Any]) -> dict[str, Any]:
    stages = layout.pipeline["stages"]
    reads = stages[chapter["stage"]]["deps"]
    values = next(entry["values"] for entry in chapter["entries"] if entry["kind"] == "params")
    ran = [name for name in stages if (layout.data / "chapters" / name / "chapter.jsonl").exists()]
    return {
        "stage": chapter["stage"],
        "title": chapter["title"],
        "parameters": pd.json_normalize(values).to_dict("records")[0] if values else {},
        "inputs": [path.rsplit("/", 1)[1] for path in reads if "/inputs/" in path],
        "after": [name for name in ran if set(stages[name]["outs"]) & set(reads)],
        "code": (layout.data / "code" / f"{chapter['stage']}.txt").read_text(encoding="utf-8"),
    }


def origins(layout: Layout) -> dict[str, list[dict[str, Any]]]:
    """By top folder, each upstream file with the trials that were made from it. Most studies have none."""
    folder = layout.data / "inputs"
    if not (folder / ORIGINS).is_file():
        return {}
    upstream, own = (
        pd.read_csv(folder / name, sep="\t", dtype=str) for name in (ORIGINS, "all.tsv")
    )
    if not _ORIGIN_COLUMNS.issubset(upstream):
        return {}
    made = own["trial"].fillna(own["file"]).groupby(own["file"]).first()
    upstream["made"] = upstream["file"].map(made)
    files = upstream.groupby(["upstream", "address", "sha256"], sort=False)["made"]
    found = files.agg(lambda names: list(names.dropna().unique())).reset_index()
    sets = found.groupby(found["upstream"].str.split("/").str[0], sort=False)
    return {name: rows.to_dict("records") for name, rows in sets}


def gather(layout: Layout, chapters: list[dict[str, Any]], simulated: bool) -> dict[str, Any]:
    stages = [_stage(layout, chapter) for chapter in chapters]
    used = {name: value for stage in stages for name, value in stage["parameters"].items()}
    if simulated:
        used["simulation.seed"] = parameters.load(layout.root / "params.yaml").simulation.seed
    return {
        "commit": _commit(layout),
        "versions": _versions(),
        "seeds": {name: value for name, value in used.items() if name.endswith("seed")},
        "inputs_hash": digest(layout.data / "inputs" / "all.tsv"),
        "stages": stages,
    }
