"""The columns of a batch's table and of a comparison's: what they hold, and how they sort."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from django.utils.translation import gettext as _

Figure = Literal["period", "money", "factor", "whole"]


@dataclass(frozen=True)
class Column:
    """`value` takes a row. None sorts last, in both directions. Text is no `figure`."""

    key: str
    label: str
    value: Callable[[Any], Any]
    figure: Figure | None = None


@dataclass(frozen=True)
class Heading:
    label: str
    link: str
    sorted: str
    is_number: bool


def at(path: str) -> Callable[[Any], Any]:
    """Follows attributes, and stops at one that is empty."""
    names = path.split(".")

    def value(row: Any) -> Any:
        for name in names:
            row = None if row is None else getattr(row, name)
        return row

    return value


def country_columns() -> list[Column]:
    return [
        Column("ring", _("Dike ring"), at("ring.sort_key")),
        Column("old", _("Old standard"), at("law.old.longest"), "period"),
        Column("signal", _("New: signal value"), at("law.signal.longest"), "period"),
        Column("limit", _("New: lower limit"), at("law.limit.longest"), "period"),
        Column("flood", _("Flood probability in 2050"), at("flood_period"), "period"),
        Column("verdict", _("Legal verdict"), at("verdict_rank")),
        Column("optimal", _("Optimal standard"), at("optimal_period"), "period"),
        Column("law", _("Optimum against signal value"), at("times_the_law"), "factor"),
        Column("works", _("First works"), at("first_works_or_never"), "whole"),
        Column("first-cost", _("Their cost (€ million)"), at("plan.first_works_cost"), "money"),
        Column("cost", _("Total cost, discounted (€ million)"), at("plan.objective"), "money"),
        Column("outcome", _("Plan"), at("outcome")),
    ]


def comparison_columns() -> list[Column]:
    return [
        Column("ring", _("Dike ring"), at("a.ring.sort_key")),
        Column("flood-a", _("Flood probability in 2050, A"), at("a.flood_period"), "period"),
        Column("flood-b", _("Flood probability in 2050, B"), at("b.flood_period"), "period"),
        Column("optimal-a", _("Optimal standard, A"), at("a.optimal_period"), "period"),
        Column("optimal-b", _("Optimal standard, B"), at("b.optimal_period"), "period"),
        Column("works-a", _("First works, A"), at("a.first_works_or_never"), "whole"),
        Column("works-b", _("First works, B"), at("b.first_works_or_never"), "whole"),
        Column("later", _("B − A (years)"), at("years_later"), "whole"),
        Column("cost-a", _("Total cost, A (€ million)"), at("a.plan.objective"), "money"),
        Column("cost-b", _("Total cost, B (€ million)"), at("b.plan.objective"), "money"),
        Column("extra", _("B − A (€ million)"), at("extra_cost"), "money"),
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
            is_number=column.figure is not None,
        )
        for column in columns
    ]
    return [*ordered, *(row for row in rows if chosen.value(row) is None)], headings
