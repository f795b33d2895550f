"""The Django project: settings, URLs, and the processes that make up the service.

For scripts and notebooks it offers `read_rings`, which needs none of those: see `library`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dikesite.library import FileError, ReadingWarning, read_rings

__all__ = ["FileError", "ReadingWarning", "read_rings"]


def __getattr__(name: str) -> object:
    # On first use, since the settings and every command import this package.
    if name in __all__:
        # Marking a message for translation asks for settings, even while a reader is imported.
        with import_module("dikesite.borrowed_settings").borrowed_settings():
            return getattr(import_module("dikesite.library"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
