"""The walk through two documents."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import solver
from planning.diffs import vocabulary as words
from planning.diffs.change import Change
from planning.diffs.lists import Entry, Place, Table, list_changes, table_changes, value_changes
from planning.diffs.named import named_changes
from planning.diffs.reliability import committed_changes, mechanism_changes, section_changes
from planning.diffs.values import Quantity, odds, percentage
from planning.models.catalogue import differing

RATE = Quantity("", words.PER_YEAR, percentage)
ODDS = Quantity("", words.PER_YEAR, odds)
MONEY = Quantity("", words.MILLION)

RATES = Table(
    gettext_lazy("discount rates"),
    gettext_lazy("discount rate after %(after_years)s years"),
    ("after_years",),
    "rate",
    RATE,
)
INVESTMENT_RATES = replace(
    RATES,
    label=gettext_lazy("discount rates for investment"),
    row_label=gettext_lazy("discount rate for investment after %(after_years)s years"),
)
STANDARDS = Table(
    gettext_lazy("standards"),
    gettext_lazy("standard from %(from_year)s"),
    ("from_year",),
    "max_probability",
    ODDS,
)
BUDGETS = Table(
    gettext_lazy("budgets"),
    gettext_lazy("budget from %(from_year)s to %(to_year)s"),
    ("from_year", "to_year"),
    "amount",
    MONEY,
)
POINTS = Table(
    gettext_lazy("probability table"),
    gettext_lazy("flood probability in %(year)s at %(height_cm)s cm"),
    ("year", "height_cm"),
    "probability",
    ODDS,
)
STEPS = Table(
    gettext_lazy("cost table"),
    gettext_lazy("cost of raising from %(from_cm)s to %(to_cm)s cm"),
    ("from_cm", "to_cm"),
    "cost",
    MONEY,
)


def document_changes(old: Entry, new: Entry) -> list[Change]:
    """Every difference between two documents, given as JSON. Writing out a default is none.

    Their designs may be references, as in `ScenarioVersion.packed`. Shared ones are not read.
    """
    old, new = (
        solver.Document.model_validate(content).to_json() for content in differing(old, new)
    )
    grids, discounts = (old["grid"], new["grid"]), (old["discount"], new["discount"])
    return [
        *value_changes((), words.RING, old, new),
        *mechanism_changes(old, new),
        *value_changes((), words.DAMAGE, old["damage"], new["damage"]),
        *_rows((), RATES, "rates", *discounts),
        *_rows((), INVESTMENT_RATES, "investment_rates", *discounts),
        *value_changes((), words.DISCOUNT, *discounts),
        *_standards(old["standards"], new["standards"]),
        *_rows((), BUDGETS, "budgets", old, new),
        *committed_changes(old, new),
        *list_changes((), words.PERIOD_STARTS, *(grid["years"] for grid in grids)),
        *list_changes((), words.GRID_HEIGHTS, *(grid.get("heights_cm", []) for grid in grids)),
        *named_changes(
            (),
            _("segment %(name)s"),
            _("order of the segments"),
            _segment,
            old["segments"],
            new["segments"],
        ),
    ]


def _rows(place: Place, table: Table, key: str, old: Entry, new: Entry) -> Iterator[Change]:
    return table_changes(place, table, old.get(key, []), new.get(key, []))


def _standards(old: Sequence[Entry], new: Sequence[Entry]) -> Iterator[Change]:
    """Those for the same segments are compared with each other."""

    def scope(row: Entry) -> tuple[str, ...]:
        return tuple(row.get("segments", ()))

    for names in dict.fromkeys(map(scope, (*old, *new))):
        before, after = ([row for row in rows if scope(row) == names] for rows in (old, new))
        yield from table_changes((", ".join(names),) if names else (), STANDARDS, before, after)


def _segment(place: Place, old: Entry, new: Entry) -> Iterator[Change]:
    curves = old.get("probability", {}), new.get("probability", {})
    costs = old.get("cost", {}), new.get("cost", {})
    yield from value_changes(place, words.PROBABILITY, *curves)
    yield from _rows(place, POINTS, "points", *curves)
    yield from value_changes(place, words.COST, *costs)
    yield from _rows(place, STEPS, "steps", *costs)
    yield from value_changes(place, words.SEGMENT, old, new)
    yield from section_changes(place, old, new)
    yield from list_changes(
        place, words.OWN_HEIGHTS, old.get("heights_cm", []), new.get("heights_cm", [])
    )
    yield from named_changes(
        place,
        _("measure %(name)s"),
        _("order of the measures"),
        _measure,
        old.get("measures", []),
        new.get("measures", []),
    )


def _measure(place: Place, old: Entry, new: Entry) -> Iterator[Change]:
    return value_changes(place, words.MEASURE, old, new)
