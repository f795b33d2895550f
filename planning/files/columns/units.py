"""Units in headings and cells, as powers of ten of the document's own: million, cm and year."""

import re
from dataclasses import dataclass

from planning.files.columns.numerals import plain

_COIN = r"(?:[€£$]|euro'?s?|eur|gbp|usd)"
_MILLION = r"(?:millions?|miljoen(?:en)?|mln|mio|mn|10\^6|1e6|1000000)"
# What stands round the scale in x € 1 mln, or in millions of euros.
_TIMES = rf"(?:{_COIN}?x?|x{_COIN})(?:1(?=[a-z]))?"
_OF_COIN = rf"(?:(?:of)?{_COIN})?"
_MONEY = {
    rf"m{_COIN}|{_COIN}m|{_TIMES}{_MILLION}{_OF_COIN}": 0,
    rf"k{_COIN}|{_COIN}k|{_TIMES}(?:thousands?|duizend(?:en)?|1000|'?000s?){_OF_COIN}": -3,
    rf"{_TIMES}(?:billions?|miljard(?:en)?|mld|mrd|bn){_OF_COIN}": 3,
    _COIN: -6,
}
_LENGTH = re.compile(r"(?P<prefix>m|milli|c|centi|d|deci|)(?:m|meters?|metres?)\^?(?P<power>2?)")
_PREFIXES = {"m": -1, "milli": -1, "c": 0, "centi": 0, "d": 1, "deci": 1, "": 2}
_NEUTRAL = {"", "1", "-", "fraction", "fractie", "factor"}
_PERCENT = {"%", "pct", "percent", "percentage", "percentages", "procent", "procenten"}
_YEAR = {"year", "years", "yr", "y", "a", "annum", "jaar", "jaren", "jr", "j"}


@dataclass(frozen=True)
class Unit:
    money: int | None = None
    """Power of ten against millions, where the unit names money."""
    length: int = 0
    """The dimension: 1 for a height, -1 for something per height."""
    length_power: int = 0
    percent: bool = False
    time_power: int = 0

    @property
    def power(self) -> int:
        return (self.money or 0) + self.length_power + self.time_power - 2 * self.percent

    def over(self, other: "Unit") -> "Unit":
        """This unit, and the other where this one says nothing: k€ over per m gives k€/m."""
        sized = self if self.length else other
        return Unit(
            other.money if self.money is None else self.money,
            sized.length,
            sized.length_power,
            self.percent or other.percent,
            self.time_power or other.time_power,
        )


def read_unit(text: str) -> Unit | None:
    """None for a unit that is not known."""
    text = re.sub(r"\bper\b", "/", plain(text).casefold().replace("_", " "))
    text = re.sub(r"^in |[\s.,]", "", text)
    text = re.sub(r"^([a-z]+)\^?-1$", r"/\1", text)
    above, *below = text.split("/")
    unit = Unit()
    for part, sign in ((above, 1), *((part, -1) for part in below)):
        money = next((power for shape, power in _MONEY.items() if re.fullmatch(shape, part)), None)
        if money is not None and sign > 0:
            unit = Unit(money=money)
        elif (length := _LENGTH.fullmatch(part)) and not unit.length:
            dimension = sign * int(length["power"] or 1)
            power = dimension * _PREFIXES[length["prefix"]]
            unit = Unit(length=dimension, length_power=power).over(unit)
        elif part in _PERCENT and sign > 0:
            unit = Unit(percent=True)
        elif part in ("century", "eeuw") and sign < 0:
            unit = Unit(time_power=-2).over(unit)
        elif part not in _YEAR and not (part in _NEUTRAL and sign > 0):
            return None
    return unit
