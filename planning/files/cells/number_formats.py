"""What a cell's number format says of its number: a unit, a scale, or that it is a date."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from django.utils.translation import gettext as _

from planning.files.columns.headings import Heading, fits
from planning.files.columns.units import Unit, read_unit
from planning.files.fault_log import quoted

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|General|Standaard|E[+-]|.', re.I | re.S)
_COIN = re.compile(r"[€£$]|eur|gbp|usd", re.IGNORECASE)
_ONE_IN = re.compile(r"1 ?(?:[/:]|op|in)(?: ?(?:per )?(?:jaar|years?))?", re.IGNORECASE)
_EUROS = -6
_LEAST_SHOWN = 0.001


@dataclass(frozen=True)
class _Section:
    """A format has up to four: for positive numbers, negative ones, zero and text."""

    words: str
    thousands: int
    """How often the number is divided by 1,000 before it is shown: once for each closing comma."""
    percent: bool
    conditional: bool
    date: bool
    text: bool


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    words = shape = ""
    for token in tokens:
        if token[0] in '"\\':
            words += token[1:].removesuffix('"')
        elif token.startswith("[$"):
            sign = token[2:-1].partition("-")[0]
            words += sign if read_unit(sign) else "€"  # Any currency, as kr, but k€ too.
        elif token.casefold() in ("general", "standaard", "#", "?") or token.isdigit():
            shape += "0"
        elif len(token) == 1:
            shape += token
            # A stroke between digits draws a fraction.
            words += "" if token in ".,%@" or shape.endswith("0/") else token
        elif re.fullmatch(r"\[(h+|m+|s+)\]", token, re.IGNORECASE):
            shape += "h"
    commas = re.findall(r"0\.?(,+)(?![,0])", shape)
    return _Section(
        words=" ".join(words.split()).strip("()+-–—.,'’ "),
        thousands=sum(map(len, commas)),
        percent="%" in shape,
        conditional=any(re.match(r"\[[<>=]", token) for token in tokens),
        date=bool(re.search("[dmyhs]", shape, re.I)) and "0" not in re.sub(r"s\.0+", "", shape),
        text="@" in shape,
    )


def is_date(code: str) -> bool:
    return _sections(code)[0].date


def is_one_in(code: str) -> bool:
    """Whether 2000 is shown as 1/2000."""
    return bool(_ONE_IN.fullmatch(_sections(code)[0].words))


def with_unit(text: str, code: str) -> str:
    """A format can put a unit behind text too, be that a heading or a number."""
    unit = next((each.words for each in _sections(code) if each.text), "").strip("[]")
    if not text or not unit or _COIN.fullmatch(unit) or not read_unit(unit):
        return text
    return f"{text} {unit}" if re.fullmatch(r"[\d\s.,+-]+", text) else f"{text} [{unit}]"


def stored_power(value: float, code: str, heading: Heading) -> int:
    """The power of ten from a stored number to the document's unit. Raises ValueError."""
    sections = _sections(code)
    if not sections[0].conditional:
        sections = sections[1:2] if value < 0 and sections[1:] else sections[:1]
    # Where large amounts show as millions and small ones bare, all are stored in one unit.
    telling = [each for each in sections if _has_unit(each) or each.thousands] or sections[:1]
    powers = {_power(value, section, heading) for section in telling} if value else {0}
    if len(powers) > 1 or (power := powers.pop()) is None:
        cause = _(
            "The cell's number format, %(format)s, shows a unit or a scale that does not fit this "
            "column or its heading. Give the cell a plain format, and name the unit in the heading."
        )
        raise ValueError(cause % {"format": quoted(code)})
    return power


def _has_unit(section: _Section) -> bool:
    # A currency format puts € beside any amount, so that sign alone says nothing of its scale.
    return bool(section.words) and not _COIN.fullmatch(section.words)


def _power(value: float, section: _Section, heading: Heading) -> int | None:
    """None where the format and the heading leave doubt."""
    stated, scale = heading.unit, -3 * section.thousands
    if section.percent:
        # A cell that shows 2% holds 0.02 already, whatever its heading says.
        stated = replace(stated, percent=False)
    if not _has_unit(section):
        if not scale or stated.money == _EUROS:
            return stated.power
        euros_shown_in_unit = (stated.money or 0) + scale == _EUROS
        visible = abs(value) * 10.0**scale >= _LEAST_SHOWN
        sure = heading.column.holds == "money" and euros_shown_in_unit and visible
        return stated.power + scale if sure else None
    if not (own := _unit(section.words, heading)):
        return None
    if own.money is not None and stated.money not in (None, own.money, own.money + scale):
        return None
    if own.length and stated.length and own.length_power != stated.length_power:
        return None
    return own.over(stated).power + scale


def _unit(words: str, heading: Heading) -> Unit | None:
    spellings = [words]
    if heading.column.holds == "money":
        # In € 12 k€ one sign is too many, and in 12 M one is lacking.
        spellings += [_COIN.sub("", words, count=1), re.sub(r"(?=/| per )|$", "€", words, count=1)]
    units = map(read_unit, spellings)
    return next((unit for unit in units if unit and fits(unit, heading.column)), None)
