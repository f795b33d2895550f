"""The charts of one plan: flood probability, heights, and the weakest segment."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Generic, TypeVar

from django.utils.translation import gettext as _

from planning import formatting
from planning.presentation.charts.chart import Axis, Chart, Mark, Series, Table
from planning.presentation.charts.figure import INK, PALETTE
from solver import Document, YearlySeries

Held = TypeVar("Held")
HEIGHT_COLOURS = [[0, "#e9eff0"], [0.35, "#7fb8d6"], [0.7, PALETTE[0]], [1, INK]]
COLOUR_BAR = {
    "thickness": 10,
    "outlinewidth": 0,
    "lenmode": "pixels",
    "len": 250,
    "y": 1,
    "yanchor": "top",
}
MOST_NAMED_ROWS = 100


@dataclass(frozen=True)
class Span(Generic[Held]):
    """A value that holds from the start of one year to the start of another."""

    start: int
    end: int
    value: Held


def spans(years: Sequence[int], values: Sequence[Held]) -> Iterator[Span[Held]]:
    start = years[0]
    for value, same in groupby(values):
        end = start + len(list(same))
        yield Span(start, end, value)
        start = end


def year_axis(document: Document) -> Axis:
    return Axis(_("Year"), "year", plotly={"range": [document.start_year, document.end_year]})


def probability_axis() -> Axis:
    return Axis(_("Flood probability per year"), "probability")


def legal_standard(document: Document, year: int) -> float | None:
    """The strictest of the standards that hold for the whole ring in a year."""
    limits = (
        one.max_probability
        for one in document.standards
        if one.from_year <= year and all(map(one.covers, document.segments))
    )
    return min(limits, default=None)


def probability_chart(
    document: Document, series: YearlySeries, today: float | None = None
) -> Chart:
    years = series.years
    lines = [Series(_("With this plan"), years, series.ring_probability)]
    description = [_("It climbs as the water rises, and falls with works. Lower is safer.")]
    if document.heights_only and any(series.middle_probability):
        name = _("Economically optimal standard")
        lines.append(Series(name, years, series.middle_probability, colour=PALETTE[2], dash="dash"))
        description.append(
            _(
                "The optimal standard is the middle probability, which lies between the risk "
                "just before the next round of works and the risk just after it."
            )
        )
    if any(limits := [legal_standard(document, year) for year in years]):
        lines.append(Series(_("Legal standard"), years, limits, Mark.STEPS, PALETTE[1], "dot"))
    if today is not None and today != series.ring_probability[0]:
        # Works in the start year are done before the line begins.
        lines.append(Series(_("Today’s dikes"), years[:1], [today], Mark.POINTS, INK))
    if 0 in series.ring_probability:
        description.append(_("Where the line is missing, the ring cannot flood."))
    return Chart(
        "probability-chart",
        _("Flood probability over time"),
        year_axis(document),
        probability_axis(),
        lines,
        " ".join(description),
        height_px=400,
    )


def heights_of(document: Document, series: YearlySeries) -> dict[str, tuple[float, ...]]:
    """Of the segments that have a height curve."""
    return {s.name: series.height_cm[s.name] for s in document.segments if s.has_height_curve}


def height_chart(document: Document, series: YearlySeries) -> Chart:
    """A line for each segment while each has its own colour; beyond that, a shaded row."""
    heights = heights_of(document, series)
    steps = {name: list(spans(series.years, cm)) for name, cm in heights.items()}
    years = sorted({span.start for row in steps.values() for span in row})
    table = Table(
        [_("Segment"), *map(str, years)],
        [
            [name, *(formatting.cm(cm[year - document.start_year]) for year in years)]
            for name, cm in heights.items()
        ],
    )
    title, x = _("Height of each segment"), year_axis(document)
    if len(steps) > len(PALETTE):
        y = _segment_axis(len(steps))
        # At the foot of a tall chart the years would be out of sight.
        x = replace(x, plotly={**x.plotly, "side": "top"})
        description = _("Each row is a segment. The darker it is, the more it has been raised.")
        height_px = _room_for(len(steps))
        return Chart("height-chart", title, x, y, [_shaded(steps)], description, height_px, table)
    lines = [
        Series(
            name,
            [*(span.start for span in row), document.end_year],
            [*(span.value for span in row), row[-1].value],
            Mark.STEPS,
            # Segments often stand at the same height, where one solid line would hide another.
            dash=("solid", "dash", "dot")[index % 3],
        )
        for index, (name, row) in enumerate(steps.items())
    ]
    y = Axis(_("Above today’s crest (cm)"), formatter=formatting.cm)
    return Chart("height-chart", title, x, y, lines, own_table=table)


def _shaded(steps: dict[str, list[Span[float]]]) -> Series:
    cells = [(name, span) for name, row in steps.items() for span in row]
    marker = {
        "color": [span.value for _name, span in cells],
        "colorscale": HEIGHT_COLOURS,
        "cmin": 0,
        "colorbar": {"title": {"text": _("cm")}, **COLOUR_BAR},
    }
    return Series(
        _("Height"),
        [span.end for _name, span in cells],
        [name for name, _span in cells],
        Mark.HORIZONTAL_BARS,
        x_from=[span.start for _name, span in cells],
        notes=[formatting.cm(span.value) for _name, span in cells],
        plotly={"marker": marker},
    )


def weakest_chart(document: Document, series: YearlySeries) -> Chart:
    turns = list(spans(series.years, series.weakest_segment))
    position = {segment.name: index for index, segment in enumerate(document.segments)}
    drawn = sorted(turns, key=lambda turn: position[turn.value])
    rows = len(set(series.weakest_segment))
    marker = {}
    if len(position) <= len(PALETTE):
        marker["color"] = [PALETTE[position[turn.value]] for turn in drawn]
    bars = Series(
        _("Weakest segment"),
        [turn.end for turn in drawn],
        [turn.value for turn in drawn],
        Mark.HORIZONTAL_BARS,
        x_from=[turn.start for turn in drawn],
        plotly={"marker": marker},
    )
    return Chart(
        "weakest-chart",
        _("Weakest segment"),
        year_axis(document),
        _segment_axis(rows),
        [bars],
        _("Where the flood probability is highest, year by year."),
        _room_for(rows),
        Table(
            [_("Segment"), _("First year"), _("Last year")],
            [[turn.value, str(turn.start), str(turn.end - 1)] for turn in turns],
        ),
    )


def _segment_axis(rows: int) -> Axis:
    ticks = {"dtick": math.ceil(rows / MOST_NAMED_ROWS), "tickfont": {"size": 11}}
    return Axis(_("Segment"), "category", plotly=ticks)


def _room_for(rows: int) -> int:
    """A height in pixels at which every row can still have its name beside it."""
    return 70 + max(min(56 * rows, 290), 14 * min(rows, MOST_NAMED_ROWS))
