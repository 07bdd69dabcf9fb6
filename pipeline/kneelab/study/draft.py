"""A first recordings.csv, guessed from the files in a folder: what they hold, and what they are called."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import bids
from kneelab.formats.columns import classify
from kneelab.formats.describe import describe
from kneelab.formats.names import SEGMENTS, segment_named, side_named, words
from kneelab.formats.plain import has_sensor
from kneelab.formats.streams import Hints
from kneelab.formats.text import Text
from kneelab.study import schema
from kneelab.study.columns import spelt
from kneelab.study.folder import loosely
from kneelab.study.visit_names import date_in, in_order, visit_in

_OURS = re.compile(
    r"(notebooks|reports|studies)/|(.*/)?[.~]|data/[^/]+/(code|cache|derived|chapters|scratch)/"
)
_NOT_DATA = re.compile(
    r"\.(ya?ml|lock|dvc|json|md|pdf|png|jpe?g|docx?|ipynb|py)$|_channels\.tsv$|_scans\.tsv$|^README",
    re.IGNORECASE,
)
_SENSOR_OF = {
    "audio": "audio",
    "impedance": "impedance",
    "reading": "string",
    "force_n": "force_plate",
}
_SENSOR_OF |= {"heel_height_m": "foot_reference"} | dict.fromkeys(
    ("temperature_adc", "pressure_adc", "conductance_adc"), "skin"
)
_TASKS = {
    "lying_flat": "lying ?flat",
    "timed_up_and_go": r"up and go|\btug\b",
    "daily": r"daily|free ?living",
    "walk": "walk|gait|treadmill",
    "upstairs": "upstairs|ascent",
    "downstairs": "downstairs|descent",
    "squat": "squat",
    "jump": "jump",
    "sit_to_stand": r"sit to stand|\bsts\b",
    "seated_extension": "seated|extension",
}
_CONDITIONS = {
    "slow": r"\bslow\b",
    "fast": r"\bfast\b",
    "normal": r"\bnormal\b",
    "preferred": "preferred",
    "stiff_knee": "stiff",
}
_REPEAT = r"\b(?:trial|run|rep|repeat|walk) ?0*(\d+)\b"
_T = r"\bt ?0*(\d+)\b"  # a time point, or a trial
_CODE = r"[tvw] ?\d+"
# Words that tell the files of one trial apart, and so cannot tell trials apart.
_OF_A_FILE = re.compile(
    r"acc|gyr|mag|ref|knee|angle|video|mocap|audio|sound|imu|sensor|left$|right$|[lr]$|[lr]?("
    + "|".join(SEGMENTS.values())
    + ")"
)
_FEWEST_SAMPLES = 100
COLUMNS = [*schema.TRIAL, "sensor", "file"]
_CLUES = ["rest", "holds", "t", "t_is_time", "date"]


def _below(folder: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Links to folders are followed, unless they lead back up. A broken link is a file to report."""
    with suppress(OSError):
        for path in folder.iterdir():
            if path.is_dir():
                if not path.name.startswith(".") and path.resolve() not in {
                    *above,
                    folder.resolve(),
                }:
                    yield from _below(path, above | {folder.resolve()})
            elif path.is_file() or not path.exists():
                yield path


def files_in(folder: Path) -> list[str]:
    names = (path.relative_to(folder).as_posix() for path in _below(folder))
    return sorted(name for name in names if not _OURS.match(name) and not _NOT_DATA.search(name))


def is_participant_sheet(path: Path) -> bool:
    with suppress(InputError, OSError):
        if path.stat().st_size < 2**24 and (header := schema.PARTICIPANTS.header(Text.open(path))):
            names = schema.PARTICIPANTS.meanings(header.names)
            has_design = any(spelt(meaning, names) for meaning in ("group", "affected_side"))
            has_facts = bool({"age_years", "sex", "height_m"} & set(names))
            return has_facts or (has_design and not {"file", "time", "time_s"} & set(names))
    return False


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()))


def _named(patterns: dict[str, str], text: str) -> str:
    return next((name for name, pattern in patterns.items() if re.search(pattern, text)), "")


def _is_a_visit(folder: str) -> bool:
    visit, rest = visit_in(_words(folder))
    is_named = visit and not rest.strip() and not re.fullmatch(_CODE, _words(folder))
    return bool(is_named or (date_in(folder) and re.fullmatch(r"[\d._-]{10}", folder)))


def _participant(file: str, ids: list[str]) -> str:
    """The longest id in the path, as a whole word or after a prefix such as `sub`."""
    parts = [_words(part) for part in Path(file).with_suffix("").parts]
    for part in parts:
        for name in sorted(ids, key=len, reverse=True):
            if re.search(
                rf"(^| )(sub|subject|participant|p|s)? ?0*{re.escape(loosely(_words(name)))}( |$)",
                part,
            ):
                return name
    if ids:
        return ""
    folders = [name for name in Path(file).parts[:-1] if not _is_a_visit(name)]
    # T1 and V1 may be people too, unless someone's folder lies above them.
    if folders[1:] and re.fullmatch(_CODE, _words(folders[-1])):
        folders = folders[:-1] if re.search(r"\d", folders[-2]) else folders
    return folders[-1] if folders else re.split(r"[_\s-]", Path(file).stem)[0]


