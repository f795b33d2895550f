"""A ring's standards through time, and what meeting them costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from planning import formatting
from planning.models.review import Review
from planning.models.standard import Regime, Standard
from planning.operations.standards.assessments import Question
from planning.operations.standards.costs import Way
from planning.presentation.charts import INK, PALETTE, Axis, Chart, Series, Table

# How far the chart runs on where a line has no known start or end.
MARGIN_YEARS = 20


@dataclass(frozen=True)
class Extra:
    """A way to meet a standard, set against the optimum."""

    way: Way
    optimum: float | None
    floor: float | None = None

    @property
    def millions(self) -> float | None:
        return self._over(self.way.cost)

    @property
    def at_least(self) -> float | None:
        """Only where it says something that `millions` does not."""
        least = self._over(self.floor)
        # A bound may lie under an optimum that is not proven itself, but a standard saves nothing.
        least = least and max(least, 0.0)
        return least if formatting.amount(least) != formatting.amount(self.millions) else None

    @property
    def share(self) -> float | None:
        return self.millions / self.optimum if self.millions and self.optimum else None

    @property
    def first_year(self) -> int | None:
        return min((works.year for works in self.way.works), default=None)

    def _over(self, cost: float | None) -> float | None:
        if cost is None or self.optimum is None:
            return None
        # Within the solver's gap, two costs are the same.
        return cost - self.optimum if abs(cost - self.optimum) > 1e-6 * self.optimum else 0.0


@dataclass(frozen=True)
class CostRow:
    question: Question
    cheapest: Extra | None = None
    just_in_time: Extra | None = None


def cost_row(question: Question) -> CostRow:
    if not (costs := question.costs):
        return CostRow(question)
    cheapest = Extra(costs.cheapest, costs.optimum, costs.least_possible)
    return CostRow(question, cheapest, Extra(costs.just_in_time, costs.optimum))


def timeline(
    standards: Mapping[Regime, list[Standard]], approved: Sequence[Review], day: date
) -> Chart | None:
    """A line for each legal value while it is in force, and one for each approved plan."""
    plans = [review for review in approved if review.run.flood_probability]
    if not standards and not plans:
        return None
    dates = [day, timezone.localdate(), *(review.approved_at for review in plans)]
    dates += [one for regime in standards for one in (regime.valid_from, regime.valid_until)]
    years = [one.year for one in dates if one]
    first, last = min(years) - MARGIN_YEARS, max(years) + MARGIN_YEARS
    series, rows = [], []
    for index, (regime, values) in enumerate(standards.items()):
        start = _year(regime.valid_from, _year(timezone.now(), 0) if regime.is_proposal else first)
        by_value: dict[float, list[str]] = {}
        for standard in values:
            place = standard.trajectory or _("Whole ring")
            by_value.setdefault(standard.probability, []).append(place)
        for number, (value, places) in enumerate(sorted(by_value.items())):
            series.append(
                Series(
                    str(regime),
                    [start, _year(regime.valid_until, last)],
                    [value, value],
                    colour=PALETTE[index % len(PALETTE)],
                    # Regimes often share a value, and neither line may hide the other.
                    dash=("solid", "dash", "dot", "dashdot")[index % 4],
                    notes=[", ".join(places)] * 2,
                    in_legend=number == 0,
                    plotly={"legendgroup": str(index), "line": {"width": 3}},
                )
            )
            period = _day(regime.valid_from), _day(regime.valid_until)
            rows.append([str(regime), ", ".join(places), *period, formatting.probability(value)])
    name = _("Flood probability in 2050, with the approved plan")
    for review in plans:
        chance = review.run.flood_probability
        series.append(
            Series(
                name,
                [_year(review.approved_at, first), _year(review.superseded_at, last)],
                [chance, chance],
                colour=INK,
                notes=[str(review.version)] * 2,
                in_legend=review is plans[0],
                plotly={
                    "legendgroup": "plans",
                    "mode": "lines+markers",
                    "marker": {"size": [8, 0]},
                },
            )
        )
        period = _day(review.approved_at), _day(review.superseded_at)
        rows.append([name, str(review.version), *period, formatting.probability(chance)])
    at = _year(day, 0)
    marker = {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1}
    return Chart(
        "timeline",
        _("Standards through time"),
        x=Axis(_("Year"), "year"),
        y=Axis(_("Probability per year"), "probability"),
        series=series,
        description=_(
            "The upright line is the chosen date. A line that reaches an edge has no known start "
            "or end. An approved plan shows its own flood probability in 2050."
        ),
        own_table=Table([_("Standard"), _("For"), _("From"), _("Until"), _("Value")], rows),
        plotly={"shapes": [{**marker, "line": {"color": INK, "width": 1}}]},
    )


def _year(day: date | None, otherwise: float) -> float:
    return day.year + (day.timetuple().tm_yday - 1) / 366 if day else otherwise


def _day(day: date | None) -> str:
    if isinstance(day, datetime):
        day = timezone.localdate(day)
    return date_format(day, "j F Y") if day else formatting.MISSING
