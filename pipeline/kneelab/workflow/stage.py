"""A notebook's link to the pipeline: its parameters, its inputs and its outputs."""

import json
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from types import SimpleNamespace
from typing import Any

import pandas as pd
from IPython.display import display
from pyarrow import BufferReader
from pyarrow.parquet import ParquetFile, ParquetWriter, read_schema

from kneelab.angle.result import KneeAngle
from kneelab.errors import InputError
from kneelab.parallel import spread
from kneelab.params import read_yaml
from kneelab.report.chapter import Chapter
from kneelab.signals.series import Leg
from kneelab.study.layout import CHOSEN, REPORT_STAGE, Layout, digest, find_root, own_study
from kneelab.study.parameters import validate
from kneelab.workflow import tally
from kneelab.workflow.memory import TAKING, Memory, Note, write

Work = Callable[[str, pd.Series], Any]
_NUMERICAL = ("numpy", "scipy", "pandas", "numba", "vqf", "PyWavelets")
# Starting workers takes about as long as this many trials do.
_FEW_TRIALS = 40


def _merged(values: Any, changes: Any) -> Any:
    if not (isinstance(values, dict) and isinstance(changes, dict)):
        return changes
    return values | {name: _merged(values.get(name), change) for name, change in changes.items()}


def _plain(value: Any) -> Any:
    return value.to_dict("list") if isinstance(value, pd.DataFrame) else value.tolist()


