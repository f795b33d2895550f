"""A run's reliability indices and designs as sheets. Rows are made only when they are written."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.exports.spreadsheets import Cell, Sheet, Shown
from planning.presentation import PlanReport
from planning.presentation.mechanisms import mechanism_name, part_name

INDEX, PROBABILITY = "0.00", "0.00E+00"
# More would keep the reader of a plan waiting for many seconds. A CSV file has no limit.
MOST_DESIGNS_IN_WORKBOOK = 2000
Rows = Iterator[list[Cell]]


def reliability_sheet(plan: PlanReport) -> Sheet:
    """Before and after, for each segment and mechanism, in each year in which a period starts."""
    headings = [
        _("Year"),
        _("Segment"),
        _("Length (m)"),
        _("Mechanism"),
        _("Reliability index without works"),
        _("Reliability index with this plan"),
        _("Flood probability without works (per year)"),
        _("Flood probability with this plan (per year)"),
    ]
    return Sheet(headings, _reliabilities(plan))


def _reliabilities(plan: PlanReport) -> Rows:
    document = plan.document
    for year in sorted({*document.grid.years, plan.probability_year}):
        today = solver.reliability_in(document, year)
        planned = solver.reliability_in(document, year, plan.works)
        for segment in document.segments:
            for name, before in today[segment.name].items():
                after = planned[segment.name][name]
                yield [
                    *(year, segment.name, segment.length_m, mechanism_name(name)),
                    *(Shown(one.index, INDEX) for one in (before, after)),
                    *(Shown(one.probability, PROBABILITY) for one in (before, after)),
                ]


def designs_sheet(document: solver.Document) -> Sheet:
    """A row for each design and each mechanism that it changes."""
    years = sorted({y for one in document.segments if one.designs for y in one.reliability_years})
    headings = [
        _("Segment"),
        _("Design"),
        _("Part of the dike"),
        _("Cost (€ million)"),
        _("Builds on"),
        _("Mechanism"),
        *(_("β in %(year)s") % {"year": year} for year in years),
    ]
    return Sheet(headings, _designs(document, years))


def designs_for_workbook(document: solver.Document) -> Sheet:
    """All of them, or else a note that says where they are."""
    count = sum(len(segment.designs) for segment in document.segments)
    if count <= MOST_DESIGNS_IN_WORKBOOK:
        return designs_sheet(document)
    text = _(
        "This version has %(count)s designs, too many for this workbook. On the run’s page, "
        "choose Download, then Designs (CSV)."
    )
    return Sheet([_("Note")], [[text % {"count": formatting.number(count)}]])


def _designs(document: solver.Document, years: list[int]) -> Rows:
    for segment in document.segments:
        for design in segment.designs:
            about: list[Cell] = [segment.name, design.name, part_name(design.part), design.cost]
            about.append("; ".join(design.builds_on) or None)
            if not design.reliability_index:
                yield [*about, None, *(None for _year in years)]
            for name, values in design.reliability_index.items():
                given = dict(zip(segment.reliability_years, values, strict=True))
                yield [*about, mechanism_name(name), *map(given.get, years)]
