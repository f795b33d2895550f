"""A run as sheets: all of them make its workbook, and any one of them a CSV file."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from planning import formatting
from planning.exports.input_sheets import inputs_sheet, segments_sheet
from planning.exports.spreadsheets import Cell, Sheet, Shown
from planning.presentation import PlanReport, RunReport, caveats
from planning.presentation.causes import cause
from planning.presentation.charts.plans import legal_standard
from planning.presentation.provenance import Approval, moment, provenance

MONEY, PROBABILITY, ODDS = "#,##0.00", "0.00E+00", "#,##0"


@dataclass(frozen=True)
class Tab:
    title: str
    sheet: Sheet


def run_tabs(report: RunReport) -> dict[str, Tab]:
    """By the name in a download's address. Without a plan there are no works and no years."""
    version = report.run.version
    summary = Sheet([_("Item"), _("Value"), _("Unit")], _summary(report))
    tabs = {"summary": Tab(_("Summary"), summary)}
    if report.plan:
        tabs["works"] = Tab(_("Works"), _works(report.plan))
        tabs["years"] = Tab(_("Yearly series"), _years(report.plan))
    return tabs | {
        "segments": Tab(_("Segments"), segments_sheet(version)),
        "inputs": Tab(_("Inputs"), inputs_sheet(version)),
        "provenance": Tab(_("Provenance"), Sheet([_("Item"), _("Value")], _provenance(report))),
    }


def _summary(report: RunReport) -> Iterator[list[Cell]]:
    run, result, plan = report.run, report.result, report.plan
    ring = run.version.scenario.ring
    yield [_("Dike ring"), f"{ring.code} · {ring.name}"]
    if ring.invented:
        yield [_("Source of the data"), _("Invented data")]
    yield [_("Scenario"), str(run.version)]
    yield [_("Advice") if plan else _("Outcome"), report.headline]
    if reason := (result and result.reason) or cause(run.error):
        yield [_("Reason"), formatting.message(reason)]
    if law := report.law:
        yield [_("Legal verdict"), law.text]
        if law.past_works:
            yield [_("Warning"), law.past_works]
    if plan and result:
        name = _("Return period with this plan in %(year)s") % {"year": plan.probability_year}
        yield [name, _odds(plan.flood_probability), _("years")]
        approval = Approval(run)
        yield [_("Approval"), f"{approval.label}. {approval.sentence}"]
        yield [_("Proof"), report.proof]
        money = _("€ million, discounted to %(year)s") % {"year": plan.document.start_year}
        for part in plan.cost_parts:
            yield [part.name, Shown(part.millions, MONEY), money]
        yield [_("Total cost"), Shown(result.objective, MONEY), money]
        yield [_("Lower bound"), Shown(result.bound, MONEY), money]
        yield [_("Gap"), Shown(report.gap, "0.0000%")]
        if result.appraisal:
            nothing = plan.doing_nothing
            yield [_("Cost of doing nothing"), Shown(nothing.cost, MONEY), money]
            if nothing.caveat:
                yield [_("Note"), nothing.caveat]
            yield [_("Benefit-cost ratio"), Shown(nothing.benefit_cost_ratio, "#,##0.0")]
        yield [_("Return period of today’s dikes"), _odds(plan.probability_today), _("years")]
        name = _("Return period of the optimal standard for %(year)s")
        yield [name % {"year": plan.standard_year}, _odds(plan.optimal_standard), _("years")]
        yield [_("Note"), caveats.what_the_optimal_standard_is()]
        if report.standard_caveat:
            yield [_("Note"), report.standard_caveat]
        for item in result.rule_costs:
            name = _("Extra cost: %(rule)s") if item.proven else _("Extra cost, unproven: %(rule)s")
            rule = {"rule": formatting.message(item.rule)}
            yield [name % rule, Shown(item.extra_cost, MONEY), money]
    for warning in report.warnings:
        yield [_("Warning"), warning]


def _odds(per_year: float | None) -> Shown:
    return Shown(1 / per_year if per_year else None, ODDS)


def _works(plan: PlanReport) -> Sheet:
    headings = [
        _("Year"),
        _("Segment"),
        _("Old height (cm)"),
        _("New height (cm)"),
        _("Raised by (cm)"),
        _("Measures"),
        _("Cost, not discounted (€ million)"),
    ]
    rows: list[list[Cell]] = [
        [
            item.year,
            item.segment,
            item.from_cm,
            item.to_cm,
            round(rise_cm, 9),
            ", ".join(item.measures) or None,
            Shown(item.cost, MONEY),
        ]
        for year in plan.years_of_works
        for item, rise_cm in year.rows
    ]
    return Sheet(headings, rows)


def _years(plan: PlanReport) -> Sheet:
    series = plan.series
    names = [{"name": name} for name in series.height_cm]
    headings = [
        _("Year"),
        _("Flood probability (per year)"),
        _("Return period (years)"),
        _("Optimal standard (per year)"),
        _("Legal standard (per year)"),
        _("Weakest segment"),
        *(_("Height of %(name)s (cm)") % name for name in names),
        *(_("Flood probability of %(name)s (per year)") % name for name in names),
    ]
    rows: Iterator[list[Cell]] = (
        [
            year,
            Shown(series.ring_probability[index], PROBABILITY),
            _odds(series.ring_probability[index]),
            Shown(series.middle_probability[index], PROBABILITY),
            Shown(legal_standard(plan.document, year), PROBABILITY),
            series.weakest_segment[index],
            *(heights[index] for heights in series.height_cm.values()),
            *(Shown(values[index], PROBABILITY) for values in series.probability.values()),
        ]
        for index, year in enumerate(series.years)
    )
    return Sheet(headings, rows)


def _provenance(report: RunReport) -> Iterator[tuple[str, str]]:
    yield from provenance(report)
    yield _("Model"), report.model
    if report.plan:
        yield _("Method"), report.method
        yield _("Proof"), report.proof
    for decision in Approval(report.run).decisions:
        parts = (moment(decision.created_at), str(decision.author), decision.comment)
        yield decision.get_kind_display(), " · ".join(filter(None, parts))
