"""A plan's flood probability through time, split by failure mechanism."""

from dataclasses import replace

from django.utils.translation import gettext as _

from planning.presentation.charts.chart import Chart, Series
from planning.presentation.charts.figure import INK
from planning.presentation.charts.plans import probability_axis, year_axis
from planning.presentation.mechanisms import mechanism_name
from solver import Document, YearlySeries

# A mechanism this far below the total would stretch the scale until the others lie flat.
NEGLIGIBLE = 1e-4


def mechanism_chart(document: Document, series: YearlySeries) -> Chart:
    years = series.years
    lines = [
        Series(mechanism_name(name), years, values)
        for name, values in series.mechanism_probability.items()
    ]
    lines.append(
        Series(_("All mechanisms"), years, series.ring_probability, colour=INK, dash="dot")
    )
    chart = Chart(
        "mechanism-chart",
        _("Flood probability by mechanism"),
        year_axis(document),
        probability_axis(),
        lines,
        _("With this plan. The mechanisms add up to the ring’s flood probability."),
        height_px=400,
    )
    floor = NEGLIGIBLE * min(series.ring_probability)
    if all(min(values) >= floor for values in series.mechanism_probability.values()):
        return chart
    drawn = [
        replace(line, y=[p if isinstance(p, float) and p >= floor else None for p in line.y])
        for line in lines
    ]
    note = _("Where a line is missing, that mechanism adds next to nothing.")
    return replace(
        chart, series=drawn, own_table=chart.table, description=f"{chart.description} {note}"
    )
