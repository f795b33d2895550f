"""What each year of delay adds to the cost, and where waiting has to end."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from planning import formatting
from planning.formatting import amount, money
from planning.operations.runs.own_plans import extra_cost
from planning.presentation.charts import Axis, Chart, Mark, Series
from planning.studies.findings import Column, DataTable, Findings, KeyFigure, Value
from planning.studies.kind import Json, Subject


def present(subject: Subject, settings: Json, result: Json) -> Findings:
    delays = result["delays"]
    assumptions = [
        (_("Longest delay (years)"), str(settings["years"])),
        (_("Time limit for each delay"), formatting.duration(settings["time_limit"])),
    ]
    possible = [delay for delay in delays if delay["cost"] is not None]
    warnings = list(_warnings(delays))
    if not possible:
        headline = _("No plan was found within the time limit.")
        return Findings(headline, warnings=warnings, assumptions=assumptions)
    extra = [extra_cost(delay["cost"], possible[0]["cost"]) for delay in possible]
    explanation = _(
        "The plan’s first works are in %(year)s. For each delay the whole plan is made anew, with "
        "works possible in every year up to %(last)s. Costs are discounted to %(start)s."
    ) % {
        "year": delays[0]["year"],
        "last": delays[-1]["year"],
        "start": subject.document.start_year,
    }
    probability = solver.yearly_series(subject.document, ()).ring_probability
    untouched = [probability[delay["year"] - subject.document.start_year] for delay in delays]
    headline = _headline(delays, extra)
    if extra[1:] and _doubt(delays) > extra[1]:
        # A headline gets quoted without the warning under it.
        headline += " " + _("This is not proven.")
    return Findings(
        headline,
        explanation,
        _figures(subject, delays, extra, untouched),
        warnings,
        [_chart(possible, extra)] if extra[1:] else [],
        [_table(delays, extra, untouched)],
        assumptions,
    )


def _headline(delays: list[Json], extra: list[float]) -> str:
    last = len(extra) - 1
    free = max(index for index, cost in enumerate(extra) if cost == 0)
    if last == 0 and delays[1]["status"] == "infeasible":
        return _("The first works cannot wait: a delay of one year breaks a rule.")
    if last == 0:
        return _("No plan with a delay was found within the time limit.")
    values = {
        "free": delays[free]["year"],
        "year": delays[last]["year"],
        "first": money(extra[1]),
        "cost": money(extra[last]),
    }
    if free == last:
        return _("Waiting until %(free)s costs nothing.") % values
    if free:
        return (
            _("Waiting until %(free)s costs nothing. Waiting until %(year)s costs %(cost)s.")
            % values
        )
    if last == 1:
        return _("Waiting one year costs %(first)s.") % values
    return _("Waiting one year costs %(first)s. Waiting until %(year)s costs %(cost)s.") % values


def _figures(
    subject: Subject, delays: list[Json], extra: list[float], untouched: list[float]
) -> list[KeyFigure]:
    base, last = delays[0]["cost"], len(extra) - 1
    note = _("On the version’s own grid: %(cost)s") % {"cost": money(subject.result.objective)}
    figures = [KeyFigure(_("Total cost without delay"), money(base), note)]
    if last:
        name = ngettext("Delay of %(years)s year", "Delay of %(years)s years", last)
        share = formatting.percent(extra[last] / base if base else 0, 2)
        figures += [
            KeyFigure(
                name % {"years": last},
                money(extra[last]),
                _("%(share)s of the total cost") % {"share": share},
            ),
            KeyFigure(_("Mean cost of a year"), money(extra[last] / last)),
            KeyFigure(
                _("Flood probability by %(year)s") % delays[last],
                formatting.probability(untouched[last]),
                _("Without works. In %(year)s it is %(probability)s.")
                % {"year": delays[0]["year"], "probability": formatting.probability(untouched[0])},
            ),
        ]
    return figures


def _unproven(delays: list[Json]) -> list[Json]:
    return [delay for delay in delays if delay["status"] in ("feasible", "stopped")]


def _doubt(delays: list[Json]) -> float:
    """How far an extra cost may be off."""
    doubts = (one["cost"] - (one["bound"] or 0) for one in _unproven(delays) if one["cost"])
    return float(max(doubts, default=0))


def _warnings(delays: list[Json]) -> Iterator[str]:
    if broken := next((delay for delay in delays if delay["status"] == "infeasible"), None):
        reason = formatting.message(solver.Message.from_json(broken["reason"]))
        text = _("Waiting until %(year)s or later breaks a rule. %(reason)s")
        yield text % {"year": broken["year"], "reason": reason}
    if unproven := _unproven(delays):
        doubt = _doubt(delays)
        text = _("The time ran out for %(count)s of the solves. Allow more time for sure figures.")
        if doubt:
            text = _(
                "The time ran out for %(count)s of the solves, so the extra costs may be off by up "
                "to %(doubt)s. Allow more time for sure figures."
            )
        yield text % {"count": len(unproven), "doubt": money(doubt)}


def _chart(possible: list[Json], extra: list[float]) -> Chart:
    years = [delay["year"] for delay in possible]
    return Chart(
        "waiting",
        _("Extra cost of waiting"),
        Axis(_("No works before"), "year", plotly={"dtick": 1 + len(years) // 12}),
        Axis(_("Extra cost (€ million)"), formatter=amount),
        [Series(_("Extra cost"), years, extra, Mark.BARS)],
        _("The added flood risk, less what is saved by paying later."),
    )


def _table(delays: list[Json], extra: list[float], untouched: list[float]) -> DataTable:
    columns = [
        Column(_("No works before"), str),
        Column(_("Delay (years)"), str),
        Column(_("Extra cost (€ million)"), amount),
        Column(_("Of which in the last year (€ million)"), amount),
        Column(_("Total cost (€ million)"), amount),
        Column(_("First works"), str),
        Column(_("Their cost, not discounted (€ million)"), amount),
        Column(_("Flood probability by then"), formatting.probability),
        Column(_("Outcome")),
    ]
    outcomes = {
        "optimal": _("Proven"),
        "feasible": _("Not proven"),
        "stopped": _("Not proven"),
        "infeasible": _("Breaks a rule"),
    }
    rows: list[list[Value]] = []
    for index, delay in enumerate(delays):
        known = index < len(extra)
        step = extra_cost(delay["cost"], delays[index - 1]["cost"]) if known and index else None
        rows.append(
            [
                *(delay["year"], index, extra[index] if known else None, step, delay["cost"]),
                *(delay["first_works_year"], delay["first_works_cost"], untouched[index]),
                outcomes[delay["status"]],
            ]
        )
    return DataTable("delays", _("Each year of delay"), columns, rows)