class Stage(Chapter):
    """Each keyword names a section of params.yaml, and gives changes to it.

    A notebook run by hand reads the pipeline's results, but writes only to a scratch folder.
    """

    def __init__(
        self,
        name: str,
        study: str,
        by_hand: bool,
        simulated: bool | None = None,
        **changes: dict[str, Any],
    ) -> None:
        chosen = os.environ.get(CHOSEN, study) if by_hand else study
        if chosen != study and study == own_study(find_root()):
            print(f"The study is {(study := chosen)}, which `kneelab lab` was opened with.")
        self.name, self.by_hand, self.layout = name, by_hand, Layout.find(study)
        self.output = self.layout.data / "scratch" if by_hand else self.layout.data
        params = validate(
            _merged(read_yaml(self.layout.root / "params.yaml"), changes), "parameters"
        )
        # Only the declared sections, because those are all that DVC watches for this stage.
        self.params = SimpleNamespace(**{section: getattr(params, section) for section in changes})
        self._values = params.model_dump(include=set(changes))
        if simulated is None:
            simulated = bool(self.load("about", "study")["simulated"].item())
        elif by_hand and not self.layout.folder.is_dir():
            raise self._not_run()
        # The chapters are the report's input, so it must not add one.
        home = self.layout.data / "scratch" if name == REPORT_STAGE else self.output
        super().__init__(home / "chapters" / name, simulated)
        self._add("params", values=self._values)

    def _not_run(self) -> InputError:
        command = f"kneelab run {self.layout.study}" if self.layout.is_built_in else "kneelab run"
        return InputError(
            f"This notebook needs results that do not exist yet, so type `{command}` "
            "in a terminal, and then run it again."
        )

    def _is_awaited(self, kind: str) -> bool:
        """Every stage that has run leaves a folder for each kind that it declares, even if empty."""
        if (self.layout.data / "derived" / kind).is_dir():
            return False
        outs = (
            out for own in self.layout.pipeline["stages"].values() for out in own.get("outs", ())
        )
        return any(str(out).endswith(f"/derived/{kind}") for out in outs)

    def _add(self, kind: str, **entry: Any) -> None:
        if note := TAKING.get():
            return note.entries.append({"kind": kind, **entry})
        super()._add(kind, **entry)

    @staticmethod
    def _file(kind: str, name: str) -> str:
        """The hash keeps apart names that differ only in case, or in what a file name cannot hold."""
        plain = re.sub(r"[^a-z0-9_]+", "-", name.lower())[:80]
        return f"derived/{kind}/{plain}{'' if plain == name else '-' + digest(name.encode())[:10]}.parquet"

    def save(self, kind: str, name: str, table: pd.DataFrame) -> None:
        content = table.to_parquet(compression=None, use_dictionary=False)
        write(self.output / self._file(kind, name), content)
        if note := TAKING.get():
            note.wrote[self._file(kind, name)] = content

    def join(self, kind: str, name: str, parts: Sequence[str]) -> None:
        """Save, as one table, several that this stage has saved. Only one is in memory at a time."""
        if not parts:
            return
        path, *paths = (self.output / self._file(kind, each) for each in (name, *parts))
        path.unlink(missing_ok=True)
        schema = read_schema(paths[0]).remove_metadata()
        with ParquetWriter(path, schema, compression="none") as writer:
            for part in paths:
                writer.write_table(ParquetFile(part).read(use_threads=False).cast(schema))

    def load(self, kind: str, name: str) -> pd.DataFrame:
        """An earlier stage's table, which is empty if that stage had nothing to work on."""
        path = self.layout.data / self._file(kind, name)
        if self._is_awaited(kind if self.by_hand else "about"):
            raise self._not_run()
        content = path.read_bytes() if path.is_file() else b""
        if note := TAKING.get():
            note.read[self._file(kind, name)] = digest(content) if content else ""
        if not content:
            return pd.DataFrame()
        table = ParquetFile(BufferReader(content)).read(use_threads=False)
        return table.to_pandas(use_threads=False)

    def leg(self, trial: str, method: str = "recommended", task: str | None = None) -> Leg:
        """A trial's signals, as that method cleaned them."""
        return Leg.from_frame(self.load("imu", f"{trial}/{method}"), task)

    def angle(self, trial: str, method: str = "recommended") -> KneeAngle:
        """A trial's knee angle, by that method."""
        return KneeAngle.from_frame(self.load("angles", f"{trial}/{method}"))

    def reported(self, name: str) -> pd.DataFrame:
        """A table that an earlier stage reported. Empty if none did."""
        paths = (path for own in self.layout.chapters for path in own.glob(f"tables/{name}.csv"))
        tables = [pd.read_csv(path, dtype={"condition": str}) for path in paths]
        return tables[0].fillna({"condition": ""}) if tables else pd.DataFrame()

    def truth(self, name: str) -> pd.DataFrame:
        """What the simulator put in, for scoring only. Empty for real people."""
        path = self.layout.truth / f"{name}.csv"
        return pd.read_csv(path, dtype={"visit": str}) if path.is_file() else pd.DataFrame()

    def _attempt(self, work: Work, memory: Memory | None, job: tuple[str, Any, str]) -> Note:
        trial, row, state = job
        token = TAKING.set(note := Note(state))
        try:
            with self.excluding(trial):
                note.result = json.dumps(
                    [work(trial, pd.Series(row, dtype=object))], default=_plain
                )
        finally:
            TAKING.reset(token)
        if memory:
            memory.keep(trial, note)
        tally.done()
        return replace(note, wrote={})

    def each(
        self,
        work: Work,
        trials: pd.DataFrame,
        raw: bool | str = False,
        serial_below: int = _FEW_TRIALS,
    ) -> dict[str, Any]:
        """`work(trial, row)` for every row, in parallel. Results come back as JSON would hold them.

        A trial with bad input is excluded. One is skipped, and its last result used, if its row,
        the parameters, the code and the tables that it loaded are unchanged, and with `raw` its
        files too. So `work` must depend on nothing else. Where a row stands for several trials,
        `raw` names the column that lists them.
        """
        rows = dict(zip(trials.index, trials.to_dict("records"), strict=True))
        states, memory, notes = dict.fromkeys(rows, ""), None, {}
        if not self.by_hand:
            files = self._raw_hashes() if raw else {}
            code = digest(self.layout.data / "code" / f"{self.name}.txt")
            common = code, self._values, list(map(version, _NUMERICAL))
            memory = Memory(self.layout.data, f"{self.name}-{work.__name__}", rows)
            for trial, row in rows.items():
                hashes = map(files.get, row[raw] if isinstance(raw, str) else [trial])
                states[trial] = digest(repr([common, row, *hashes]).encode())
                if note := memory.recall(trial, states[trial]):
                    notes[trial] = note
        jobs = [(trial, row, states[trial]) for trial, row in rows.items() if trial not in notes]
        tally.expect(len(jobs))
        done = spread(partial(self._attempt, work, memory), jobs, serial_below)
        notes |= {job[0]: note for job, note in zip(jobs, done, strict=True)}
        if memory:
            print(
                f"{work.__name__}: {len(jobs)} of {len(rows)} trials were worked out, and the rest remembered."
            )
        results = {}
        for trial in rows:
            for entry in notes[trial].entries:
                self._add(**entry)
            if finished := json.loads(notes[trial].result):
                results[trial] = finished[0]
        return results

    def slider(
        self, draw: Callable[[float], Any], name: str, values: Sequence[float], start: float
    ) -> None:
        """In JupyterLab, a slider that draws the picture again. In the report, the picture at `start`."""
        if not self.by_hand:
            return self.show(draw(start))
        from ipywidgets import Image, SelectionSlider, VBox

        control = SelectionSlider(
            options=sorted({*values, start}), value=start, description=name, continuous_update=False
        )
        # Not `interact`, whose output widget can hang a notebook that runs without a browser.
        picture = Image(value=self._png(draw(start), 100))
        control.observe(
            lambda now: picture.set_trait("value", self._png(draw(now.new), 100)), "value"
        )
        display(VBox([control, picture]))

    def _raw_hashes(self) -> dict[str, str]:
        listing = pd.read_csv(
            self.layout.data / "inputs" / "all.tsv", sep="\t", dtype=str, keep_default_na=False
        )
        return dict(listing["state"].groupby(listing["trial"]).sum())
