"""A document's rules one by one: what each is called, and how it is dropped or eased."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from solver.document.designs import CommittedWorks
from solver.document.schema import Document
from solver.messages import Message, gettext_noop
from solver.pricing.broken_rules import name_of

Change: TypeAlias = Callable[[Document], Document]


@dataclass(frozen=True)
class Easing:
    """Ever milder values for one number of a rule."""

    values: Sequence[float]
    apply: Callable[[float, Document], Document]
    advice: str
    """A template with `rule` and `value`."""


@dataclass(frozen=True)
class Rule:
    name: Message
    drop: Change
    easings: tuple[Easing, ...] = ()
    is_interval: bool = False


def rules_of(document: Document) -> list[Rule]:
    """Dropping a rule keeps the positions that others go by, so drops can be combined."""
    rules = [_standard(document, index) for index in range(len(document.standards))]
    rules += [_budget(document, index) for index in range(len(document.budgets))]
    if (first := document.first_works_year or 0) > document.start_year:
        rules.append(_first_works(document, first))
    rules += [
        _renewal(document, index, segment.renew_by_year)
        for index, segment in enumerate(document.segments)
        if segment.renew_by_year is not None
    ]
    rules += [_commitment(works) for works in document.committed_works]
    return [*rules, _intervals(document)]


def _setter(collection: str, index: int, field: str) -> Callable[[Any, Document], Document]:
    def change(value: Any, document: Document) -> Document:
        items = list(getattr(document, collection))
        items[index] = items[index].model_copy(update={field: value})
        return document.model_copy(update={collection: tuple(items)})

    return change


def _round_numbers(low: float, high: float) -> list[float]:
    """Those with three significant digits between two values, ascending."""
    decades = range(math.floor(math.log10(low)) - 2, math.ceil(math.log10(high)))
    numbers = (float(f"{digits}e{decade}") for decade in decades for digits in range(100, 1000))
    return [number for number in numbers if low < number < high]


def _standard(document: Document, index: int) -> Rule:
    standard = document.standards[index]
    period = 1 / standard.max_probability
    set_year = _setter("standards", index, "from_year")
    set_probability = _setter("standards", index, "max_probability")
    template = gettext_noop("the standard of 1/%(return_period)s from %(year)s")
    name = Message(template, return_period=period, year=standard.from_year)
    if standard.segments:
        template = gettext_noop("the standard of 1/%(return_period)s from %(year)s (%(segments)s)")
        names = list(standard.segments)
        name = Message(
            template,
            return_period=period,
            year=standard.from_year,
            segments=names,
        )
    return Rule(
        name,
        drop=partial(set_year, document.end_year),
        easings=(
            Easing(
                _round_numbers(1, period)[::-1],
                lambda years, document: set_probability(1 / years, document),
                gettext_noop("In place of %(rule)s, the strictest that can be met is 1/%(value)s."),
            ),
            Easing(
                range(standard.from_year + 1, document.end_year),
                set_year,
                gettext_noop("In place of %(rule)s, the same standard can be met from %(value)s."),
            ),
        ),
    )


def _budget(document: Document, index: int) -> Rule:
    budget = document.budgets[index]
    template = gettext_noop("the budget of %(amount)s million for %(from_year)s to %(to_year)s")
    return Rule(
        Message(
            template,
            amount=float(budget.amount),
            from_year=budget.from_year,
            to_year=budget.to_year,
        ),
        drop=partial(_setter("budgets", index, "to_year"), document.start_year - 1),
        easings=(
            Easing(
                _round_numbers(max(budget.amount, 0.001), 1e9),
                _setter("budgets", index, "amount"),
                gettext_noop("In place of %(rule)s, a budget of %(value)s million would do."),
            ),
        ),
    )


def _first_works(document: Document, year: int) -> Rule:
    def start_in(year: float, document: Document) -> Document:
        return document.model_copy(update={"first_works_year": year})

    earlier = [start for start in reversed(document.grid.years) if start < year]
    advice = gettext_noop("In place of %(rule)s, works from %(value)s would do.")
    return Rule(
        Message(gettext_noop("the first works year of %(year)s"), year=year),
        drop=partial(start_in, document.start_year),
        easings=(Easing(earlier, start_in, advice),),
    )


def _renewal(document: Document, index: int, year: int) -> Rule:
    set_year = _setter("segments", index, "renew_by_year")
    later = [start for start in document.grid.years if start > year]
    advice = gettext_noop("In place of %(rule)s, renewal by %(value)s would do.")
    template = gettext_noop("the renew-by year %(year)s of segment %(segment)s")
    return Rule(
        Message(template, segment=document.segments[index].name, year=year),
        drop=partial(set_year, None),
        easings=(Easing(later, set_year, advice),),
    )


def _commitment(works: CommittedWorks) -> Rule:
    def drop(document: Document) -> Document:
        others = tuple(each for each in document.committed_works if each != works)
        return document.model_copy(update={"committed_works": others})

    return Rule(name_of(works), drop)


def _intervals(document: Document) -> Rule:
    def at_most(years: float, document: Document) -> Document:
        segments = tuple(
            segment.model_copy(
                update={"min_interval_years": min(segment.min_interval_years, years)}
            )
            for segment in document.segments
        )
        return document.model_copy(update={"segments": segments})

    longest = max(segment.min_interval_years for segment in document.segments)
    advice = gettext_noop("In place of %(rule)s, intervals of at most %(value)s years would do.")
    return Rule(
        Message(gettext_noop("the minimum interval between works")),
        drop=partial(at_most, 0),
        easings=(Easing(range(longest - 1, 0, -1), at_most, advice),),
        is_interval=True,
    )
