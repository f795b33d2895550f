"""Writing values side by side, so that two that differ never read alike."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.formats import get_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from planning import formatting

Writer = Callable[[Any, int], str]
"""Takes a value and a number of significant digits."""

FEWEST_DIGITS, MOST_DIGITS = 6, 15


def decimal(value: float, digits: int) -> str:
    return formatting.significant(value, digits)


def percentage(fraction: float, digits: int) -> str:
    return f"{formatting.significant(100 * fraction, digits)}%"


def odds(per_year: float, digits: int) -> str:
    if not 1e-11 < per_year <= 0.5:
        return formatting.significant(per_year, digits)
    return f"1/{formatting.significant(1 / per_year, digits - 2)}"


def whole(value: int, digits: int) -> str:
    return str(value)


def quoted(text: str, digits: int = 0) -> str:
    return _("“%(text)s”") % {"text": text}


def yes_or_no(value: bool, digits: int) -> str:
    return _("yes") if value else _("no")


@dataclass(frozen=True)
class Quantity:
    """What a field of the document is called, and how its values are written."""

    label: StrOrPromise
    unit: StrOrPromise = ""
    write: Writer = decimal
    unset: StrOrPromise = field(default=gettext_lazy("none"))
    """What it means to leave the field out."""
    choices: Mapping[str, StrOrPromise] = field(default_factory=dict)

    def texts(self, values: Iterable[Any]) -> dict[Any, str]:
        """Each value with the fewest digits that tell all of them apart."""
        distinct = set(values) - {None}
        if self.choices:
            return {value: str(self.choices[value]) for value in distinct}
        for digits in range(FEWEST_DIGITS, MOST_DIGITS + 1):
            texts = {value: self.write(value, digits) for value in distinct}
            if len(set(texts.values())) == len(distinct):
                return texts
        point = get_format("DECIMAL_SEPARATOR")
        return {value: repr(value).replace(".", point) for value in distinct}

    def pair(self, old: Any, new: Any) -> tuple[str, str]:
        texts = self.texts([old, new])
        before, after = (texts.get(value, str(self.unset)) for value in (old, new))
        if self.write is decimal and not self.choices and None not in (old, new):
            return _same_decimals(before, after)
        return before, after


def _same_decimals(before: str, after: str) -> tuple[str, str]:
    """0.45 → 0.70 is taken in faster than 0.45 → 0.7."""
    if "×" in before + after or "e" in before + after:
        return before, after
    point = get_format("DECIMAL_SEPARATOR")
    decimals = max(len(text.partition(point)[2]) for text in (before, after))

    def padded(text: str) -> str:
        units, _point, fraction = text.partition(point)
        return f"{units}{point}{fraction.ljust(decimals, '0')}" if decimals else text

    return padded(before), padded(after)
