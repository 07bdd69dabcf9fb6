"""What a stage hands to the report: sentences, tables, figures and exclusions, in order."""

import base64
import io
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
from IPython.display import HTML, Image, display
from matplotlib.figure import Figure

from kneelab.errors import InputError
from kneelab.figures.sketch import Sketch
from kneelab.figures.style import SIMULATED, as_written, stamp
from kneelab.labels import as_text, number, readable
from kneelab.report.latex import to_latex

_DPI = 160
# The start of a file's absolute path, which would tell a report's readers about this machine.
_FOLDERS = re.compile(r"(?:^|(?<=, ))(?:[A-Za-z]:)?/[^:,]*/")
_MOST_ROWS = 200
_GLIMPSE_ROWS = 8
Part: TypeAlias = Figure | Sketch | pd.DataFrame  # of a participant's page


class NothingToDo(Exception):
    """Ends a notebook early and successfully."""

    def _render_traceback_(self) -> list[str]:
        return []


class Chapter:
    """Each call shows its result in the notebook, and files it for the report."""

    def __init__(self, folder: Path, simulated: bool) -> None:
        self._folder, self.is_simulated = folder, simulated
        self._path("chapter.jsonl").write_bytes(b"")

    def _path(self, name: str) -> Path:
        path = self._folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def _add(self, kind: str, **entry: Any) -> None:
        with self._path("chapter.jsonl").open("a", encoding="utf-8") as file:
            file.write(json.dumps({"kind": kind, **entry}) + "\n")

    def _titled(self, title: str) -> str:
        return f"{title} (simulated)" if self.is_simulated else title

    def say(self, text: str, finding: bool = False, varies: bool = False) -> None:
        """A sentence for this chapter. A finding also opens the report."""
        if not text:
            return
        text = f"Simulated: {text}" if self.is_simulated and finding else text
        self._add("text", text=text, finding=finding, varies=varies)
        display(HTML(f"<p>{escape(text)}</p>"))

    def attend(self, sentences: Sequence[str]) -> None:
        """What the team should put right. A run ends by printing these."""
        for text in sentences:
            self._add("attention", text=text)
            display(HTML(f"<p><b>{escape(text)}</b></p>"))

    def facts(self, **values: Any) -> None:
        """For the report's templates, such as its methods section."""
        self._add("facts", values=values)

    def unavailable(self, title: str, reason: str, paper: str = "") -> None:
        self._add("unavailable", title=title, reason=reason, paper=paper)
        display(HTML(f"<p><b>{escape(title)}: not available.</b> {escape(reason)}</p>"))

    def stop(self, title: str, reason: str, paper: str = "") -> None:
        self.unavailable(title, reason, paper)
        raise NothingToDo

    def headline(
        self,
        name: str,
        title: str,
        paper: object,
        people: int | None,
        cohorts: int = 1,
        **methods: float,
    ) -> None:
        """A row of the report's first table, and a DVC metric for each method."""
        cells = {key: number(value, name) for key, value in {"paper": paper, **methods}.items()}
        values = {key: round(float(value), 3) for key, value in methods.items() if pd.notna(value)}
        self._add(
            "headline",
            name=name,
            title=title,
            people=number(people, "people"),
            cohorts=int(cohorts),
            cells=cells,
            values=values,
        )

    @contextmanager
    def excluding(self, what: str) -> Iterator[None]:
        """If the block meets bad input, `what` is named in the report and the stage goes on."""
        try:
            yield
        except InputError as error:
            self.exclude(what, str(error))

    def exclude(self, what: str, cause: str) -> None:
        self._add("excluded", what=what, text=_FOLDERS.sub("", cause))

    def warn(self, what: str, warnings: Sequence[str]) -> None:
        for text in warnings:
            self._add("warning", what=what, text=text)

    def _part(self, part: Part) -> dict[str, Any]:
        if isinstance(part, pd.DataFrame):
            text = readable(part)
            return {"head": list(text), "rows": text.to_numpy().tolist()}
        if isinstance(part, Sketch):
            kind, content = "svg+xml", part.svg(SIMULATED * self.is_simulated).encode()
        else:
            kind, content = "png", self._png(part, 100)
        return {"picture": f"data:image/{kind};base64,{base64.b64encode(content).decode()}"}

    def page(self, participant: str, title: str, *parts: Part, note: str = "") -> None:
        """A section of one participant's own page, with each picture and table in turn."""
        shown = [self._part(p) for p in parts if not (isinstance(p, pd.DataFrame) and p.empty)]
        self._add("page", participant=participant, title=title, note=note, parts=shown)

    def pages(self, sections: dict[str, list[dict[str, Any]]]) -> None:
        """Everyone's sections at once, by participant. Each is one table, as text."""
        self._path("pages.json").write_text(json.dumps(sections), encoding="utf-8")

    def _png(self, figure: Figure, dpi: int) -> bytes:
        as_written(figure)
        if self.is_simulated:
            stamp(figure, SIMULATED)
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=dpi)
        return picture.getvalue()

    def _picture(self, figure: Figure, title: str, dpi: int) -> bytes:
        png = self._png(figure, dpi)
        display(Image(png, alt=title, width=round(100 * figure.get_figwidth())))
        return png

    def show(self, result: Figure | pd.DataFrame, title: str = "") -> None:
        """A step of the working, for the notebook alone."""
        if isinstance(result, Figure):
            self._picture(result, title, 100)
        else:
            caption = f"<p><b>{escape(self._titled(title))}</b></p>"
            display(HTML(caption + readable(result).to_html(index=False, border=0)))

    def figure(
        self, name: str, figure: Figure, title: str, paper: str = "", note: str = ""
    ) -> None:
        self._path(f"figures/{name}.png").write_bytes(self._picture(figure, title, _DPI))
        figure.set_layout_engine("none")  # Laying it out again would double the time.
        figure.savefig(self._path(f"figures/{name}.pdf"), dpi=200, metadata={"CreationDate": None})
        self._add("figure", name=name, title=self._titled(title), paper=paper, note=note)

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        title: str,
        paper: str = "",
        note: str = "",
        folded: bool = False,
        varies: bool = False,
        shown: Sequence[str] = (),
    ) -> None:
        """A folded table is long: the notebook shows its start, and the report opens it on request.

        One that `varies` holds measured times, which no two runs share. `shown` names the columns
        for the page, where the CSV has too many.
        """
        if table.empty:
            return self.unavailable(title, "There are too few people for it.", paper)
        names = [name + end for name in shown for end in ("", "_sd", "_low", "_high")]
        seen = table.filter(names) if shown else table
        self.show(seen.head(_GLIMPSE_ROWS) if folded else seen, title)
        text, title = readable(seen.head(_MOST_ROWS)), self._titled(title)
        if len(table) > _MOST_ROWS:
            note = f"{note} These are the first {_MOST_ROWS} of {len(table):,} rows. The CSV has all.".strip()
        printed = (
            table.filter(["method", "cohort"])
            .astype(str)
            .apply(lambda c: c.str.startswith("paper"))
        )
        source = printed.any(axis=1).map(
            {True: "paper", False: "simulated" if self.is_simulated else "real"}
        )
        csv = self._path(f"tables/{name}.csv")
        as_text(table).assign(data=source).to_csv(
            csv, index=False, float_format="%.6g", lineterminator="\n"
        )
        latex = to_latex(text, f"{title}. {paper}".strip(), name)
        self._path(f"tables/{name}.tex").write_text(latex, encoding="utf-8")
        cells = {"head": list(text.columns), "rows": text.to_numpy().tolist()}
        self._add(
            "table",
            name=name,
            title=title,
            paper=paper,
            note=note,
            folded=folded,
            varies=varies,
            **cells,
        )
