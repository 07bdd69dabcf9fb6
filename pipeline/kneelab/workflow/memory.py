"""What a stage worked out for each trial, kept so that only changed trials are worked out again.

A note of a trial's work lists the tables that it read and wrote, each with its hash, what it
reported, and its result. All of it is JSON and Parquet.
"""

import hashlib
import json
import os
import shutil
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any


def digest(content: bytes | Path) -> str:
    """Empty for a file that does not exist."""
    if isinstance(content, Path):
        return digest(content.read_bytes()) if content.is_file() else ""
    return hashlib.sha256(content).hexdigest()[:32]


@dataclass
class Note:
    read: dict[str, str] = field(default_factory=dict)  # by path below the study's data
    wrote: dict[str, str] = field(default_factory=dict)
    entries: list[dict[str, Any]] = field(default_factory=list)
    result: str = "null"


TAKING: ContextVar[Note | None] = ContextVar("note", default=None)


def _link(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


class Memory:
    def __init__(self, data: Path, name: str) -> None:
        self._data, self._folder = data, data / "cache" / name
        self._notes: dict[str, Any] = {}
        with suppress(OSError, ValueError):
            self._notes = json.loads((self._folder / "notes.json").read_bytes())

    def recall(self, key: str) -> Note | None:
        """If all that the work read is unchanged, its tables are put back in place."""
        if key not in self._notes:
            return None
        note = Note(**self._notes[key])
        files = [
            *((self._data / path, was) for path, was in note.read.items()),
            *((self._folder / was, was) for was in note.wrote.values()),
        ]
        if any(digest(path) != was for path, was in files):
            return None
        for path, was in note.wrote.items():
            _link(self._folder / was, self._data / path)
        return note

    def keep(self, notes: dict[str, Note]) -> None:
        """Everything else is forgotten."""
        self._folder.mkdir(parents=True, exist_ok=True)
        wanted = {was: path for note in notes.values() for path, was in note.wrote.items()}
        for was, path in wanted.items():
            _link(self._data / path, self._folder / was)
        for old in (old for old in self._folder.iterdir() if old.name not in wanted):
            old.unlink()
        (self._folder / "notes.json").write_text(
            json.dumps({key: asdict(note) for key, note in notes.items()}), encoding="utf-8"
        )
