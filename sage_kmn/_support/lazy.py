"""NumPy, imported when it is first used: that takes longer than a small script does."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

__all__ = ["Array", "np"]


class _NumPy:
    def __getattr__(self, name: str) -> Any:
        import numpy

        if numpy.lib.NumpyVersion(numpy.__version__) < "1.23.0":
            raise ImportError(
                f"sage_kmn needs NumPy 1.23 or later, and this Sage has {numpy.__version__}; take "
                "a later Sage"
            )
        setattr(self, name, value := getattr(numpy, name))
        return value


if TYPE_CHECKING:
    import numpy as np

    Array = np.typing.NDArray[Any]
else:
    np, Array = _NumPy(), Any
