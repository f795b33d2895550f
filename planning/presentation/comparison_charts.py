"""Several plans on one chart. A run has the same colour and dash on each."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from django.utils.translation import gettext as _

from planning import formatting
from planning.presentation.charts.chart import Axis, Chart, Mark, Series, Table
from planning.presentation.charts.figure import DASHES, label
from planning.presentation.charts.plans import heights_of, probability_axis
from planning.presentation.comparisons import Planned, RunComparison
from planning.presentation.mechanisms import mechanism_name

SMALLEST_DOT_PX, LARGEST_DOT_PX = 6, 26
DECIDED_SHADE = "#eef7f2"


def probability_chart(comparison: RunComparison) -> Chart:
    lines = [
        _line(comparison, side, side.plan.series.ring_probability) for side in comparison.planned
    ]
    chart = Chart(
        "probability-chart",
        _("Flood probability over time"),
        _year_axis(comparison),
        probability_axis(),
        lines,
        _("Lower is safer. The first 30 years are shaded."),
        height_px=420,
    )
    return _shaded(chart, comparison)


def mechanism_chart(comparison: RunComparison, mechanism: str) -> Chart:
    series = [(side, side.plan.series.mechanism_probability) for side in comparison.planned]
    chart = Chart(
        "mechanism-chart",
        _("Flood probability over time: %(mechanism)s") % {"mechanism": mechanism_name(mechanism)},
        _year_axis(comparison),
        probability_axis(),
        [_line(comparison, side, own[mechanism]) for side, own in series if mechanism in own],
        height_px=420,
    )
    return _shaded(chart, comparison)


def heights_cm(side: Planned, segment: str = "") -> Sequence[float]:
    """For each year: the height of one segment, or else the mean of all that have one."""
    by_segment = heights_of(side.document, side.plan.series)
    if segment:
        return by_segment[segment]
    return [fmean(year) for year in zip(*by_segment.values(), strict=True)]


def height_chart(comparison: RunComparison, segment: str = "") -> Chart:
    sides = [side for side in comparison.planned if side.plan.has_heights]
    if segment:
        sides = [side for side in sides if segment in heights_of(side.document, side.plan.series)]
    title = _("Height")
    if segment:
        title = _("Height of segment %(name)s") % {"name": segment}
    elif any(side.document.segments[1:] for side in sides):
        title = _("Mean height of the segments")
    chart = Chart(
        "height-chart",
        title,
        _year_axis(comparison),
        Axis(_("Above today’s crest (cm)"), formatter=formatting.cm),
        [_line(comparison, side, heights_cm(side, segment), Mark.STEPS) for side in sides],
        height_px=420,
    )
    return _shaded(chart, comparison)


def works_chart(comparison: RunComparison) -> Chart:
    rounds = [(side, year) for side in comparison.planned for year in side.plan.years_of_works]
    dearest = max((year.cost for _side, year in rounds), default=0) or 1
    rows = []
    for side in comparison.planned:
        years = side.plan.years_of_works
        sizes = [max(SMALLEST_DOT_PX, LARGEST_DOT_PX * math.sqrt(y.cost / dearest)) for y in years]
        rows.append(
            Series(
                side.name,
                # A plan without works keeps its row.
                [year.year for year in years] or [None],
                [str(side.run)] * (len(years) or 1),
                Mark.POINTS,
                side.colour,
                notes=[year.advice for year in years],
                in_legend=False,
                plotly={"marker": {"size": sizes, "opacity": 0.85}},
            )
        )
    table = Table(
        [_("Run"), _("Year"), _("Segments"), _("Cost (€ million)")],
        [
            [side.name, str(y.year), str(len(y.by_segment)), formatting.amount(y.cost)]
            for side, y in rounds
        ],
    )
    order = {
        "categoryarray": [label(str(side.run)) for side in comparison.planned],
        "autorange": False,
        "range": [len(rows) - 0.5, -0.5],
        "ticklabelstandoff": LARGEST_DOT_PX // 2 + 4,
    }
    chart = Chart(
        "works-chart",
        _("The works on one timeline"),
        _year_axis(comparison),
        Axis(_("Run"), "category", plotly=order),
        rows,
        _("Each dot is a year with works. Its area shows their cost, not discounted."),
        70 + 44 * len(rows),
        table,
    )
    return _shaded(chart, comparison)


def _line(
    comparison: RunComparison, side: Planned, values: Sequence[float], mark: Mark = Mark.LINE
) -> Series:
    # Plans often coincide for decades, where one solid line would hide another.
    dash = DASHES[comparison.planned.index(side) % len(DASHES)]
    years = side.plan.series.years
    return Series(side.name, years, values, mark, side.colour, plotly={"line": {"dash": dash}})


def _year_axis(comparison: RunComparison) -> Axis:
    documents = [side.document for side in comparison.planned]
    span = [min(d.start_year for d in documents), max(d.end_year for d in documents)]
    return Axis(_("Year"), "year", plotly={"range": span})


def _shaded(chart: Chart, comparison: RunComparison) -> Chart:
    band = {
        "type": "rect",
        "layer": "below",
        "x0": comparison.baseline.document.start_year,
        "x1": comparison.decided_until,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": DECIDED_SHADE,
        "line": {"width": 0},
    }
    return replace(chart, plotly={"shapes": [band]})
