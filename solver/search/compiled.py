"""How the inner loops are compiled."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use and cache on disk."""
    # Numba notices a change to a function's own file, but not to the functions that it calls.
    # It names the cache after the function, so this keeps an upgrade from running old code.
    function.__qualname__ += f"_{_edition()}"
    # Infinity marks what is impossible, so only the fast-math flags that keep it are set.
    options: dict[str, Any] = {"fastmath": {"nnan", "nsz"}, "error_model": "numpy", "nogil": True}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # There is no folder that the cache may be written to.
        return cast(Function, njit(**options)(function))


@cache
def _edition() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(b"".join(s for s in sources if b"@compiled" in s)).hexdigest()[:8]
