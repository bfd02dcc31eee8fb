"""The file of a sweep: one JSON line a case, from which the sweep resumes."""

from __future__ import annotations

import codecs
import fcntl
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from sage_kmn.sweeps.records import FINISHED, cleaned, key_of, line_of
from sage_kmn.sweeps.supervisor import Record

_LINE_START = '{"format": '
_LINE_END = re.compile("\r\n|\r|\n")
# Byte-order marks stand where files were joined, and crashes and old editors leave control bytes.
_GAP = re.compile("[\\s,\ufeff\u200b\0\x1a\x1e]*")


def _encoding(content: bytes) -> str:
    """Return the file's encoding, by a name under which no byte-order mark is added or dropped."""
    name = json.detect_encoding(content).removesuffix("-sig")
    if name in ("utf-16", "utf-32"):
        name += "-le" if content.startswith(codecs.BOM_LE) else "-be"
    return name


def _is_cut_off(tail: str) -> bool:
    """Whether text is only the start of one line of ours. Any other is not ours to remove."""
    return (
        _LINE_START.startswith(tail[: len(_LINE_START)])
        and tail.count("{") > tail.count("}")
        and tail.count('"format"') <= 1
        and len(tail.splitlines()) == 1
    )


class Journal:
    """An open file of results. Where a case stands twice, its last line counts."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.seek(0)
        content = file.read()
        self._encoding = _encoding(content)
        try:
            # Not final: a crash may have cut the last character.
            text = codecs.getincrementaldecoder(self._encoding)().decode(content)
        except UnicodeDecodeError as error:
            line = 1 + len(_LINE_END.findall(content[: error.start].decode(self._encoding)))
            raise ValueError(
                f"line {line} of {file.name} is not text in {self._encoding.upper()}; save the "
                "file as UTF-8, or choose another"
            ) from None
        self._line_end = found[0] if (found := _LINE_END.search(text)) else "\n"
        self._records: dict[tuple[str, ...], Record] = {}
        kept = text[: self._read(text)]
        # The file is changed only once all of it has been understood.
        if (size := len(kept.encode(self._encoding))) < len(content):
            file.truncate(size)
        self._opening = self._line_end if kept.lstrip("\ufeff")[-1:] not in "\r\n" else ""

    def _read(self, text: str) -> int:
        """Take in the records, and return where a cut-off line starts, or else the end."""
        decoder, start, end, line = json.JSONDecoder(), 0, 0, 1
        while (gap := _GAP.match(text, end)) and gap.end() < len(text):
            line += len(_LINE_END.findall(text, start, gap.end()))
            start, place = gap.end(), f"line {line} of {self._file.name}"
            try:
                given, end = decoder.raw_decode(text, start)
            except (ValueError, RecursionError) as error:
                if _is_cut_off(text[start:]):
                    return start
                keys = re.findall(r'"(\w+)"\s*:', text[start : getattr(error, "pos", start)])
                raise ValueError(
                    f"{place} is not a result of a sweep"
                    + (f': its JSON breaks after the key "{keys[-1]}"' if keys else "")
                    + "; mend or delete the line, or choose another file"
                ) from None
            record = cleaned(given, place)
            self._records[key_of(record)] = record
        return len(text)

    def known(self, case: Record, retry: bool) -> Record | None:
        """Return the record of a case, unless it is to be run or refused anew."""
        record = self._records.get(key_of(case))
        if record is None or record["status"] in FINISHED:
            return record
        if record["status"] == "refused":  # It holds only while the same limit refuses the case.
            return record if record.get("message") == case.get("message", False) else None
        return None if retry else record

    def add(self, record: Record) -> None:
        self._file.write((self._opening + line_of(record) + self._line_end).encode(self._encoding))
        self._opening = ""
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
