"""A run as sheets: all of them make its workbook, and any one of them a CSV file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.exports import baseline_sheets
from planning.exports.design_sheets import designs_sheet, reliability_sheet
from planning.exports.input_sheets import inputs_sheet, segments_sheet
from planning.exports.spreadsheets import Cell, Sheet, Shown
from planning.operations.documents import document_of
from planning.presentation import PlanReport, RunReport, caveats
from planning.presentation.advice import in_words
from planning.presentation.causes import cause
from planning.presentation.charts.plans import heights_of, legal_standard
from planning.presentation.mechanisms import mechanism_name
from planning.presentation.provenance import Approval, moment, provenance

MONEY, PROBABILITY, ODDS = "#,##0.00", "0.00E+00", "#,##0"


@dataclass(frozen=True)
class Tab:
    title: str
    sheet: Sheet


def run_tabs(report: RunReport) -> dict[str, Tab]:
    """By the name in a download's address. Without a plan there are no works and no years."""
    version = report.run.version
    document = report.plan.document if report.plan else document_of(version)
    summary = Sheet([_("Item"), _("Value"), _("Unit")], _summary(report))
    tabs = {"summary": Tab(_("Summary"), summary)}
    if report.plan:
        tabs["works"] = Tab(_("Works"), _works(report.plan))
        tabs["years"] = Tab(_("Yearly series"), _years(report.plan))
        if not document.heights_only:
            tabs["reliability"] = Tab(_("Before and after"), reliability_sheet(report.plan))
            tabs |= _beside_the_plan(report)
    tabs["segments"] = Tab(_("Segments"), segments_sheet(version))
    tabs["inputs"] = Tab(_("Inputs"), inputs_sheet(version))
    if any(segment.designs for segment in document.segments):
        tabs["designs"] = Tab(_("Designs"), designs_sheet(document))
    tabs["provenance"] = Tab(_("Provenance"), Sheet([_("Item"), _("Value")], _provenance(report)))
    return tabs


def _beside_the_plan(report: RunReport) -> dict[str, Tab]:
    known = report.baselines
    tabs = {"baselines": Tab(_("Known plans"), baseline_sheets.known_plans_sheet(known))}
    if known.priced:
        tabs["differences"] = Tab(_("Differences"), baseline_sheets.differences_sheet(known))
    if known.baselines.section_design:
        limits = baseline_sheets.section_limits_sheet(known.baselines)
        tabs["limits"] = Tab(_("Limits by section"), limits)
    tabs["order"] = Tab(_("Order of work"), baseline_sheets.order_sheet(report.order_of_work))
    return tabs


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
    remarks = dict(pair for year in plan.years_of_works for pair in year.with_remarks)
    lengths = {segment.name: segment.length_m for segment in plan.document.segments}
    columns: dict[str, Callable[[solver.Works], Cell]] = {
        _("Year"): lambda item: item.year,
        _("Segment"): lambda item: item.segment,
    }
    if plan.has_heights:
        columns |= {
            _("Old height (cm)"): lambda item: item.from_cm,
            _("New height (cm)"): lambda item: item.to_cm,
            _("Raised by (cm)"): lambda item: round(item.to_cm - item.from_cm, 9),
            _("Measures"): lambda item: ", ".join(item.measures) or None,
        }
    if plan.has_designs:
        columns[_("Length (m)")] = lambda item: lengths[item.segment]
        columns[_("Design")] = lambda item: item.design
    columns[_("Cost, not discounted (€ million)")] = lambda item: Shown(item.cost, MONEY)
    if plan.has_designs:
        columns[_("In words")] = lambda item: f"{in_words(item)} {remarks[item]}".strip()
    rows = [[cell(item) for cell in columns.values()] for item in plan.pricing.works]
    return Sheet(list(columns), rows)


def _years(plan: PlanReport) -> Sheet:
    series = plan.series
    heights = heights_of(plan.document, series)
    mechanisms = series.mechanism_probability if len(series.mechanism_probability) > 1 else {}
    of_mechanism = _("%(mechanism)s (per year)")
    headings = [
        _("Year"),
        _("Flood probability (per year)"),
        _("Return period (years)"),
        _("Optimal standard (per year)"),
        _("Legal standard (per year)"),
        _("Weakest segment"),
        *(of_mechanism % {"mechanism": mechanism_name(name)} for name in mechanisms),
        *(_("Height of %(name)s (cm)") % {"name": name} for name in heights),
        *(_("Flood probability of %(name)s (per year)") % {"name": n} for n in series.probability),
    ]
    rows: Iterator[list[Cell]] = (
        [
            year,
            Shown(series.ring_probability[index], PROBABILITY),
            _odds(series.ring_probability[index]),
            Shown(series.middle_probability[index], PROBABILITY),
            Shown(legal_standard(plan.document, year), PROBABILITY),
            series.weakest_segment[index],
            *(Shown(values[index], PROBABILITY) for values in mechanisms.values()),
            *(values[index] for values in heights.values()),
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
