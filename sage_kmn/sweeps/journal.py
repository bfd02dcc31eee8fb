"""The file of a sweep: one JSON line a case, from which the sweep resumes."""

from __future__ import annotations

import codecs
import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from sage_kmn.sweeps.supervisor import Record

FORMAT = 1
_LINE_START = b'{"format": '


def line_of(record: Record) -> str:
    return json.dumps({"format": FORMAT, **record})


def key_of(record: Record) -> tuple[str, str]:
    return str(record["type"]), str(record["level"])


def _parse(line: bytes, place: str) -> Record:
    try:
        record: Record = json.loads(line.decode())
        version = record["format"]
        if version == FORMAT and not {"type", "level", "status"} <= record.keys():
            raise KeyError
    except (ValueError, KeyError, TypeError):
        raise ValueError(
            f"{place} is not a result of a sweep in UTF-8; mend or delete the line, or choose "
            "another file"
        ) from None
    if version != FORMAT:
        raise ValueError(
            f"{place} has format {version!r}, and this release reads format {FORMAT}; upgrade "
            "sage_kmn, or choose another file"
        )
    return record


def _is_cut_off(line: bytes) -> bool:
    """Whether a line is the start of one of ours. Any other text is not ours to remove."""
    if not line or not _LINE_START.startswith(line[: len(_LINE_START)]):
        return False
    try:
        json.loads(line)
    except ValueError:
        return True
    return False


class Journal:
    """An open file of results. Where a case stands twice, its last line counts."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.seek(0)
        content = file.read()
        lines = content.removeprefix(codecs.BOM_UTF8).split(b"\n")
        cut = lines.pop() if _is_cut_off(lines[-1]) else b""
        records = (
            _parse(line, f"line {number} of {file.name}")
            for number, line in enumerate(lines, 1)
            if line.strip()
        )
        self._records = {key_of(record): record for record in records}
        # The file is changed only once all of it has been understood.
        if cut:
            file.truncate(len(content) - len(cut))
        elif lines[-1]:
            file.write(b"\n")

    def reusable(self, cases: list[Record], retry: bool) -> dict[tuple[str, str], Record]:
        """Return the records of those ``cases`` that need not run again."""
        records = {key: self._records[key] for key in map(key_of, cases) if key in self._records}
        return {k: r for k, r in records.items() if not retry or r["status"] in ("ok", "mismatch")}

    def add(self, record: Record) -> None:
        self._file.write(line_of(record).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())


@contextmanager
def open_journal(path: str) -> Iterator[Journal]:
    if os.path.exists(path) and not os.path.isfile(path):
        raise ValueError(f"{path} is not a regular file; without one, results are printed")
    with open(path, "a+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(f"another sweep is writing {path}; choose another file") from None
        yield Journal(file)
