"""What each sensor of a visit adds to its summary, its tables and its page."""

import base64
import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from kneelab.figures.style import SIMULATED, stamp
from kneelab.labels import readable
from kneelab.report.pages import render

Tables = Mapping[str, dict[str, Any] | list[dict[str, Any]]]  # by title: one row, or several


@dataclass
class Findings:
    summary: dict[str, Any]
    warnings: list[str] = field(default_factory=list)
    # By file name. A long table comes in parts.
    tables: dict[str, pd.DataFrame | Iterable[pd.DataFrame]] = field(default_factory=dict)
    _sections: list[dict[str, Any]] = field(default_factory=list)

    def show(self, title: str, lead: str, figure: Figure, rows: Tables) -> None:
        """A section of the page, with each of the tables that holds anything."""
        if self.summary.get("simulated"):
            stamp(figure, SIMULATED)
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=120)
        texts = {
            name: readable(pd.DataFrame(row if isinstance(row, list) else [row]))
            for name, row in rows.items()
            if row
        }
        tables = [(name, list(text), text.to_numpy().tolist()) for name, text in texts.items()]
        picture = base64.b64encode(png.getvalue()).decode()
        self._sections.append({"title": title, "lead": lead, "picture": picture, "tables": tables})

    def page(self, files: list[str | Path]) -> str:
        names = [Path(file).name for file in files]
        return render("visit.html", found=self, sections=self._sections, files=names)
