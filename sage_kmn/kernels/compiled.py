"""The compiled loops, if they were built and are not turned off."""

from __future__ import annotations

import importlib
import os
from typing import Any


def _load() -> tuple[Any, str]:
    if os.environ.get("SAGE_KMN_PURE", "0") not in ("", "0"):
        return None, "pure Python, by SAGE_KMN_PURE"
    try:
        return importlib.import_module("sage_kmn.kernels._loops"), "compiled kernel"
    except ImportError:
        return None, "pure Python: the kernel is not built"


loops, description = _load()
