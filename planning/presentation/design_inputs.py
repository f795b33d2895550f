"""A version's reliability indices in full, and its designs in brief: there can be thousands."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.presentation.charts import Table
from planning.presentation.mechanisms import index_text, mechanism_name, part_name

# More columns than this do not fit across a sheet of paper.
MOST_YEARS = 14


def design_tables(document: solver.Document) -> Iterator[tuple[str, Table]]:
    """Each with its title."""
    for mechanism in document.failure_mechanisms:
        segments = [one for one in document.segments if mechanism.name in one.reliability_index]
        title = _("Reliability index of today’s dike: %(mechanism)s")
        for table in _indices(segments, mechanism.name):
            yield title % {"mechanism": mechanism_name(mechanism.name)}, table
    rows = [
        [
            segment.name,
            part_name(part.name or ""),
            formatting.number(len(part.designs)),
            *(formatting.number(end(one.cost for one in part.designs), 2) for end in (min, max)),
        ]
        for segment in document.segments
        for part in document.parts_of(segment)
        if part.designs
    ]
    if rows:
        headings = [_("Segment"), _("Part of the dike"), _("Designs")]
        headings += [_("Cheapest (€ million)"), _("Dearest (€ million)")]
        yield _("Designs to choose from"), Table(headings, rows)


def _indices(segments: Sequence[solver.Segment], mechanism: str) -> Iterator[Table]:
    given = {
        one.name: dict(zip(one.reliability_years, one.reliability_index[mechanism], strict=True))
        for one in segments
    }
    years = sorted({year for own in given.values() for year in own})
    for start in range(0, len(years), MOST_YEARS):
        shown = years[start : start + MOST_YEARS]
        rows = [
            [name, *(index_text(own.get(year)) for year in shown)]
            for name, own in given.items()
            if own.keys() & shown
        ]
        yield Table([_("Segment"), *map(str, shown)], rows)
