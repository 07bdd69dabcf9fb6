"""Any text file or spreadsheet, as UTF-8 with plain line ends."""

import codecs
import io
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path

from python_calamine import CalamineWorkbook

from kneelab.errors import InputError

# Of a file that is read whole. Two days of a 6-axis sensor at 200 Hz take about this much.
_MOST_TEXT_BYTES = 4 * 2**30
_MOST_SHEET_BYTES = 2**29
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def first_bytes(path: Path, count: int = 16) -> bytes:
    """All of them if `count` is -1."""
    try:
        if path.is_symlink() and not path.exists():
            raise InputError("it is a link to a file that is not there. Fetch that first.")
        if path.exists() and not path.is_file():
            raise InputError("this is not a file.")
        if count < 0 and path.stat().st_size > _MOST_TEXT_BYTES:
            raise InputError(
                f"it is over {_MOST_TEXT_BYTES >> 30} GB, which is the limit. Split it."
            )
        with path.open("rb") as file:
            return file.read(count)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"cannot be opened ({getattr(error, 'strerror', error)}).") from error


def _cell(value: object) -> str:
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return " ".join(text.replace('"', "'").split())


def _is_prose(rows: Sequence[Sequence[object]]) -> bool:
    return all(len(row) < 2 and isinstance(cell, str) for row in rows for cell in row)


def _spreadsheet(data: bytes, words_matter: bool) -> bytes:
    """The first sheet that holds anything, with tabs between its cells. Numbers may follow notes."""
    try:
        if data.startswith(_ZIP):
            unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            if unpacked > _MOST_SHEET_BYTES:
                raise InputError("this spreadsheet is too large. Save it as CSV.")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = (
            book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        )
        filled = filter(None, sheets)
        rows = next(filled, [])
        if not words_matter and _is_prose(rows):
            rows = next((own for own in filled if not _is_prose(own)), rows)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each layer of the container has errors of its own.
        raise InputError(
            "this is not a text file, or a whole spreadsheet. Export it as CSV."
        ) from error
    return "".join("\t".join(map(_cell, row)) + "\n" for row in rows).encode()


def _encoding(data: bytes) -> str | None:
    """None for a legacy code page, which a file does not declare."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, zeros in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[0:200:2])):
        if zeros.count(0) > 0.8 * len(zeros):
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8-sig"


def utf8(path: Path, words_matter: bool = False) -> bytes:
    return as_utf8(first_bytes(path, -1), words_matter)


def as_utf8(data: bytes, words_matter: bool = False) -> bytes:
    """Numbers read alike in every code page, but names do not."""
    if data.startswith((_ZIP, _OLD_EXCEL)):
        data = _spreadsheet(data, words_matter)
    elif not data.isascii() or b"\0" in data[:200]:
        text = data.decode((encoding := _encoding(data)) or "cp1252", errors="replace")
        # Western words have an accent here and there. Other scripts come out as runs of them.
        if (
            words_matter
            and not encoding
            and (garbled := re.search(r"[^\x00-\x7f]{3}|\ufffd", text))
        ):
            line = text.count("\n", 0, garbled.start()) + 1
            raise InputError(f"line {line} is in an unknown encoding. Save the file as UTF-8.")
        data = text.encode()
    # A card that lost power pads the file with zeros.
    data = data.rstrip(b"\x1a\0")
    if not data or data.isspace():
        raise InputError("the file is empty.")
    if b"\0" in data:
        raise InputError("this is not a text file. Export it as CSV.")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
