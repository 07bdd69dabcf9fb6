"""Bind the stages' chapters into one report."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd
from PIL import Image

from kneelab.papers.sources import SOURCES
from kneelab.report import notebooks, pages, participants
from kneelab.workflow.layout import Layout

_SMALL_WIDTH_PX = 820


@dataclass(frozen=True)
class Report:
    about: dict[str, Any]
    chapters: list[dict[str, Any]]
    people: pd.DataFrame

    @classmethod
    def gather(cls, layout: Layout) -> Self:
        about = (
            pd.read_parquet(layout.data / "derived" / "about" / "study.parquet").iloc[0].to_dict()
        )
        chapters = [
            {
                "stage": path.parent.name,
                "folder": path.parent,
                "title": notebooks.heading(path.with_name("notebook.ipynb")),
                "entries": json.loads(path.read_text(encoding="utf-8")),
            }
            for path in sorted(layout.data.glob("chapters/*/chapter.json"))
        ]
        people = pd.read_parquet(layout.data / "derived" / "roster" / "participants.parquet")
        return cls({**about, "credits": list(about["credits"])}, chapters, people)

    def entries(self, kind: str) -> list[dict[str, Any]]:
        return [
            {**entry, "stage": chapter["stage"]}
            for chapter in self.chapters
            for entry in chapter["entries"]
            if entry["kind"] == kind
        ]

    def remarks(self, kind: str) -> dict[str, list[str]]:
        """Each cause once, with all that it applies to."""
        causes: dict[str, dict[str, None]] = {}
        for entry in self.entries(kind):
            causes.setdefault(entry["text"], {})[entry["what"]] = None
        return {text: list(names) for text, names in causes.items()}

    def metrics(self) -> dict[str, Any]:
        values = {entry["name"]: entry["values"] for entry in self.entries("headline")}
        excluded = {entry["what"] for entry in self.entries("excluded")}
        return {
            "data": "simulated" if self.about["simulated"] else "real",
            **values,
            "excluded": len(excluded),
        }

    def write(self, folder: Path) -> None:
        for chapter in self.chapters:
            for part in ("tables", "figures"):
                if (chapter["folder"] / part).is_dir():
                    shutil.copytree(chapter["folder"] / part, folder / part, dirs_exist_ok=True)
            page = folder / "notebooks" / f"{chapter['stage']}.html"
            notebooks.export(chapter["folder"] / "notebook.ipynb", page, self.about)
        remarks, folders = (
            self.entries("excluded") + self.entries("warning"),
            [c["folder"] for c in self.chapters],
        )
        people = participants.write(
            folder / "participants", self.people, folders, remarks, self.about
        )
        metrics = json.dumps(self.metrics(), indent=2) + "\n"
        (folder / "metrics.json").write_text(metrics, encoding="utf-8")
        # Last, so that a report with a front page is whole.
        pages.write(
            folder / "index.html",
            "study.html",
            report=self,
            about=self.about,
            people=people,
            papers=SOURCES,
        )

    def publish(self, folder: Path) -> None:
        """The same report as a Markdown page with figures small enough for git."""
        pages.write(folder / "README.md", "study.md", report=self, about=self.about)
        for old in folder.glob("*.png"):
            old.unlink()
        for chapter in self.chapters:
            for path in chapter["folder"].glob("figures/*.png"):
                with Image.open(path) as image:
                    image.thumbnail((_SMALL_WIDTH_PX, image.height))
                    small = image.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
                    small.save(folder / path.name, optimize=True)
