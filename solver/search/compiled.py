"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use and cache on disk.

    Infinity marks what is impossible, so of the fast-math flags only those are set that keep it.
    Numba notices a change to a function's own file alone: after editing one that others call,
    delete `__pycache__`.
    """
    options: dict[str, Any] = {"fastmath": {"nnan", "nsz"}, "error_model": "numpy", "nogil": True}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # There is no folder that the cache may be written to.
        return cast(Function, njit(**options)(function))
