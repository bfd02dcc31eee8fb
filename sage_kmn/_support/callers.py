"""Telling apart two callers that Python sends to one method with the same arguments."""

from __future__ import annotations

import dis
import sys
from functools import lru_cache
from types import CodeType


@lru_cache(maxsize=64)
def _last_named(code: CodeType, end: int, names: tuple[str, ...]) -> str | None:
    earlier = (step.argval for step in dis.get_instructions(code) if step.offset <= end)
    return [None, *(name for name in earlier if isinstance(name, str) and name in names)][-1]


def called_by(*names: str, depth: int = 1) -> str | None:
    """Return which of these names the code that called our caller has used last, if any."""
    frame = sys._getframe(depth).f_back
    return frame and _last_named(frame.f_code, frame.f_lasti, names)
