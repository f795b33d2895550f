"""The known plans, where they differ, and the order of work, as sheets of a run's workbook."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from planning.exports.spreadsheets import Cell, Sheet, Shown
from planning.operations.standards.baselines import Baselines, Priced
from planning.presentation.baselines import BaselinesReport
from planning.presentation.mechanisms import mechanism_name
from planning.presentation.order_of_work import OrderReport

MONEY, PROBABILITY = "#,##0.00", "0.00E+00"


def known_plans_sheet(known: BaselinesReport) -> Sheet:
    headings = [
        _("Plan"),
        _("Investment (€ million)"),
        _("Expected damage (€ million)"),
        _("Together (€ million)"),
        _("More than this plan (€ million)"),
        _("Segments that differ"),
        _("Legal standard"),
        _("Note"),
    ]
    own = [_("This plan"), *_costs(known.baselines.own), None, None, known.standard]
    rows: list[list[Cell]] = [[*own, " ".join(known.notes)]]
    for one in known.every:
        baseline = one.baseline
        rows.append(
            [
                one.title,
                *_costs(baseline.priced),
                Shown(baseline.extra_cost, MONEY),
                len(baseline.differences) if baseline.priced else None,
                one.standard or None,
                " ".join([one.headline, *one.warnings, *one.notes]),
            ]
        )
    return Sheet(headings, rows)


def _costs(priced: Priced | None) -> list[Cell]:
    if priced is None:
        return [None] * 3
    return [Shown(cost, MONEY) for cost in (priced.pricing.investment, priced.damage, priced.total)]


def differences_sheet(known: BaselinesReport) -> Sheet:
    headings = [
        _("Plan"),
        _("Segment"),
        _("This plan"),
        _("That plan"),
        _("It spends more, not discounted (€ million)"),
    ]
    rows: list[list[Cell]] = [
        [one.title, segment, *("; ".join(w) or _("No works") for w in plans), Shown(extra, MONEY)]
        for one in known.priced
        for segment, *plans, extra in one.rows
    ]
    return Sheet(headings, rows)


def section_limits_sheet(baselines: Baselines) -> Sheet:
    """What the design by section was held to, so that a reviewer can check it."""
    headings = [_("Segment"), _("Mechanism"), _("Year"), _("Limit (per year)")]
    return Sheet([*headings, _("The design by section"), _("This plan")], _limits(baselines))


def _limits(baselines: Baselines) -> Iterator[list[Cell]]:
    if (design := baselines.section_design) is None:
        return
    missed = [
        {(one.segment, one.mechanism) for one in design.shortfalls(baselines.document, works)}
        for works in (design.works, baselines.works)
    ]
    for segment, limits in design.limits.items():
        for name, limit in limits.items():
            outcomes = (_("Missed") if (segment, name) in some else _("Met") for some in missed)
            figures: list[Cell] = [design.design_year, Shown(limit, PROBABILITY)]
            yield [segment, mechanism_name(name), *figures, *outcomes]


def order_sheet(order: OrderReport) -> Sheet:
    headings = [
        _("Step"),
        _("Year"),
        _("Works"),
        _("Cost, not discounted (€ million)"),
        _("Investment (€ million)"),
        _("Risk removed (€ million)"),
        _("Removed for each euro"),
        _("Invested so far (€ million)"),
        _("Risk left (€ million)"),
        _("Flood probability (per year)"),
    ]
    start = [Shown(amount, MONEY) for amount in (0.0, order.order.risk_without_works)]
    rows: list[list[Cell]] = [[0, None, _("Without works"), None, None, None, None, *start, None]]
    for one in order.steps:
        step = one.step
        amounts = (one.outlay, step.investment, step.risk_removed, step.ratio, step.invested)
        figures = [Shown(amount, MONEY) for amount in (*amounts, step.risk_left)]
        works = "; ".join(one.works)
        rows.append([one.rank, step.year, works, *figures, Shown(step.probability, PROBABILITY)])
    return Sheet(headings, rows)
