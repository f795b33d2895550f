"""The columns of a batch's table and of a comparison's: how they sort, and how they export."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from planning.exports.run_sheets import MONEY, ODDS
from planning.exports.spreadsheets import Cell, Sheet, Shown
from planning.presentation.country import Row
from planning.presentation.country_comparison import Pair


@dataclass(frozen=True)
class Column:
    """`value` takes a row. None sorts last, in both directions."""

    key: str
    label: str
    value: Callable[[Any], Any]
    number_format: str = ""

    def cell(self, row: Any) -> Cell:
        value = self.value(row)
        if not self.number_format:
            return str(value)
        return Shown(None if value == math.inf else value, self.number_format)


@dataclass(frozen=True)
class Heading:
    label: str
    link: str
    sorted: str
    is_number: bool


def _at(path: str) -> Callable[[Any], Any]:
    """Follows attributes, and stops at one that is empty."""
    names = path.split(".")

    def value(row: Any) -> Any:
        for name in names:
            row = None if row is None else getattr(row, name)
        return row

    return value


def country_columns() -> list[Column]:
    return [
        Column("ring", _("Dike ring"), _at("ring.sort_key")),
        Column("old", _("Old standard"), _at("law.old.longest"), ODDS),
        Column("signal", _("New: signal value"), _at("law.signal.longest"), ODDS),
        Column("limit", _("New: lower limit"), _at("law.limit.longest"), ODDS),
        Column("optimal", _("Optimal standard"), _at("optimal_period"), ODDS),
        Column("law", _("Optimum against signal value"), _at("times_the_law"), "0.00"),
        Column("works", _("First works"), _at("first_works_or_never"), "0"),
        Column("first-cost", _("Their cost (€ million)"), _at("plan.first_works_cost"), MONEY),
        Column("cost", _("Total cost, discounted (€ million)"), _at("plan.objective"), MONEY),
        Column("outcome", _("Plan"), _at("outcome")),
    ]


def comparison_columns() -> list[Column]:
    return [
        Column("ring", _("Dike ring"), _at("a.ring.sort_key")),
        Column("optimal-a", _("Optimal standard, A"), _at("a.optimal_period"), ODDS),
        Column("optimal-b", _("Optimal standard, B"), _at("b.optimal_period"), ODDS),
        Column("works-a", _("First works, A"), _at("a.first_works_or_never"), "0"),
        Column("works-b", _("First works, B"), _at("b.first_works_or_never"), "0"),
        Column("later", _("B − A (years)"), _at("years_later"), "0"),
        Column("cost-a", _("Total cost, A (€ million)"), _at("a.plan.objective"), MONEY),
        Column("cost-b", _("Total cost, B (€ million)"), _at("b.plan.objective"), MONEY),
        Column("extra", _("B − A (€ million)"), _at("extra_cost"), MONEY),
    ]


def arranged(
    rows: Sequence[Any], columns: Sequence[Column], sort: str
) -> tuple[list[Any], list[Heading]]:
    """By the column that `sort` names, descending after a minus sign, or else by the first."""
    descending = sort.startswith("-")
    chosen = next((one for one in columns if one.key == sort.removeprefix("-")), columns[0])
    known = [row for row in rows if chosen.value(row) is not None]
    ordered = sorted(known, key=chosen.value, reverse=descending)
    direction = "descending" if descending else "ascending"
    headings = [
        Heading(
            column.label,
            link=f"-{column.key}" if column is chosen and not descending else column.key,
            sorted=direction if column is chosen else "",
            is_number=bool(column.number_format),
        )
        for column in columns
    ]
    return [*ordered, *(row for row in rows if chosen.value(row) is None)], headings


def country_sheet(rows: Iterable[Row]) -> Sheet:
    """A range takes two columns here, so that each cell holds a number."""
    _ring, old, signal, limit, *plan, outcome = country_columns()
    law = [
        Column("", text % {"standard": column.label}, _at(f"law.{column.key}.{end}"), ODDS)
        for column in (signal, limit)
        for end, text in (
            ("shortest", _("%(standard)s, loosest")),
            ("longest", _("%(standard)s, strictest")),
        )
    ]
    investment = Column("", _("Investment and upkeep (€ million)"), _at("plan.investment"), MONEY)
    run, remark = Column("", _("Run"), _at("run.pk"), "0"), Column("", _("Remark"), _at("remark"))
    return _sheet(rows, "ring", [old, *law, *plan, investment, outcome, run, remark])


def comparison_sheet(pairs: Iterable[Pair]) -> Sheet:
    return _sheet(pairs, "a.ring", comparison_columns()[1:])


def _sheet(rows: Iterable[Any], ring: str, figures: Sequence[Column]) -> Sheet:
    columns = [
        Column("", _("Code"), _at(f"{ring}.code")),
        Column("", _("Dike ring"), _at(f"{ring}.name")),
        *figures,
    ]
    period = _("%(standard)s (return period in years)")
    return Sheet(
        [period % {"standard": c.label} if c.number_format == ODDS else c.label for c in columns],
        [[column.cell(row) for column in columns] for row in rows],
    )
