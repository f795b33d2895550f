"""The bands of a Monte Carlo study. A band holds the 5th, 25th, 50th, 75th and 95th percentile."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.presentation.charts import INK, PALETTE, Axis, Chart, Mark, Series, Table
from planning.presentation.charts.plans import probability_axis, year_axis
from planning.studies.effects import around
from planning.studies.kind import Json
from planning.studies.trials import Trial, sampled_years

WIDE, NARROW = "#c3deee", "#7fb8d6"
MEDIAN = 2


def _spans() -> list[tuple[str, int, int, str]]:
    """Each band's name, the places of its two percentiles, and its colour."""
    return [(_("9 in 10 draws"), 0, 4, WIDE), (_("Half of the draws"), 1, 3, NARROW)]


def _table(first: str, rows: Sequence[Sequence[Any]], write: Callable[[Any], str]) -> Table:
    shares = [formatting.percent(share) for share in (0.05, 0.25, 0.75, 0.95)]
    return Table(
        [first, *shares[:2], _("Median"), *shares[2:], _("This plan")],
        [[str(name), *map(write, values)] for name, *values in rows],
    )


def year_or_never(year: int | None) -> str:
    return _("never") if year is None else str(year)


def standard_chart(document: solver.Document, result: Json, base: Trial) -> Chart | None:
    rows = [row for row in result["standards"] if row["band"][MEDIAN] is not None]
    if not rows:
        return None
    own = dict(zip(sampled_years(document), base.standards, strict=True))
    years = [row["year"] for row in rows]
    edges = list(zip(*(row["band"] for row in rows), strict=True))
    series = [
        Series(name, years, edges[high], Mark.BAND, colour, y_from=edges[low])
        for name, low, high, colour in _spans()
    ]
    series.append(Series(_("Median"), years, edges[MEDIAN], colour=PALETTE[0]))
    series.append(
        Series(_("This plan"), years, [own.get(y) for y in years], Mark.LINE, INK, "dash")
    )
    figures = [[row["year"], *row["band"], own.get(row["year"])] for row in rows]
    return Chart(
        "standard",
        _("Optimal standard over time"),
        year_axis(document),
        probability_axis(),
        series,
        _("The middle probability of each draw’s own best plan. Lower is safer."),
        400,
        _table(_("Year"), figures, formatting.probability),
    )


def first_works_chart(document: solver.Document, result: Json, base: Trial) -> Chart:
    names = [row["name"] for row in result["segments"]]
    bands = [row["year"] for row in result["segments"]]
    own = [works.year if works else None for works in base.first_works]
    edges = [
        [document.end_year if year is None else year for year in edge]
        for edge in zip(*bands, strict=True)
    ]
    series = [
        Series(name, edges[high], names, Mark.HORIZONTAL_BARS, colour, x_from=edges[low])
        for name, low, high, colour in _spans()
    ]
    series.append(Series(_("Median"), edges[MEDIAN], names, Mark.POINTS, PALETTE[0]))
    ring = {"marker": {"symbol": "diamond-open", "size": 13, "line": {"width": 2}}}
    series.append(Series(_("This plan"), own, names, Mark.POINTS, PALETTE[1], plotly=ring))
    description = _("When each segment is first strengthened, in each draw’s own best plan.")
    if any(None in band for band in bands):
        text = _("Where that is never, it is drawn at %(year)s.")
        description += " " + text % {"year": document.end_year}
    figures = [[name, *band, year] for name, band, year in zip(names, bands, own, strict=True)]
    return Chart(
        "first-works",
        _("First works on each segment"),
        around(Axis(_("Year"), "year"), [*edges[0], *edges[-1], *filter(None, own)]),
        Axis(_("Segment"), "category"),
        series,
        description,
        130 + min(30 * len(names), max(450, 15 * min(len(names), 100))),
        _table(_("Segment"), figures, year_or_never),
        {"barmode": "overlay"},
    )


def breach_chart(span: range, breaches: Sequence[int], draws: int) -> Chart:
    years = sorted({span[0], *breaches, span[-1]})
    chances = [sum(breach <= year for breach in breaches) / draws for year in years]
    scale = {"range": [0, 1.02], "tickformat": ".0%"}
    return Chart(
        "breach",
        _("Chance that this plan has broken the law"),
        around(Axis(_("Year"), "year"), years),
        Axis(_("Share of the draws"), formatter=formatting.percent, plotly=scale),
        [Series(_("Broken by then"), years, chances, Mark.STEPS, PALETTE[1])],
        _("The plan is carried out unchanged, whatever the draw. In practice it would be revised."),
        320,
    )
