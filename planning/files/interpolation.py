"""A reliability index in other years than those that a file gives it for."""

from bisect import bisect_left
from collections.abc import Sequence


def indices_in(wanted: Sequence[int], years: Sequence[int], values: Sequence[float]) -> list[float]:
    """Linear between the years and beyond them, as in a document. `wanted` includes `years`.

    Both ascend. A single value holds for all years.
    """
    if len(years) in (1, len(wanted)):
        return list(values) * (len(wanted) // len(years))
    found = []
    for year in wanted:
        after = min(max(bisect_left(years, year), 1), len(years) - 1)
        share = (year - years[after - 1]) / (years[after] - years[after - 1])
        found.append((1 - share) * values[after - 1] + share * values[after])
    return found
