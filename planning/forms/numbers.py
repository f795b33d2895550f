"""Where the reading flags still find `read_rate`."""

from planning.parameters.numbers import read_rate

__all__ = ["read_rate"]
