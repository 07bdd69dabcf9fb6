"""The study's hand-filled tables, read as text so that an id such as 007 stays whole."""

import csv
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from kneelab.errors import InputError, did_you_mean, naming
from kneelab.formats.text import Text, as_numbers


@dataclass(frozen=True)
class Sheet:
    """The columns of one table. Those that a file lacks come back empty."""

    required: Collection[str]
    text: Collection[str]
    numbers: Mapping[str, tuple[float, float]]  # the plausible range of each
    choices: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # spelling: meaning
    aliases: Mapping[str, str] = field(default_factory=dict)
    lower_case: Collection[str] = ()

    def empty(self) -> pd.DataFrame:
        return self._typed(pd.DataFrame())

    def read(self, path: Path) -> pd.DataFrame:
        """Rows are indexed by their line in the file."""
        with naming(path.name):
            table = self._cells(Text.open(path, words_matter=True))
            for name in self.required:
                if (table[name] == "").any():
                    raise InputError(f"line {(table[name] == '').idxmax()} has no {name}.")
            return self._typed(table)

    def _cells(self, text: Text) -> pd.DataFrame:
        def spelled(names: list[str]) -> list[str]:
            return [self.aliases.get(name, name.replace(" ", "_")) for name in names]

        header = text.find_header(lambda names: set(self.required) <= set(spelled(names)))
        if header is None:
            raise InputError(f"no line names the columns {', '.join(self.required)}.")
        names, known = spelled(header.names), [*self.text, *self.choices, *self.numbers]
        for name in names:
            if name in known and names.count(name) > 1:
                raise InputError(f"the column '{name}' appears twice.")
            # Columns of the user's own are welcome, but a misspelt one would be lost silently.
            meant = get_close_matches(name, set(known) - set(names), n=1, cutoff=0.8)
            if name not in known and meant:
                raise InputError(f"the column '{name}' is not known. Did you mean '{meant[0]}'?")
        body = (line + "\n" for line in text.lines[header.line + 1 :])
        reader = csv.reader(body, delimiter=header.delimiter, skipinitialspace=True)
        rows = {}
        try:
            for row in reader:
                line, cells = header.line + 1 + reader.line_num, [cell.strip() for cell in row]
                if any(cells[len(names) :]):
                    raise InputError(f"line {line} has more values than there are column names.")
                if any(cells):
                    rows[line] = dict(zip(names, cells, strict=False))
        except csv.Error as error:
            raise InputError(f"a quotation mark is never closed ({error}).") from error
        return pd.DataFrame(list(rows.values()), index=list(rows), columns=known, dtype=str).fillna(
            ""
        )

    def _typed(self, table: pd.DataFrame) -> pd.DataFrame:
        table = table.reindex(columns=[*self.text, *self.choices, *self.numbers]).astype(str)
        for name in self.lower_case:
            table[name] = table[name].str.lower()
        for name, meanings in self.choices.items():
            meant = table[name].str.lower().map({"": "", **meanings})
            if meant.isna().any():
                line = meant.isna().idxmax()
                word = table[name][line]
                advice = did_you_mean(word.lower(), meanings)
                raise InputError(f"line {line}: '{word}' is not a {name}. {advice}")
            table[name] = meant.astype(str)
        for name, (low, high) in self.numbers.items():
            table[name] = as_numbers(table[name], name)
            outside = (table[name] < low) | (table[name] > high)
            if outside.any():
                line = outside.idxmax()
                raise InputError(
                    f"line {line}: {name} is {table[name][line]:g}, outside {low:g} to {high:g}."
                )
        return table
