"""The raw files of a study, each with the hash of its content."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from kneelab.study.folder import Study


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def hashes(study: Study, memory: Path | None = None) -> dict[str, str]:
    """`memory` keeps them between runs, for files whose size and times have not changed."""
    known: dict[str, list[str]] = {}
    with suppress(OSError, ValueError):
        known = json.loads(memory.read_bytes()) if memory else {}
    files = ["study.yaml", *study.recordings["file"], *study.bench["file"]]
    files += [path.relative_to(study.folder).as_posix() for path in study.sheets.values()]
    files += [
        file.removesuffix("motion.tsv") + end
        for file in files
        if file.endswith("_motion.tsv")
        for end in ("motion.json", "channels.tsv")
    ]
    found = {}
    for file in dict.fromkeys(files):
        with suppress(OSError, ValueError):
            if (path := study.folder / file).is_file():
                stat = path.stat()
                stamp = f"{stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns}"
                found[file] = (
                    known[file] if known.get(file, [""])[0] == stamp else [stamp, _hash(path)]
                )
    if memory and found != known:
        memory.parent.mkdir(parents=True, exist_ok=True)
        memory.write_text(json.dumps(found), encoding="utf-8")
    return {file: digest for file, (_, digest) in found.items()}
