"""A batch's table, and that of two batches compared, as sheets."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from planning.exports.run_sheets import MONEY, ODDS
from planning.exports.spreadsheets import Cell, Sheet, Shown
from planning.presentation.caveats import what_the_optimal_standard_is
from planning.presentation.country import Country, Row
from planning.presentation.country_comparison import CountryComparison, Pair
from planning.presentation.country_tables import Column, at, comparison_columns, country_columns

NUMBER_FORMATS = {"period": ODDS, "money": MONEY, "factor": "0.00", "whole": "0"}


def country_sheet(rows: Iterable[Row]) -> Sheet:
    """A range takes two columns here, so that each cell holds a number."""
    _ring, old, signal, limit, flood, verdict, *plan, outcome = country_columns()
    law = [
        Column("", text % {"standard": column.label}, at(f"law.{column.key}.{end}"), "period")
        for column in (signal, limit)
        for end, text in (
            ("shortest", _("%(standard)s, loosest")),
            ("longest", _("%(standard)s, strictest")),
        )
    ]
    investment = Column("", _("Investment and upkeep (€ million)"), at("plan.investment"), "money")
    run, remark = Column("", _("Run"), at("run.pk"), "whole"), Column("", _("Remark"), at("remark"))
    # People's formulas count on the places of the columns, so later additions come last.
    columns = [old, *law, *plan, investment, outcome, run, remark, _counts(), flood]
    return _sheet(rows, "ring", [*columns, replace(verdict, value=at("verdict_text"))])


def comparison_sheet(pairs: Iterable[Pair]) -> Sheet:
    remark = Column("", _("Remark"), at("left_out"))
    _ring, flood_a, flood_b, *others = comparison_columns()
    return _sheet(pairs, "a.ring", [*others, remark, _counts(), flood_a, flood_b])


def totals_sheet(summed: Country | CountryComparison) -> Sheet:
    figures: list[list[Cell]] = [
        [label, Shown(value, "0" if isinstance(value, int) else MONEY)]
        for label, value in summed.totals.items()
    ]
    notes: list[list[Cell]] = [[_("Remark"), note.text] for note in summed.notes]
    notes.append([_("Optimal standard"), what_the_optimal_standard_is()])
    return Sheet([_("Item"), _("Value")], [[_("Finding"), summed.headline], *figures, *notes])


def _counts() -> Column:
    """1 or 0, to filter on or to multiply by."""
    return Column("", _("In the totals"), lambda row: int(row.counts), "whole")


def _sheet(rows: Iterable[Row | Pair], ring: str, figures: Sequence[Column]) -> Sheet:
    columns = [
        Column("", _("Code"), at(f"{ring}.code")),
        Column("", _("Dike ring"), at(f"{ring}.name")),
        *figures,
    ]
    period = _("%(standard)s (return period in years)")
    return Sheet(
        [period % {"standard": c.label} if c.figure == "period" else c.label for c in columns],
        [[_cell(column, row) for column in columns] for row in rows],
    )


def _cell(column: Column, row: Row | Pair) -> Cell:
    value = column.value(row)
    if column.figure is None:
        return str(value)
    return Shown(None if value == math.inf else value, NUMBER_FORMATS[column.figure])
