"""Numbers as people write them: 1.234,5 or 1,234.5, 5E-4, 1/2.000 or 1 op 2000."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from planning.files.fault_log import quoted
from planning.parameters.numbers import split_odds

LONGEST = 100
_PLAIN = str.maketrans({"−": "-", "–": "-", "‐": "-", "’": "'", "⁄": "/", "∕": "/", "×": "x"})
_RAISED = re.compile("(?<=10)(?=[⁻⁺⁰¹²³⁴-⁹])")
_NUMBER = re.compile(
    r"(?:[€£$]|eur\b)? ?(?P<sign>[+-]?) ?(?:[€£$] ?)?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?)(?:[.,]-?)?"
    r"(?:(?:e| ?[x*·] ?10\^)(?P<exponent>[+-]?[0-9]{1,3}))? ?(?P<unit>[^0-9.,].*)?",
    re.IGNORECASE,
)
_SHAPES = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


def plain(text: str) -> str:
    """With ordinary spaces, digits and minus signs."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFKC", _RAISED.sub("^", text)).translate(_PLAIN).strip()


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these numbers prove to be in use. 1.234 proves nothing."""
    marks = set()
    for text in texts:
        if len(text) <= LONGEST and (match := _NUMBER.fullmatch(plain(text))):
            readings = _readings(match)
            if len(readings) == 1:
                marks |= set(readings)
    return marks


def split_one_in(text: str) -> str | None:
    """The N of 1 in N. Other odds are refused in a file, where 3/2000 may be a date."""
    top, period = split_odds(plain(text)) or ("", "")
    return period if top == "1" and period[0].isdigit() else None


def read_number(text: str, mark: str = "", *, count: bool = False) -> tuple[Decimal, str]:
    """The number and the unit after it. Raises ValueError with the cause.

    `mark` is the decimal mark, where it is known. A `count`, such as a return period, is
    usually whole: there 2.000 is two thousand whatever the mark.
    """
    match = _NUMBER.fullmatch(plain(text)) if len(text) <= LONGEST else None
    readings = _readings(match) if match else {}
    if not match or not readings:
        raise ValueError(_("%(value)s is not a number.") % {"value": quoted(text)})
    low, high = min(readings.values(), key=abs), max(readings.values(), key=abs)
    if low == high or (count and (high % 10 == 0 or low < 10)):
        number = high
    elif mark:
        number = readings[mark]
    else:
        raise ValueError(
            _(
                "%(value)s may have a decimal mark or a thousands mark, and the other numbers do "
                "not tell which. Write %(whole)s, or %(decimal)s."
            )
            % {"value": quoted(text), "whole": high, "decimal": f"{match['digits']}0"}
        )
    return number, match["unit"] or ""


def _readings(match: re.Match[str]) -> dict[str, Decimal]:
    """The number under each decimal mark that gives one."""
    digits, exponent = match["digits"], match["exponent"]
    readings = {}
    for mark, shape in _SHAPES.items():
        # Nobody groups thousands before an exponent: 1.250E-03 has decimals.
        if shape.fullmatch(digits) and not (exponent and digits.strip("0123456789" + mark)):
            bare = re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
            readings[mark] = Decimal(f"{match['sign']}{bare}e{exponent or 0}")
    return readings
