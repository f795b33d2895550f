"""The plan for many futures, set beside the tested plan and each future's own."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.formatting import amount, money, percent
from planning.presentation import PlanReport
from planning.presentation.charts import Axis, Chart, Mark, Series
from planning.studies.findings import Column, DataTable, Findings, KeyFigure, Value
from planning.studies.kind import Json, Subject
from planning.studies.robust.form import CRITERIA

# A regret below this share of the cost is the rounding of the computer's arithmetic.
ROUNDING = 1e-9
MOST_TIMES_LONGER = 8


@dataclass(frozen=True)
class Regrets:
    """Of one plan, in each future."""

    name: str
    each: list[float]
    mean: float
    breaks_rules_in: list[int]

    @classmethod
    def of(
        cls,
        name: str,
        regrets: Sequence[float],
        breaks: Sequence[bool],
        futures: Sequence[solver.Future],
    ) -> "Regrets":
        pairs = list(zip(regrets, futures, strict=True))
        each = [regret if regret > ROUNDING * one.optimum else 0.0 for regret, one in pairs]
        mean = sum(regret * one.weight for regret, one in zip(each, futures, strict=True))
        return cls(name, each, mean, [n for n, broken in enumerate(breaks, start=1) if broken])

    @property
    def largest(self) -> float:
        return max(self.each)

    def by(self, criterion: str) -> float:
        return self.mean if criterion == "mean-regret" else self.largest


def present(subject: Subject, settings: Json, stored: Json) -> Findings:
    result = solver.RobustResult.from_json(stored["robust"])
    assumptions = [
        (_("Aim"), str(CRITERIA[result.criterion])),
        (_("Futures"), formatting.number(len(settings["futures"]))),
        (_("Gap asked for"), percent(settings["gap"])),
        (_("Time limit"), formatting.duration(settings["time_limit"])),
        (_("Time taken"), formatting.duration(result.seconds)),
    ]
    if not result.has_plan:
        headline = _("No plan meets the rules in every future.")
        if result.status == "stopped":
            headline = _("No plan was found within the time limit.")
        return Findings(headline, formatting.message(result.reason or ""), assumptions=assumptions)

    futures = result.futures
    robust = Regrets.of(_("Plan for all futures"), [one.regret for one in futures], (), futures)
    excess = [cost - one.optimum for cost, one in zip(stored["tested_costs"], futures, strict=True)]
    tested = Regrets.of(_("This version’s plan"), excess, stored["tested_breaks_rules"], futures)
    plan = PlanReport(subject.document, result.works)
    return Findings(
        *_verdict(result, plan, robust, tested),
        _figures(result, robust, tested),
        _warnings(result, tested),
        [_chart(futures, robust, tested)],
        [_futures_table(settings, futures), _regret_table(futures, robust, tested), _works(plan)],
        assumptions,
        plan,
    )


def _verdict(
    result: solver.RobustResult, plan: PlanReport, robust: Regrets, tested: Regrets
) -> tuple[str, str]:
    """The headline and its explanation."""
    headline, gain = plan.headline, tested.by(result.criterion) - robust.by(result.criterion)
    if tested.breaks_rules_in:
        text = _(
            "That is how the plan for all %(count)s futures begins. It meets the rules in each."
        )
    elif gain <= ROUNDING * (result.mean_cost or 0):
        headline = _("This version’s plan holds up: no plan with less regret was found.")
        text = _("It does at least as well as the plan that was made for all %(count)s futures.")
    elif result.criterion == "mean-regret":
        text = _(
            "That is how the plan for all %(count)s futures begins. On average it costs %(gain)s "
            "less than this version’s plan, if neither is adjusted on the way."
        )
    else:
        text = _(
            "That is how the plan for all %(count)s futures begins. Its largest regret is %(gain)s "
            "less than that of this version’s plan, if neither is adjusted on the way."
        )
    return headline, text % {"count": len(result.futures), "gain": money(gain)}


def _figures(result: solver.RobustResult, robust: Regrets, tested: Regrets) -> list[KeyFigure]:
    beside = _("This version’s plan: %(regret)s")
    proof = _("No plan that meets the rules does better. The gap is %(gap)s of the mean cost.")
    return [
        KeyFigure(_("Mean regret"), money(robust.mean), beside % {"regret": money(tested.mean)}),
        KeyFigure(
            _("Largest regret"), money(robust.largest), beside % {"regret": money(tested.largest)}
        ),
        KeyFigure(
            _("Bound on the mean regret")
            if result.criterion == "mean-regret"
            else _("Bound on the largest regret"),
            money(result.bound),
            proof % {"gap": percent(round(result.gap or 0, 9), 2)},
        ),
        KeyFigure(
            _("Mean cost"), money(result.mean_cost), _("Investment and expected damage, discounted")
        ),
    ]


def _warnings(result: solver.RobustResult, tested: Regrets) -> list[str]:
    warnings = []
    if result.status != "optimal":
        warnings.append(
            _(
                "The time ran out before all was proven. A better plan may exist, and the regrets "
                "may be too low. Allow more time, or choose fewer futures."
            )
        )
    if tested.breaks_rules_in:
        text = _(
            "This version’s plan breaks a rule in %(broken)s of the %(count)s futures. Its regret "
            "there leaves out the cost of complying."
        )
        warnings.append(text % {"broken": len(tested.breaks_rules_in), "count": len(tested.each)})
    return [*warnings, *map(formatting.message, result.warnings)]


def _names(futures: Sequence[solver.Future]) -> list[str]:
    return [f"{number}. {one.name}" for number, one in enumerate(futures, start=1)]


def _chart(futures: Sequence[solver.Future], robust: Regrets, tested: Regrets) -> Chart:
    description, axis = [_("What a plan costs beyond the best for that future.")], {}
    # A plan that falls behind the water for centuries would dwarf every other bar.
    if 0 < (edge := MOST_TIMES_LONGER * robust.largest) < tested.largest:
        axis["range"] = [0, edge]
        description.append(_("The longest bars are cut off. The table has their figures."))
    # An axis has little room for a name.
    names = [name.replace(" × ", "×").replace(" · ", ", ") for name in _names(futures)]
    return Chart(
        "regret",
        _("Regret in each future"),
        Axis(_("Regret (€ million)"), formatter=amount, plotly=axis),
        Axis(_("Future"), "category"),
        [Series(plan.name, plan.each, names, Mark.HORIZONTAL_BARS) for plan in (robust, tested)],
        " ".join(description),
        height_px=130 + 36 * len(futures),
        plotly={"barmode": "group"},
    )


def _futures_table(settings: Json, futures: Sequence[solver.Future]) -> DataTable:
    damages = [future["document"]["damage"] for future in settings["futures"]]
    return DataTable(
        "futures",
        _("Futures"),
        [
            Column(_("Future")),
            Column(_("Weight"), percent),
            Column(_("Damage growth per year"), percent),
            Column(_("Cost of its own best plan (€ million)"), amount),
        ],
        [
            [name, one.weight, damage["growth"], one.optimum]
            for name, one, damage in zip(_names(futures), futures, damages, strict=True)
        ],
    )


def _regret_table(futures: Sequence[solver.Future], *first: Regrets) -> DataTable:
    own = [
        Regrets.of(
            _("Best for future %(number)s") % {"number": number},
            one.own_plan_regrets,
            one.own_plan_breaks_rules,
            futures,
        )
        for number, one in enumerate(futures, start=1)
    ]
    plans = [*first, *own]
    columns = [
        Column(_("Plan")),
        Column(_("Mean"), amount),
        Column(_("Largest"), amount),
        *(Column(_("Future %(number)s") % {"number": n + 1}, amount) for n in range(len(futures))),
    ]
    rows: list[list[float | str | None]]
    rows = [[plan.name, plan.mean, plan.largest, *plan.each] for plan in plans]
    if any(plan.breaks_rules_in for plan in plans):
        columns.append(Column(_("Breaks a rule in futures")))
        for row, plan in zip(rows, plans, strict=True):
            row.append(", ".join(map(str, plan.breaks_rules_in)) or None)
    description = _("In € million, discounted. Each plan is kept to the end, whatever comes.")
    return DataTable("regrets", _("Regret of each plan"), columns, rows, description)


def _works(plan: PlanReport) -> DataTable:
    """Heights and designs have columns only where the ring has them."""
    segments = plan.document.segments
    columns = [Column(_("Year"), str), Column(_("Segment"))]
    if heights := any(segment.has_height_curve for segment in segments):
        columns += [
            Column(_("From (cm)"), formatting.significant),
            Column(_("To (cm)"), formatting.significant),
            Column(_("Measures")),
        ]
    if designs := any(segment.designs for segment in segments):
        columns.append(Column(_("Design")))
    rows: list[list[Value]] = [
        [
            *(one.year, one.segment),
            *((one.from_cm, one.to_cm, "; ".join(one.measures)) if heights else ()),
            *((one.design,) if designs else ()),
            one.cost,
        ]
        for one in plan.pricing.works
    ]
    columns.append(Column(_("Cost (€ million)"), amount))
    return DataTable("works", _("Works"), columns, rows, download_only=True)
