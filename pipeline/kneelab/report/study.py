"""Bind the stages' chapters into one report."""

import json
import re
import shutil
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

import pandas as pd
from PIL import Image

from kneelab.labels import as_text
from kneelab.report import notebooks, order, outline, pages, participants, pdf, provenance, site
from kneelab.study.layout import Layout
from kneelab.validation.papers.sources import CITED

_PICTURE = "angle_reference.png"
_PARTICULARS = re.compile(r"\S+\.\w{3,4}\b|[-−+]?\d[\d.,]*|\b(thigh|shank|[xyz])\b", re.IGNORECASE)
_MOST_VARIANTS = 3
Causes = dict[tuple[str, str], list[str]]  # by stage and sentence, what it applies to


def _folded(causes: Causes) -> Causes:
    """Many sentences that differ only in a number, a file or a sensor become one, with an example."""
    kinds: dict[tuple[str, str], list[str]] = {}
    for stage, text in causes:
        kinds.setdefault((stage, _PARTICULARS.sub("", text)), []).append(text)
    folded: Causes = {}
    for (stage, _), texts in kinds.items():
        own = {(stage, text): causes[stage, text] for text in texts}
        if len(texts) > _MOST_VARIANTS:
            names = list(dict.fromkeys(name for names in own.values() for name in names))
            own = {(stage, f"as in {names[0]}, with other particulars: {texts[0]}"): names}
        folded |= own
    return folded


