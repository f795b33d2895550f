"""What a title, a footnote or a remark says about units and settings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from planning.files.columns.doubts import Doubt, doubts_in
from planning.files.columns.headings import columns_named
from planning.files.columns.numerals import plain
from planning.files.columns.units import Unit, read_unit

# What a ring is planned under. Running text may give these, as in "at a discount rate of 3%".
ASSUMPTIONS = ("discount_rate", "start_year", "first_works_year", "horizon_years", "growth")
SCALE = re.compile(
    r"k€|€k|keur|\bmld|\bmrd|miljard|billion|\bbn\b|duizend|thousand|[x×*] ?€? ?1[.,]?000"
    r"|\btonnen\b|promille|per mille|‰|[x×*] ?10\^|[x×*] ?1e",
    re.IGNORECASE,
)
_COSTS: tuple[str, ...] = ("fixed_cost", "cost_per_cm", "cost_per_cm2", "upkeep_per_cm", "cost")
_COSTS += ("cost_with_heightening",)
_HEIGHTS: tuple[str, ...] = (
    "heights_cm",
    "grid_heights_cm",
    "height_cm",
    "from_cm",
    "to_cm",
    "zero_from_cm",
)
_HEIGHTS += ("equivalent_cm", "decimation_height_cm")
_PROBABILITIES = ("probability", "max_probability")
_DOUBTED = {
    Doubt.PERCENT: (*_PROBABILITIES, "growth"),
    Doubt.LENGTH: (*_HEIGHTS, "alpha", "rise_cm_per_year", "cost_per_cm", "lambda"),
}
_KINDS = {
    r"(investerings?|aanleg)?kosten|costs?|investering(en)?|investments?": _COSTS,
    r"schade(s|n|bedrag(en)?)|damages": ("damage",),
    r"\w*kansen|\w*frequenties|probabilities|frequencies": _PROBABILITIES,
    r"hoogte[sn]|heights": _HEIGHTS,
}
_EVERYTHING = re.compile(
    r"(geld)?bedragen|amounts|geld|money|monetary|prijzen|prices|values|waarden|figures|cijfers"
    r"|getallen|units?|eenhe(id|den)|valuta|currency"
)
_ALL = ("all", "alle", "alles")
_FILLER = re.compile(
    r"in|is|are|was|zijn|staan|of|van|de|het|the|an?|en|and|per|op|at|bedraagt|[=:()\[\]]"
    r"|n\.?b|note|noot|let|expressed|given|uitgedrukt"
)
_OPENS = ("in", "(", "[")
_LEADS = (*_OPENS, "als", "as", "per", "=", ":")
_WORD = re.compile(r"\d+(?:[.,]\d+)*(?:e[+-]?\d+|\^-?\d+)?(?:/\w+)?|[\w€£$/'^.-]*[\w€£$]|[^\s#*]")
_AMOUNT = re.compile(r"[€£$]?-?\d[\d.,e+-]*(/\d+)?")
_LONGEST_NAME = 4
_LONGEST_UNIT = 6
_LONGEST_TEXT = 2000


@dataclass(frozen=True)
class StatedUnit:
    unit: Unit | None
    """None for a scale that is not understood, or not known to be about the table."""
    columns: tuple[str, ...] = ()
    """Empty where it is about all that it fits."""
    by_name: bool = False
    """The columns are named themselves, and not by their kind."""
    general: bool = False
    """It speaks of amounts."""
    everywhere: bool = False
    """It speaks of all amounts, and so of the other tables too."""
    doubt: Doubt | None = None
    """What the words that were not understood may hold."""
    guessed: bool = False
    """The text names none of the columns, which are those that the doubt could be about."""


@dataclass(frozen=True)
class StatedValue:
    column: str
    value: str


@dataclass
class _Clause:
    columns: list[str] = field(default_factory=list)
    by_name: bool = True
    general: bool = False
    everywhere: bool = False
    foreign: bool = False
    """It has words that may name something outside the table."""


def read_prose(text: str, *, labels: bool = False) -> Iterator[StatedUnit | StatedValue]:
    """A text that `labels` columns is about those, whatever it calls them."""
    words = _WORD.findall(plain(text[:_LONGEST_TEXT]).casefold())
    understood: set[int] = set()
    yield from _statements(words, understood, labels=labels)
    yield from _doubts(words, understood)


def _doubts(words: list[str], understood: set[int]) -> Iterator[StatedUnit]:
    ends = [at for at, word in enumerate(words) if word in (";", "|", ".")]
    for start, stop in pairwise([-1, *ends, len(words)]):
        span = range(start + 1, stop)
        for doubt in doubts_in(" ".join("~" if at in understood else words[at] for at in span)):
            named = tuple(name for at in span for name in _subject(words, at)[1])
            general = any(_EVERYTHING.fullmatch(words[at]) for at in span)
            if doubt is Doubt.PER_DIKE_LENGTH and not (general or set(named) & set(_COSTS)):
                continue
            if doubt is Doubt.LENGTH and set(named) <= set(_HEIGHTS):
                named = ()  # A price per metre of height is not about the heights.
            columns = named or _DOUBTED.get(doubt, ())
            yield StatedUnit(None, columns, general=general, doubt=doubt, guessed=not named)


def _statements(
    words: list[str], understood: set[int], *, labels: bool
) -> Iterator[StatedUnit | StatedValue]:
    """Adds the positions of the words that it accounts for to `understood`."""
    clause, at = _Clause(), 0
    while at < len(words):
        word = words[at]
        size, columns, by_name = _subject(words, at)
        if size:
            at += size
            if by_name and (value := _value(words, at, columns[0], at - size)):
                yield StatedValue(columns[0], value)
                figure = value.split()[0].rstrip("%")
                near = range(max(at - size - 2, 0), min(at + _LONGEST_UNIT + 2, len(words)))
                understood.update(each for each in near if words[each] == figure)
                clause = _Clause()
            else:
                clause.columns += columns
                clause.by_name &= by_name
            continue
        if size := _amount(words, at):
            if size > 1 and not {"%", "procent", "percent", "pct"} & set(words[at : at + size]):
                understood.update(() if words[at - 1] in ("x", "per") else range(at, at + size))
            at += size
            continue
        size, unit = _unit(words, at)
        led = at == 0 or words[at - 1] in _LEADS or word == "per"
        odd = not unit and SCALE.match(" ".join(words[at : at + 3]))
        if odd or (unit and (unit.money is not None or led)):
            about = clause.columns or clause.general or labels or not clause.foreign
            # What is named only afterwards may be all that the unit is for.
            later = range(at + size, min(at + size + 3, len(words)))
            if not clause.columns and not {",", ";", "."} & set(words[later.start : later.stop]):
                about = about and not any(_subject(words, each)[0] for each in later)
            reported = odd or about or (unit and unit.money not in (None, 0, -6))
            if reported or (unit and not unit.power):
                understood.update(range(at, at + (size or 1)))
            if reported:
                named = tuple(clause.columns)
                by_name = clause.by_name and bool(named)
                yield StatedUnit(
                    unit if about else None, named, by_name, clause.general, clause.everywhere
                )
            clause, at = _Clause(), at + (size or 1)
            continue
        if _EVERYTHING.fullmatch(word):
            clause.general = True
            # In "Damage: amounts in billions" they are those of the damage.
            if at and words[at - 1] in (",", "-", *_ALL):
                clause.columns.clear()
        elif word in _ALL:
            clause.everywhere = True
        elif word in (";", "|", "."):
            clause = _Clause()
        elif word in (",", "-"):
            clause.foreign = False
        elif not _FILLER.fullmatch(word):
            clause.foreign = True
        at += 1


def _subject(words: list[str], at: int) -> tuple[int, tuple[str, ...], bool]:
    """How many words name columns here, which columns, and whether by their own name."""
    for size in range(min(_LONGEST_NAME, len(words) - at), 0, -1):
        phrase = words[at : at + size]
        if not all(word[0].isalpha() for word in phrase):
            continue
        for kind, columns in _KINDS.items() if size == 1 else ():
            if re.fullmatch(kind, phrase[0]):
                return 1, columns, False
        # A letter is a symbol only where a unit or a value follows.
        symbol = size == 1 and len(phrase[0]) == 1
        if symbol and "".join(words[at + 1 : at + 2]) not in _LEADS:
            continue
        if columns := columns_named(" ".join(phrase)):
            return size, columns, True
    return 0, (), False


def _value(words: list[str], at: int, column: str, start: int) -> str:
    """The number that belongs to the name in `words[start:at]`, with its unit."""
    end = at
    while end < len(words) and _FILLER.fullmatch(words[end]) and words[end] != "in":
        end += 1
    assigned = bool({"=", ":"} & set(words[at:end]))
    if column == "discount_rate" and not _amount(words, end):
        if start > 1 and words[start - 1] == "%":
            return f"{words[start - 2]}%"
        # As in "discount rate (real) 2.25%".
        near = words[at : at + 6]
        end = at + near.index("%") - 1 if "%" in near else end
    size = _amount(words, end)
    value = " ".join(words[end : end + size])
    if assigned:
        return value
    # Delta 2015 and Horizon 2100 are titles.
    if column in ("growth", "discount_rate", "horizon_years") and re.match(r"\d{4}", value):
        return ""
    return value if column in ASSUMPTIONS else ""


def _amount(words: list[str], at: int) -> int:
    """How many words make a number here, with its unit."""
    coin = at < len(words) and words[at] in ("€", "eur")
    if at + coin >= len(words) or not _AMOUNT.fullmatch(words[at + coin]):
        return 0
    scale = words[at + coin] in ("1", "1000", "1.000", "1,000") and words[at - 1] in _OPENS
    if scale and _unit(words, at)[1]:
        return 0
    after = at + coin + 1
    own_unit = after < len(words) and words[after] not in ("in", "x")
    return coin + 1 + (_unit(words, after)[0] if own_unit else 0)


def _unit(words: list[str], at: int) -> tuple[int, Unit | None]:
    for size in range(min(_LONGEST_UNIT, len(words) - at), 0, -1):
        phrase = words[at : at + size]
        if phrase[0] == "in" or {",", ".", "-"} & set(phrase) or phrase[-1] == "per":
            continue
        if (unit := read_unit(" ".join(phrase))) and unit != Unit():
            return size, unit
    return 0, None
