"""Numbers as planners read them, in the active language. A missing value is a dash.

Years need no formatter: Django groups digits only where these functions ask it to.
"""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from functools import wraps
from typing import Concatenate, ParamSpec

from django.utils.formats import number_format
from django.utils.translation import gettext as _

import solver

MISSING = "–"
SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
QUANTITY = re.compile(r"€\s?[\d.,]*\d(?: [^\W\d]+)?|\d cm\b")
Options = ParamSpec("Options")


def _or_dash(
    formatter: Callable[Concatenate[float, Options], str],
) -> Callable[Concatenate[float | None, Options], str]:
    @wraps(formatter)
    def guarded(value: float | None, /, *args: Options.args, **options: Options.kwargs) -> str:
        # A template passes "" for what it cannot find.
        if not isinstance(value, int | float) or math.isnan(value):
            return MISSING
        return formatter(value, *args, **options)

    return guarded


@_or_dash
def number(value: float, decimals: int = 0) -> str:
    """With a fixed number of decimals: 12,345.60."""
    if math.isinf(value) or abs(value) >= 1e15:
        return significant(value, 3)
    rounded = Decimal(f"{value:.{decimals}f}")
    text = number_format(abs(rounded), decimals, force_grouping=True)
    return f"−{text}" if rounded < 0 else text


@_or_dash
def significant(value: float, digits: int = 6) -> str:
    """With at most this many significant digits, and no trailing zeros: 0.0033, 2.5 × 10⁻⁹."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    rounded = Decimal(f"{value:.{digits - 1}e}").normalize()
    if rounded and not -7 < rounded.adjusted() < 12:
        exponent = rounded.adjusted()
        mantissa = significant(float(rounded.scaleb(-exponent)), digits)
        return f"{mantissa} × 10{str(exponent).translate(SUPERSCRIPT)}"
    return number(float(rounded), max(0, -int(rounded.as_tuple().exponent)))


@_or_dash
def amount(millions: float) -> str:
    """Money in a column whose heading has the unit: 1,234.5. What is small is not shown as 0."""
    return significant(millions, 2) if 0 < abs(millions) < 0.1 else number(millions, 1)


@_or_dash
def money(millions: float) -> str:
    """Money in a sentence: €71.3 million, €1,235 million, and below a million €1,480."""
    size = abs(millions)
    euros = float(f"{size * 1e6:.3g}")
    if 0 < euros < 1e6:
        text = _("€%(amount)s") % {"amount": number(euros)}
        return f"−{text}" if millions < 0 and round(euros) else text
    figure = number(size) if size >= 100 else significant(size, 3)
    text = _("€%(amount)s million") % {"amount": figure}
    return f"−{text}" if millions < 0 else text


@_or_dash
def probability(per_year: float) -> str:
    """As 1/4,000, to three digits. From one flood in two years on, as a plain frequency."""
    if per_year <= 0 or per_year > 0.5:
        return significant(per_year, 2)
    period = significant(1 / per_year, 3)
    return significant(per_year, 2) if "×" in period or period == "∞" else f"1/{period}"


@_or_dash
def cm(height_cm: float) -> str:
    return _("%(height)s cm") % {"height": significant(height_cm, 5)}


@_or_dash
def percent(fraction: float, digits: int = 3) -> str:
    """A fraction, to significant digits: 0.055 is 5.5%. Nearly all is never shown as all."""
    for shown in range(digits, digits + 3):
        if (figure := significant(100 * fraction, shown)) != "100" or fraction >= 1:
            return f"{figure}%"
    return _("over %(share)s") % {"share": f"{significant(100 - 10**-digits, digits + 2)}%"}


@_or_dash
def duration(seconds: float) -> str:
    if seconds < 100:
        return _("%(seconds)s s") % {"seconds": significant(seconds, 2)}
    minutes, rest = divmod(round(seconds), 60)
    return _("%(minutes)s min %(seconds)s s") % {"minutes": number(minutes), "seconds": rest}


def unbroken(sentence: str) -> str:
    """With each amount and height on one line with its unit."""
    return QUANTITY.sub(lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), str(sentence))


def message(text: str) -> str:
    """What the solver says, in the active language and its number format."""
    if isinstance(text, solver.Message):
        return text.render(_, lambda value: number(value) if value >= 1e5 else significant(value))
    return text