def _imus(path: Path, text: str, columns: dict[str, str]) -> list[tuple[str, str]]:
    """Each segment and side in the file: from its columns, else its name, else the device's tag."""
    with suppress(InputError):
        content = (
            bids.as_text(path)[0]
            if path.name.endswith(bids.ENDING)
            else Text.open(path, renames=columns)
        )
        if header := content.find_table(has_sensor):
            owners = {column.owner for column in map(classify, header.names) if column}
            owners = owners or {words(name)[0] for name in header.names}
            if found := sorted(
                {(segment_named(o), side_named(o)) for o in owners if segment_named(o)}
            ):
                return found
            text += " " + _words(
                " ".join(line for line in content.head[: header.line] if "DeviceTag" in line)
            ) * (not segment_named(text))
    return [(segment_named(text), side_named(text))]


def _rows(
    folder: Path, file: str, ids: list[str], holds: list[str], columns: dict[str, str]
) -> Iterator[dict[str, Any]]:
    participant = _participant(file, ids)
    # The id is no clue, but its letters inside a word, as the a of shank, are.
    inside = "(?<=[a-z])(?=[a-z])"
    own = f"(?!{inside}){re.escape(_words(participant))}(?!{inside})"
    text = (
        re.sub(own, " ", _words(str(Path(file).with_suffix("")))) if participant else _words(file)
    )
    visit, text = visit_in(text)
    repeat, t = (found[1] if (found := re.search(each, text)) else "" for each in (_REPEAT, _T))
    row = {
        "participant": participant,
        "visit": visit,
        "task": _named(_TASKS, text) or "walk",
        "repeat": repeat,
    }
    row |= {"condition": _named(_CONDITIONS, text), "side": side_named(text), "file": file}
    is_a_folder = any(re.fullmatch(_T, _words(name)) for name in Path(file).parts[:-1])
    row |= {"t": t, "t_is_time": t == "0" or bool(t and (repeat or is_a_folder))}
    row["date"] = date_in(file.replace(participant, " ") if participant else file)
    row["rest"] = " ".join(word for word in text.split() if not _OF_A_FILE.match(word))
    if file.endswith(bids.ENDING) and holds:
        row |= bids.sidecar(folder / file).get(bids.OUR_KEY, {})
    if {"acc_m_s2", "gyr_rad_s", "mag_ut", "quaternion"} & set(holds):
        for sensor, side in _imus(folder / file, text, columns):
            yield row | {"sensor": sensor, "side": side or row["side"]}
    sensors = (
        _SENSOR_OF.get(
            name, "knee_reference" * bool(re.fullmatch(r"knee(_left|_right)?_deg", name))
        )
        for name in holds
    )
    yield from (row | {"sensor": sensor} for sensor in dict.fromkeys(filter(None, sensors)))


def _settle_visits(table: pd.DataFrame) -> pd.DataFrame:
    """What a T or a date means shows only across all the files. Each person's rows come in order of time."""
    has_no_visit = table["visit"] == ""
    is_time = has_no_visit & (table["t"] != "") & table["t_is_time"].any()
    table["repeat"] = table["repeat"].mask(~is_time & (table["repeat"] == ""), table["t"])
    table["visit"] = table["visit"].mask(is_time, "T" + table["t"])
    dated = table[table["date"] != ""]
    if (table["visit"] == "").all() and (dated.groupby("participant")["date"].nunique() > 1).any():
        table["visit"] = table["date"]
    people, visits = list(table["participant"].unique()), in_order(table["visit"])
    places = table["participant"].map(people.index) * len(visits) + table["visit"].map(visits.index)
    return table.loc[places.sort_values(kind="stable").index]


def draft(
    folder: Path, files: list[str], ids: list[str], columns: dict[str, str]
) -> tuple[pd.DataFrame, list[str]]:
    """The rows, with blanks where nothing could be guessed, and why each other file was passed over."""
    rows, passed_over = [], []
    for file in files:
        try:
            about = describe(file, folder, Hints(columns, rate_hz=100.0))
        except InputError as error:
            passed_over.append(str(error))
            continue
        # A sheet of outcomes may have a column of knee flexion too, but it has no time and few rows.
        if about["rate_from"] == "the rate that was given" and about["rows"] < _FEWEST_SAMPLES:
            about["holds"] = [name for name in about["holds"] if not name.startswith("knee")]
        found = list(_rows(folder, file, ids, about["holds"], columns))
        rows += [row | {"holds": about["holds"][0]} for row in found]
        if not found:
            passed_over.append(
                f"{file}: {(about['problem'] or 'It holds nothing that a study uses.').removeprefix(f'{file}: ')}"
            )
    table = pd.DataFrame(
        rows,
        columns=list(dict.fromkeys([*COLUMNS, *_CLUES, *(name for row in rows for name in row)])),
    )
    table = _settle_visits(table) if len(table) else table
    # Files that would clash in one trial belong to repeats of it, which the rest of their names tells apart.
    alike = table.filter([*schema.TRIAL, "placement", "sensor", "holds"])
    clash = alike.duplicated(keep=False) & (table["sensor"] != "")
    for _, same in table.groupby(schema.TRIAL):
        if clash[same.index].any():
            order = (
                same.sort_values("rest", kind="stable").groupby(["sensor", "holds"]).cumcount() + 1
            )
            table.loc[order.index, "repeat"] = (same["repeat"] + "-").str.lstrip(
                "-"
            ) + order.astype(str)
    # A reference that names no side belongs to the only leg that there is.
    for _, same in table.groupby(schema.TRIAL[:-1]):
        if len(sides := set(same["side"]) - {""}) == 1:
            table.loc[same.index, "side"] = sides.pop()
    return table.drop(columns=_CLUES), passed_over
