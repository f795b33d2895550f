"""Numbers as people type them. What is written here reads back as exactly the same number."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.formats import get_format, number_format
from django.utils.translation import gettext as _

PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
ODDS = re.compile(r"(?:[/:]|op de|op|in|per)(?=\s*[^\sa-z])", re.IGNORECASE)
GROUPED_ANYHOW = re.compile(r"[+−-]?[1-9]\d{0,2}([.,]\d{3})+([.,]\d+)?")


def read_number(text: str) -> float:
    """Read 1,500.5 as the user's language does, and 1,5 as the decimal that it can only be."""
    decimal, group = get_format("DECIMAL_SEPARATOR"), get_format("THOUSAND_SEPARATOR")
    digits = text.strip().removeprefix("€").lstrip().replace("−", "-")
    grouped = rf"[+-]?[1-9]\d{{0,2}}([\s{re.escape(group)}]\d{{3}})+({re.escape(decimal)}\d*)?"
    if re.fullmatch(grouped, digits):
        digits = re.sub(rf"[\s{re.escape(group)}]", "", digits)
    digits = digits.replace(",", ".")
    if not PLAIN.fullmatch(digits) or not math.isfinite(number := float(digits)):
        message = _("“%(text)s” is not a number.") % {"text": text}
        if GROUPED_ANYHOW.fullmatch(text.strip()):
            message += " " + _("Leave out the marks between thousands.")
        raise ValidationError(message, code="invalid")
    return number


def read_small(text: str) -> float:
    """Read what seldom reaches a thousand. There a Dutch 1.250 is as likely to mean 1,25."""
    number = read_number(text)
    if _has_three_digits_after(get_format("THOUSAND_SEPARATOR"), text):
        raise _reads_two_ways(text, number, number / 1000)
    return number


def read_large(text: str) -> float:
    """Read what runs into thousands. There an English 23.125 is as likely to mean 23,125."""
    number = read_number(text)
    if _has_three_digits_after(get_format("DECIMAL_SEPARATOR"), text):
        raise _reads_two_ways(text, round(number * 1000), number)
    return number


def other_reading(text: str) -> float | None:
    """What the other language makes of 23.125 or 23,125. None for a number that reads one way."""
    if _has_three_digits_after(get_format("DECIMAL_SEPARATOR"), text):
        return round(read_number(text) * 1000)
    if _has_three_digits_after(get_format("THOUSAND_SEPARATOR"), text):
        return read_number(text) / 1000
    return None


def _has_three_digits_after(mark: str, text: str) -> bool:
    return bool(re.fullmatch(rf"€?\s*[+−-]?[1-9]\d{{0,2}}{re.escape(mark)}\d{{3}}", text.strip()))


def _reads_two_ways(text: str, large: float, small: float) -> ValidationError:
    message = _("“%(text)s” can be read in two ways. Write %(large)s or %(small)s.")
    readings = {"large": write_number(large), "small": write_one_way(small)}
    return ValidationError(message % {"text": text, **readings})


def write_number(number: float) -> str:
    plain = format(Decimal(repr(number)).normalize(), "f")
    return plain.replace(".", get_format("DECIMAL_SEPARATOR"))


def write_one_way(number: float) -> str:
    """With a fourth decimal where three could be taken for thousands: 23.1250."""
    text = write_number(number)
    return text + "0" * _has_three_digits_after(get_format("DECIMAL_SEPARATOR"), text)


def read_whole(text: str) -> int:
    number = read_number(_ungrouped(text))
    if not number.is_integer():
        raise ValidationError(_("“%(text)s” is not a whole number.") % {"text": text})
    return int(number)


def read_rate(text: str) -> float:
    """Read 0.055 or 5.5%."""
    if (text := text.strip()).endswith("%"):
        return float(Decimal(repr(read_small(text[:-1]))) / 100)
    return read_small(text)


def write_percentage(rate: float) -> str:
    return write_number(float(Decimal(repr(rate)) * 100)) + "%"


def split_odds(text: str) -> tuple[str, str] | None:
    """Both sides of 1/N, 1:N, 1 in N, 1 per N, 1 op N or 1 op de N, in a form or in a file."""
    top, *bottom = ODDS.split(text, maxsplit=1)
    return (top.strip(), bottom[0].strip()) if bottom and top.strip() else None


def read_probability(text: str) -> float:
    """Read 0.00025, 0.025% or odds such as 1/4,000."""
    if not (odds := split_odds(text)):
        return read_rate(text)
    if (years := read_number(_ungrouped(odds[1]))) <= 0:
        raise ValidationError(_("In “%(text)s”, divide by more than 0.") % {"text": text})
    return read_small(odds[0]) / years


def read_standard(text: str) -> float:
    """Read a probability, or a bare return period such as 4000."""
    number = read_probability(_ungrouped(text))
    return 1 / number if number > 1 and not (split_odds(text) or "%" in text) else number


def _ungrouped(count: str) -> str:
    """Both 4,000 and 4.000 years or draws are four thousand, in any language: nobody means four."""
    grouped = re.fullmatch(r"\s*[1-9]\d{0,2}([.,]\d{3})+\s*", count)
    return re.sub(r"[.,]", "", count) if grouped else count


def write_probability(probability: float) -> str:
    """As 1/4,000 where that is exact, and as a decimal otherwise."""
    if 1e-12 < probability < 1 and 1 / (years := round(1 / probability)) == probability:
        return f"1/{number_format(years, force_grouping=True)}"
    return write_number(probability)


@dataclass(frozen=True)
class Notation:
    read: Callable[[str], float]
    write: Callable[[float], str] = write_number


NUMBER = Notation(read_small)
# What often runs into thousands, such as the damage of a flood.
LARGE = Notation(read_large, write_one_way)
WHOLE = Notation(read_whole)
RATE = Notation(read_rate)
PERCENTAGE = Notation(read_rate, write_percentage)
PROBABILITY = Notation(read_probability, write_probability)
STANDARD = Notation(read_standard, write_probability)
