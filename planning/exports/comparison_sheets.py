"""A comparison as sheets: all of them make its workbook, and any one of them a CSV file."""

from collections.abc import Iterable, Iterator, Sequence

from django.utils.translation import gettext as _

from planning import formatting
from planning.diffs import Change
from planning.exports.run_sheets import MONEY, PROBABILITY, Tab
from planning.exports.spreadsheets import Cell, Sheet, Shown
from planning.presentation.comparison_charts import heights_cm
from planning.presentation.comparison_opening import cost_headline
from planning.presentation.comparisons import RunComparison
from planning.presentation.mechanisms import mechanism_name

Rows = Iterator[list[Cell]]


def comparison_tabs(comparison: RunComparison) -> dict[str, Tab]:
    """By the name in a download's address. Rows are worked out only when they are written."""
    run, cost = _("Run"), _("Cost (€ million)")
    costs = [run, _("Item"), cost, _("Difference from the baseline (€ million)"), _("Note")]
    cross = [_("Plan of"), _("Under the assumptions of"), _("Total cost (€ million)")]
    cross += [_("Extra cost (€ million)"), _("Note")]
    works = [run, _("Year"), _("Segment")]
    years = [run, _("Year"), _("Flood probability per year")]
    if _with_heights(comparison):
        works += [_("From (cm)"), _("To (cm)"), _("Measures")]
        years.append(_("Mean height (cm)"))
    works += [_("Design"), cost] if _with_designs(comparison) else [cost]
    of_mechanism = _("%(mechanism)s (per year)")
    years += (of_mechanism % {"mechanism": mechanism_name(name)} for name in comparison.mechanisms)
    inputs = [run, _("Input"), _("Difference from the baseline")]
    return {
        "summary": Tab(_("Summary"), Sheet([_("Item"), _("Value")], _summary(comparison))),
        "costs": Tab(_("Costs"), Sheet(costs, _costs(comparison))),
        "cross": Tab(_("Cost of being wrong"), Sheet(cross, _cross_prices(comparison))),
        "works": Tab(_("Works"), Sheet(works, _works(comparison))),
        "years": Tab(_("Yearly series"), Sheet(years, _years(comparison))),
        "inputs": Tab(_("Inputs that differ"), Sheet(inputs, _inputs(comparison))),
    }


def _with_heights(comparison: RunComparison) -> bool:
    return bool(comparison.raisable) or not comparison.planned


def _with_designs(comparison: RunComparison) -> bool:
    return any(side.plan.has_designs for side in comparison.planned)


def _summary(comparison: RunComparison) -> Rows:
    if headline := cost_headline(comparison):
        yield [_("Total cost"), headline]
    for sentence in (comparison.headline, *comparison.sentences):
        yield [_("The first 30 years"), sentence]
    for caution in comparison.cautions:
        yield [_("Not directly comparable"), caution]
    yield [_("Baseline"), str(comparison.baseline.run)]
    for side in comparison.sides:
        name, version = str(side.run), side.run.version
        yield [name, f"{version.scenario.ring} · {version}"]
        if version.scenario.ring.invented:
            yield [name, _("Invented data")]
        yield [name, side.report.headline]
        if side.report.plan:
            yield [name, side.report.proof]
        if law := side.report.law:
            chance = formatting.probability(law.plan.flood_probability)
            label = _("Flood probability in %(year)s") % {"year": law.plan.probability_year}
            yield [name, f"{label}: {chance}"]
            for text in filter(None, (law.text, law.past_works)):
                yield [name, text]


def _costs(comparison: RunComparison) -> Rows:
    cautions = comparison.cautions
    note = " ".join([_("Not directly comparable."), *cautions]) if cautions else ""
    for name, costs in comparison.costs:
        for side, cost in zip(comparison.planned, costs, strict=True):
            figures = Shown(cost.millions, MONEY), Shown(cost.difference, MONEY)
            yield [str(side.run), name, *figures, "" if cost.difference is None else note]


def _cross_prices(comparison: RunComparison) -> Rows:
    for one, row in comparison.cross_prices:
        for side, price in row:
            figures = Shown(price.total, MONEY), Shown(price.extra, MONEY)
            note = ": ".join(filter(None, [price.verdict, " ".join(price.reasons)]))
            if price.capped:
                note = ". ".join(filter(None, [_("With at most one flood a year"), note]))
            yield [str(one.run), str(side.run), *figures, note]


def _works(comparison: RunComparison) -> Rows:
    for side in comparison.planned:
        for item in side.plan.pricing.works:
            what: list[Cell] = [item.segment]
            if _with_heights(comparison):
                what += [item.from_cm, item.to_cm, ", ".join(item.measures)]
            if _with_designs(comparison):
                what.append(item.design)
            yield [str(side.run), item.year, *what, Shown(item.cost, MONEY)]


def _years(comparison: RunComparison) -> Rows:
    for side in comparison.planned:
        series = side.plan.series
        columns: list[tuple[Sequence[float], str]] = [(series.ring_probability, PROBABILITY)]
        if _with_heights(comparison):
            columns.append((heights_cm(side), "0.0"))
        own = series.mechanism_probability
        columns += ((own.get(name, ()), PROBABILITY) for name in comparison.mechanisms)
        for index, year in enumerate(series.years):
            cells = (Shown(values[index], form) if values else None for values, form in columns)
            yield [str(side.run), year, *cells]


def _inputs(comparison: RunComparison) -> Rows:
    for side, changes in comparison.input_changes:
        for subject, difference in _flattened(changes):
            yield [str(side.run), subject, difference]


def _flattened(changes: Iterable[Change], within: str = "") -> Iterator[tuple[str, str]]:
    for change in changes:
        yield f"{within}{change.subject}", change.difference
        yield from _flattened(change.details, f"{within}{change.subject} › ")
