"""Reliability indices through time, each at its own time points."""

import math
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from statistics import NormalDist

from django.utils.translation import gettext as _

from planning.files.interpolation import indices_in
from planning.files.sqlite_files import Value
from planning.files.vrtool.tables import checked, damaged, too_many

MAX_TIME = 900  # Years after time 0.
MAX_POINTS = 200
MAX_INDEX = 100
_NORMAL = NormalDist()


class Curve:
    """Compact, since a large database has a million of them."""

    __slots__ = ("indices", "times")

    def __init__(self) -> None:
        self.times, self.indices = array("H"), array("d")

    def add(self, time: Value, beta: Value, table: str, row: Value) -> None:
        index = checked(beta, -MAX_INDEX, MAX_INDEX, table, row, "beta")
        year = whole_years(time, table, row, "time")
        position = bisect_left(self.times, year)
        if position == len(self.times) or self.times[position] != year:
            self.times.insert(position, year)
            self.indices.insert(position, index)
        elif not same([self.indices[position]], [index]):
            cause = _("An earlier row gives another index for the same time.")
            raise damaged(table, row, "beta", cause)
        if len(self.times) > MAX_POINTS:
            raise too_many(table)

    def at(self, times: Sequence[int]) -> list[float]:
        """Linear between the points and beyond them. `times` includes the curve's own."""
        return indices_in(times, self.times, self.indices)


def whole_years(value: Value, table: str, row: Value, column: str) -> int:
    years = checked(value, 0, MAX_TIME, table, row, column)
    if years % 1:
        raise damaged(table, row, column, _("It is not a whole number of years."))
    return int(years)


def times_of(curves: Iterable[Curve]) -> list[int]:
    return sorted({time for curve in curves for time in curve.times})


def same(first: Sequence[float], second: Sequence[float]) -> bool:
    """VRTOOL passes unchanged indices through probabilities, which moves their last digits."""
    return first == second or all(abs(a - b) < 1e-9 for a, b in zip(first, second, strict=True))


def both_factors(today: float, first: float, second: float) -> float:
    """The index where two measures each multiply today's probability by their own factor."""
    probability = _probability(first) * (_probability(second) / _probability(today))
    return -_NORMAL.inv_cdf(min(max(probability, 1e-300), 1 - 1e-15))


def _probability(index: float) -> float:
    return max(math.erfc(index / math.sqrt(2)) / 2, 1e-300)
