"""The study's hand-filled tables, read as text so that an id such as 007 stays whole."""

import csv
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import zip_longest
from pathlib import Path

import pandas as pd

from kneelab.errors import InputError, did_you_mean, naming
from kneelab.formats.cells import EITHER_WAY, decimal_mark, to_numbers
from kneelab.formats.layout import Header, is_units
from kneelab.formats.names import tidy, words
from kneelab.formats.text import Text

_MOST_ROWS = 1_000_000
_CM = 0.01
_BEYOND_INCHES = 35


def key(name: str) -> str:
    """`Height (cm)` and `height_cm` are one name."""
    return "_".join("".join(c if c.isalnum() else " " for c in name).split())


def _plain(cell: str) -> str:
    """Without what cannot be seen: no-break spaces, and accents stored apart from their letters."""
    return unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip()


def _converted(numbers: pd.Series, name: str, factor: float, high: float) -> pd.Series:
    """A body's length is in whichever of m and cm is plausible, unless it might be in inches."""
    if name not in ("height_m", "leg_length_m", "knee_height_m") or factor not in (1, _CM):
        return numbers * factor
    return numbers.where(
        numbers < (high if factor == _CM else _BEYOND_INCHES * high), numbers / 100
    )


@dataclass(frozen=True)
class Sheet:
    """The columns of one table. Those that a file lacks come back empty."""

    required: Collection[str]
    text: Collection[str]
    numbers: Mapping[str, tuple[float, float]]  # the plausible range of each
    choices: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # spelling: meaning
    aliases: Mapping[str, Collection[str]] = field(default_factory=dict)  # meaning: spellings
    factors: Mapping[str, float] = field(default_factory=dict)  # of a spelling in another unit
    lower_case: Collection[str] = ()
    # Added since the first release. An older sheet's own `replacement` is no misspelt `placement`.
    newer: Collection[str] = ()

    @property
    def columns(self) -> list[str]:
        return [*self.text, *self.choices, *self.numbers]

    def empty(self) -> pd.DataFrame:
        return self._typed(pd.DataFrame(columns=self.columns, dtype=str), {}, [])

    def meanings(self, names: list[str]) -> list[str]:
        """A column under its own name outranks one under another spelling."""
        keys = list(map(key, names))
        other = {
            spelling: name
            for name, spellings in self.aliases.items()
            if name not in keys
            for spelling in spellings
        }
        return [other.get(name, name) for name in keys]

    def header(self, text: Text) -> Header | None:
        return text.find_header(
            lambda names: set(self.required) <= set(self.meanings(names)), len(self.required)
        )

    def read(self, path: Path, problems: list[str]) -> pd.DataFrame:
        """Rows are indexed by their line in the file. Every mistake joins `problems`, and the rest is read.

        The user's own columns follow ours, as text.
        """
        own: list[str] = []
        try:
            with naming(path.name):
                table, spelt = self._cells(Text.open(path, words_matter=True), own)
        except InputError as error:
            problems.append(str(error))
            return self.empty()
        for name in self.required:
            own += [
                f"line {line} has no {spelt[name]}. Fill it in, or delete the row."
                for line in table.index[table[name] == ""]
            ]
        table = self._typed(table, spelt, own)
        problems += [f"{path.name}: {problem}" for problem in own]
        return table[(table[list(self.required)] != "").all(axis=1)]

    def _with_units(self, text: Text, header: Header) -> tuple[int, list[str]]:
        """The first line of the rows, and the names with any units that stand below them."""
        spelt = [name.strip() for name in header.spelt]
        cells = [cell.strip(" -[]()") for cell in text.cells(header.first, header.delimiter)]
        units = dict(zip(self.meanings(header.names), cells, strict=False))
        if not is_units(cells) or any(units.get(name) for name in self.required):
            return header.line + 1, spelt
        return header.first + 1, [
            f"{name} ({unit})" if unit and key(f"{name} {unit}".lower()) in self.factors else name
            for name, unit in zip_longest(spelt, cells[: len(spelt)], fillvalue="")
        ]

    def _cells(self, text: Text, problems: list[str]) -> tuple[pd.DataFrame, dict[str, str]]:
        """Also each column's name as the user spelt it."""
        if text.data.count(b"\n") > _MOST_ROWS:
            raise InputError(f"it has over {_MOST_ROWS:,} rows, which is the limit.")
        header = self.header(text)
        if header is None:
            raise InputError(
                f"no line names the columns {', '.join(self.required)}. Add such a line."
            )
        first, spelt = self._with_units(text, header)
        names = self.meanings(header.names)
        for name in dict.fromkeys(names):
            if name in self.columns and names.count(name) > 1:
                raise InputError(
                    f"the column '{spelt[names.index(name)]}' appears twice. Delete or rename one."
                )
            # Columns of the user's own are welcome, but a misspelt one would be lost silently.
            meant = get_close_matches(name, set(self.columns) - {*names, *self.newer}, 1, 0.8)
            if name not in self.columns and meant:
                own = spelt[names.index(name)]
                problems.append(f"the column '{own}' is not known. Did you mean '{meant[0]}'?")
        # A name that the user gave to two columns must not lose one of them.
        names = [
            f"{name}_{count}" if name and (count := names[: n + 1].count(name)) > 1 else name
            for n, name in enumerate(names)
        ]
        body = (line + "\n" for line in text.data.decode().split("\n")[first:])
        reader, rows = csv.reader(body, delimiter=header.delimiter, skipinitialspace=True), {}
        try:
            for row in reader:
                line = first + reader.line_num
                # A file's name must stay as it is on the disk.
                cells = [
                    "" if cell == "n/a" else cell.strip() if name == "file" else _plain(cell)
                    for name, cell in zip_longest(names, row, fillvalue="")
                ]
                if any(cells[len(names) :]):
                    problems.append(
                        f"line {line} has more values than there are column names. Put quotes round a value with a comma."
                    )
                elif any(cells):
                    rows[line] = dict(zip(names, cells, strict=False))
        except csv.Error as error:
            raise InputError(f"a quotation mark is never closed ({error}).") from error
        columns = list(dict.fromkeys([*self.columns, *filter(None, names)]))
        table = pd.DataFrame(list(rows.values()), list(rows), columns, dtype=str).fillna("")
        return table, dict(zip(names, spelt, strict=True))

    def _typed(
        self, table: pd.DataFrame, spelt: Mapping[str, str], problems: list[str]
    ) -> pd.DataFrame:
        for name in self.lower_case:
            table[name] = table[name].str.normalize("NFKC").str.lower().str.rstrip(".")
        for name, meanings in self.choices.items():
            meant = table[name].map(lambda word: tidy(word).rstrip(".")).map({"": "", **meanings})
            problems += [
                f"line {line}: '{word}' is not a {spelt[name].lower()}. {did_you_mean(word.lower(), meanings)}"
                for line, word in table[name][meant.isna()].items()
            ]
            table[name] = meant.fillna("").astype(str)
        decimal = decimal_mark(pd.Series(table[list(self.numbers)].to_numpy().ravel(), dtype=str))
        for name in self.numbers:
            table[name] = self._numbers(table[name], name, spelt.get(name, name), decimal, problems)
        return table

    def _numbers(
        self, cells: pd.Series, name: str, spelt: str, decimal: str, problems: list[str]
    ) -> pd.Series:
        """In our unit. Its messages keep to the user's name and unit."""
        (low, high), factor = self.numbers[name], self.factors.get(key(tidy(spelt)), 1.0)
        reaches_thousands = high / factor >= 1000
        unit = words(tidy(spelt))[1] or key(tidy(spelt)).rpartition("_")[2]
        cells = cells.replace("89+", "89") if name == "age_years" else cells  # As BIDS caps it.
        given, wrong = to_numbers(cells, unit, decimal * reaches_thousands)
        problems += [
            f"line {line}: {spelt} is '{word}', not a number. Correct it, or leave it empty."
            for line, word in cells[wrong].items()
        ]
        if reaches_thousands and not decimal:
            problems += [
                f"line {line}: {spelt} is '{word}', whose comma may mark decimals or thousands. "
                "Write it without the comma."
                for line, word in cells[cells.str.fullmatch(EITHER_WAY)].items()
                if "," in word
            ]
        numbers = _converted(given.mask(wrong), name, factor, high)
        outside = (numbers < low) | (numbers > high)
        limits = f"{round(low / factor, 3):g} to {round(high / factor, 3):g}"
        problems += [
            f"line {line}: {spelt} is {value:g}, outside {limits}. Check its unit."
            for line, value in given[outside].items()
        ]
        return numbers.mask(outside)
