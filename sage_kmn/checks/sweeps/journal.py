"""The file of a sweep: one JSON line a case, from which the sweep resumes."""

from __future__ import annotations

import codecs
import fcntl
import json
import os
import re
import sys

from sage_kmn.checks.sweeps.records import FINISHED, cleaned, key_of, line_of
from sage_kmn.checks.sweeps.supervisor import Record

_LINE_START = '{"format": '
_LINE_END = re.compile("\r\n|\r|\n")
# Byte-order marks stand where files were joined, and crashes and old editors leave control bytes.
_GAP = re.compile("[\\s,\ufeff\u200b\0\x1a\x1e]*")


def _encoding(content: bytes) -> str:
    """Return the file's encoding, by a name under which no byte-order mark is added or dropped."""
    name = json.detect_encoding(content.rstrip(b"\0")).removesuffix("-sig")
    if name in ("utf-16", "utf-32"):
        name += "-le" if content.startswith(codecs.BOM_LE) else "-be"
    return name


def _is_cut_off(tail: str) -> bool:
    """Whether text is only the start of one line of ours. Any other is not ours to remove."""
    tail = re.sub(r"\0[\0\s]*\Z", "", tail)  # A crash can leave NUL bytes after the cut.
    return (
        _LINE_START.startswith(tail[: len(_LINE_START)])
        and tail.count("{") > tail.count("}")
        and tail.count('"format"') <= 1
        and len(tail.splitlines()) == 1
    )


def _state(status: os.stat_result) -> tuple[int, ...]:
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns


class Journal:
    """
    An open file of results, as a context. Where a case stands twice, its last line counts.

    Others may replace, cut or delete the file meanwhile. It is then read again, and the results
    of this run that it lacks are added again.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._reported: list[Record] = []
        self._open()

    def __enter__(self) -> Journal:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def _open(self) -> None:
        if os.path.exists(self._path) and not os.path.isfile(self._path):
            raise ValueError(
                f"{self._path} is not a regular file; without one, results are printed"
            )
        self._file = open(self._path, "a+b", buffering=0)  # noqa: SIM115
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            self._load()
        except BaseException as error:
            self._file.close()
            if isinstance(error, BlockingIOError):
                message = f"another sweep is writing {self._path}; choose another file"
                raise ValueError(message) from None
            raise

    def _load(self) -> None:
        file = self._file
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
        self._as_left = _state(os.fstat(file.fileno()))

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

    def _write(self, record: Record) -> None:
        data = (self._opening + line_of(record) + self._line_end).encode(self._encoding)
        while data:
            data = data[self._file.write(data) :]
        os.fsync(self._file.fileno())
        self._opening, self._records[key_of(record)] = "", record
        self._as_left = _state(os.fstat(self._file.fileno()))

    def report(self, record: Record, is_new: bool) -> None:
        """Have the file hold a result of this run; one that is not new was read from it."""
        self._reported.append(record)
        self._secure([record] * is_new, reread=False)

    def confirm(self) -> None:
        """Read the file once more, and see that it holds every result of this run."""
        self._secure([], reread=True)

    def _secure(self, new: list[Record], reread: bool) -> None:
        try:
            is_gone = not os.path.exists(self._path)
            if reread or is_gone or _state(os.stat(self._path)) != self._as_left:
                self._file.close()
                self._open()
                for record in self._reported:
                    held = self._records.get(key_of(record), {})
                    if record not in new and held.get("status") != record["status"]:
                        self._write(record)
            for record in new:
                self._write(record)
        except (OSError, ValueError) as error:
            print(*map(line_of, self._reported), sep="\n", file=sys.stderr)
            raise OSError(
                f"the results of this run are not all in {self._path}: "
                f"{getattr(error, 'strerror', None) or error}; they are printed above, as its lines"
            ) from None
