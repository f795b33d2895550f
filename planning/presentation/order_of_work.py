"""The order of work in words, as a table, and as a curve of risk against investment."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from planning import formatting
from planning.presentation.charts import MUTED, PALETTE, Axis, Chart, Mark, Series, Table
from planning.presentation.works_in_brief import located, some_of

# The summary names the fewest first steps that remove this much of what all first works remove.
MOST_OF_THE_GAIN = 0.9
# A risk that falls by more than this factor is drawn on a logarithmic axis.
WIDE_RANGE = 30


@dataclass(frozen=True)
class RankedStep:
    rank: int
    step: solver.WorkStep

    @property
    def works(self) -> list[str]:
        return list(map(located, self.step.works))

    @property
    def outlay(self) -> float:
        """Not discounted."""
        return sum(one.cost for one in self.step.works)


@dataclass(frozen=True)
class OrderReport:
    """Of a plan that has works."""

    order: solver.OrderOfWork

    @cached_property
    def steps(self) -> list[RankedStep]:
        return [RankedStep(rank, step) for rank, step in enumerate(self.order.steps, start=1)]

    @property
    def year(self) -> int:
        return self.order.steps[0].year

    @cached_property
    def first(self) -> list[RankedStep]:
        return [one for one in self.steps if one.step.year == self.year]

    @property
    def later(self) -> list[RankedStep]:
        return self.steps[len(self.first) :]

    @property
    def summary(self) -> str:
        first, risk = self.first, self.order.risk_without_works
        best, last = first[0].step, first[-1].step
        if best.risk_removed <= 0:
            return _("The works of %(year)s remove no risk by themselves.") % {"year": self.year}
        text = _("Start with %(segments)s: %(cost)s there removes %(risk)s of risk.")
        sentences = [
            text
            % {
                "segments": _segments(best),
                "cost": formatting.money(best.investment),
                "risk": formatting.money(best.risk_removed),
            }
        ]
        gain = risk - last.risk_left
        most = next(
            (one for one in first if risk - one.step.risk_left >= MOST_OF_THE_GAIN * gain),
            first[-1],
        )
        if most.rank < len(first) and last.invested > 0 and gain > 0:
            text = _(
                "Up to step %(rank)s of %(count)s, %(spent)s of the investment in %(year)s removes "
                "%(removed)s of the risk that all of it removes."
            )
            values = {
                "rank": most.rank,
                "count": len(first),
                "year": self.year,
                "spent": formatting.percent(most.step.invested / last.invested, 2),
                "removed": formatting.percent((risk - most.step.risk_left) / gain, 2),
            }
            sentences.append(text % values)
        return " ".join(sentences)

    @property
    def notes(self) -> list[str]:
        notes = [
            _(
                "Risk is the expected damage over the whole horizon, with the steps so far built "
                "and no others. Risk and investment are present values, and investment includes "
                "upkeep. The order changes no year, and heeds no standard or budget."
            )
        ]
        if any(len(one.step.works) > 1 for one in self.steps):
            notes.append(
                _(
                    "Works in one step pay best together: against a weakest link, one segment "
                    "gains little while the next is as weak."
                )
            )
        if any(one.step.risk_removed < one.step.investment for one in self.first):
            notes.append(
                _(
                    "A step that removes less than it costs can still belong in the plan: for a "
                    "rule, or because later works need it."
                )
            )
        return notes

    @cached_property
    def chart(self) -> Chart:
        start = self.order.risk_without_works
        first, later = [one.step for one in self.first], [one.step for one in self.later]
        series = [
            Series(
                _("Works in %(year)s") % {"year": self.year},
                [0.0, *(step.invested for step in first)],
                [start, *(step.risk_left for step in first)],
                colour=PALETTE[0],
                notes=[_("Without works"), *map(_note, self.first)],
                plotly={"mode": "lines+markers"},
            )
        ]
        if later:
            series.append(
                Series(
                    _("Later works"),
                    [step.invested for step in (first[-1], *later)],
                    [step.risk_left for step in (first[-1], *later)],
                    Mark.LINE,
                    colour=MUTED,
                    notes=list(map(_note, (self.first[-1], *self.later))),
                    plotly={"mode": "lines+markers"},
                )
            )
        least = min(step.risk_left for step in self.order.steps)
        is_wide = 0 < least * WIDE_RANGE < start
        x_title, y_title = _("Invested so far (€ million)"), _("Risk left (€ million)")
        amounts = [(one.rank, one.step.invested, one.step.risk_left) for one in self.steps]
        rows = [[str(n), *map(formatting.amount, pair)] for n, *pair in [(0, 0, start), *amounts]]
        return Chart(
            "risk-against-investment",
            _("Risk against investment"),
            Axis(x_title, formatter=_figure),
            Axis(y_title, "log" if is_wide else "linear", _figure),
            series,
            description=_("The risk axis is logarithmic.") if is_wide else "",
            own_table=Table([_("Step"), x_title, y_title], rows),
        )


def _figure(millions: float) -> str:
    return formatting.significant(millions, 4)


def _segments(step: solver.WorkStep) -> str:
    names = list(dict.fromkeys(one.segment for one in step.works))
    return ngettext("segment %(names)s", "segments %(names)s", len(names)) % {
        "names": some_of(names)
    }


def _note(ranked: RankedStep) -> str:
    text = _("Step %(rank)s, in %(year)s: %(segments)s")
    return text % {
        "rank": ranked.rank,
        "year": ranked.step.year,
        "segments": _segments(ranked.step),
    }