@dataclass(frozen=True)
class Report:
    about: dict[str, Any]
    chapters: list[dict[str, Any]]
    people: pd.DataFrame
    layout: Layout
    trials: frozenset[str] = frozenset()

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
                "lead": notebooks.lead(path.with_name("notebook.ipynb")),
                "entries": [json.loads(line) for line in path.read_bytes().splitlines()],
            }
            for folder in layout.chapters
            if (path := folder / "chapter.jsonl").is_file()
        ]
        people, trials = (
            pd.read_parquet(layout.data / "derived" / "roster" / f"{name}.parquet")
            for name in ("participants", "trials")
        )
        about["credits"] = list(about["credits"])
        return cls(about, chapters, people, layout, frozenset(trials.index))

    def entries(self, kind: str) -> list[dict[str, Any]]:
        return [
            {**entry, "stage": chapter["stage"]}
            for chapter in self.chapters
            for entry in chapter["entries"]
            if entry["kind"] == kind
        ]

    @property
    def facts(self) -> dict[str, Any]:
        return {
            name: fact for entry in self.entries("facts") for name, fact in entry["values"].items()
        }

    def remarks(self, kind: str, of_recordings: bool = False) -> Causes:
        """Each cause once, at the first stage that met it, with all that it applies to.

        Those `of_recordings` leave out what troubles only a published method or one comparison.
        """
        stages: dict[str, str] = {}
        causes: dict[tuple[str, str], dict[str, None]] = {}
        for entry in self.entries(kind):
            what = entry["what"].removesuffix(" (recommended)" * of_recordings)
            if what in self.trials or not of_recordings:
                stage = stages.setdefault(entry["text"], entry["stage"])
                causes.setdefault((stage, entry["text"]), {})[what] = None
        return _folded({cause: list(names) for cause, names in causes.items()})

    def attention(self) -> str:
        """What a run ends with."""
        lines = [entry["text"] for entry in self.entries("attention")]
        for kind, fate in (("excluded", "Excluded"), ("warning", "Kept with a warning")):
            causes = self.remarks(kind, of_recordings=True)
            if names := list(dict.fromkeys(name for own in causes.values() for name in own)):
                few = ", ".join(names[:_MOST_VARIANTS]) + " and others" * (
                    len(names) > _MOST_VARIANTS
                )
                lines.append(f"{fate}: {len(names)} of {len(self.trials)} trials ({few}).")
        if not lines:
            return "Nothing needs attention."
        return "\n  ".join(["These need a look. The report says more:", *lines])

    def metrics(self) -> dict[str, Any]:
        values = {entry["name"]: entry["values"] for entry in self.entries("headline")}
        excluded = {entry["what"] for entry in self.entries("excluded")}
        return {
            "data": "simulated" if self.about["simulated"] else "real",
            **values,
            "excluded": len(excluded),
        }

    @property
    def body(self) -> list[dict[str, Any]]:
        return [chapter for chapter in self.chapters if chapter["stage"] != order.CLAIMS]

    def exclusions(self) -> pd.DataFrame:
        rows = pd.DataFrame(
            self.entries("excluded"), columns=["stage", "what", "text"]
        ).drop_duplicates()
        return rows.rename(columns={"text": "reason"})

    def methods(self) -> list[str]:
        """Paragraphs for a manuscript, from the parameters that ran, and then their references."""
        results = [entry for kind in ("table", "figure") for entry in self.entries(kind)]
        text = pages.render(
            "methods.txt",
            about=self.about,
            people=len(self.people),
            is_own=not self.layout.is_built_in,
            facts=self.facts,
            version=version("kneelab"),
            p={
                name: values
                for entry in self.entries("params")
                for name, values in entry["values"].items()
            },
            ran={entry["stage"] for entry in results},
            results={entry["name"] for entry in results},
        )
        paragraphs = [
            " ".join(re.sub(r"(?<![\d.])(\d+)\.0\b(?!\.\d)", r"\1", part).split())
            for part in text.split("\n\n")
            if part.strip()
        ]
        return [
            *paragraphs,
            "References",
            *sorted(f"{source}." for cited, source in CITED.items() if cited in text),
        ]

    def write(self, folder: Path) -> None:
        for chapter in self.chapters:
            for part in ("tables", "figures"):
                if (chapter["folder"] / part).is_dir():
                    shutil.copytree(chapter["folder"] / part, folder / part, dirs_exist_ok=True)
            page = folder / "notebooks" / f"{chapter['stage']}.html"
            notebooks.export(chapter["folder"] / "notebook.ipynb", page, self.about)
        shutil.copytree(self.layout.data / "inputs", folder / "inputs", dirs_exist_ok=True)
        source = provenance.gather(self.layout, self.chapters, self.about["simulated"])
        traced = {"origins": provenance.origins(self.layout), "about": self.about}
        pages.write(folder / "provenance.html", "provenance.html", source=source, **traced)
        if traced["origins"]:
            pages.write(folder / "inputs" / "origins.html", "origins.html", **traced)
        excluded = as_text(self.exclusions()).assign(data=self.metrics()["data"])
        texts = {
            "provenance.json": json.dumps(source, indent=1),
            "metrics.json": json.dumps(self.metrics(), indent=2),
            "attention.txt": self.attention(),
            "methods.md": "\n\n".join(["# Methods", *self.methods()]),
            "exclusions.csv": excluded.to_csv(index=False, lineterminator="\n").rstrip(),
        }
        for name, text in texts.items():
            (folder / name).write_text(text + "\n", encoding="utf-8")
        remarks = self.entries("excluded") + self.entries("warning")
        people = participants.write(
            folder / "participants",
            self.people.assign(role=pd.Series(self.facts.get("roles"), dtype=object)),
            self.chapters,
            remarks,
            self.about,
        )
        planned = outline.pages(self, people, source["commit"])
        site.write_single(folder, planned, people, self.about)
        pdf.write(folder / site.PRINTED, site.bound(planned), self.about)
        site.write_pages(folder, planned, self.about)

    def markdown(self) -> str:
        return pages.render(
            "study.md", report=self, about=self.about, claims=order.CLAIMS, picture=_PICTURE
        )

    def publish(self, folder: Path) -> None:
        """The headline results as a Markdown page, with a picture small enough for git."""
        (folder / "README.md").write_text(self.markdown(), encoding="utf-8", newline="\n")
        for path in self.layout.data.glob(f"chapters/*/figures/{_PICTURE}"):
            with Image.open(path) as image:
                small = image.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
                small.save(folder / path.name, optimize=True)
