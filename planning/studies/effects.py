"""What a varied parameter does to a plan, in the words, axes and columns that studies share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from planning import formatting
from planning.presentation.caveats import what_the_optimal_standard_is
from planning.presentation.charts import Axis
from planning.studies.findings import Column, Value
from planning.studies.kind import Json
from planning.studies.parameter import SHIFT_OF
from planning.studies.parameters import reach_note
from planning.studies.trials import Trial, standard_year

MOST_NAMED = 3


@dataclass(frozen=True)
class Effect:
    key: str
    title: str
    axis: Axis
    read: Callable[[Trial], float | None]

    def write(self, value: float) -> str:
        """With its unit, for a sentence."""
        return formatting.money(value) if self.axis.scale == "linear" else self.axis.text(value)

    def text(self, trial: Trial) -> str:
        if trial.status != "solved":
            return outcome(trial)
        value = self.read(trial)
        return _("None") if value is None else self.write(value)


def effects(document: solver.Document) -> tuple[Effect, Effect, Effect, Effect]:
    """On the total cost, the year and the cost of the first works, and the optimal standard."""
    standard = _("Optimal standard in %(year)s") % {"year": standard_year(document)}
    return (
        Effect(
            "cost",
            _("Total cost"),
            Axis(_("Present value (€ million)")),
            lambda trial: trial.cost,
        ),
        Effect(
            "first-year",
            _("Year of the first works"),
            Axis(_("Year"), "year"),
            lambda trial: trial.first_year,
        ),
        Effect(
            "first-cost",
            _("Cost of the first works"),
            Axis(_("Not discounted (€ million)")),
            lambda trial: trial.first_cost if trial.first_year is not None else None,
        ),
        Effect(
            "standard",
            standard,
            Axis(_("Flood probability per year"), "probability"),
            lambda trial: trial.standard,
        ),
    )


def around(axis: Axis, values: Sequence[float]) -> Axis:
    """The same axis, close around the values, where differences matter more than sizes."""
    if axis.scale == "probability":
        return axis
    low, high = min(values), max(values)
    margin = max(0.06 * (high - low), 3 if axis.scale == "year" else 0.001 * abs(high)) or 1
    start = max(low - margin, 0) if low >= 0 else low - margin
    return replace(axis, plotly={"range": [start, high + margin]})


def outcome(trial: Trial) -> str:
    names = {
        "solved": _("Solved"),
        "impossible": _("Impossible"),
        "infeasible": _("No plan"),
        "stopped": _("Out of time"),
    }
    return names[trial.status]


def trial_columns(document: solver.Document) -> list[Column]:
    return [
        Column(_("Total cost (€ million)"), formatting.amount),
        Column(_("First works"), str),
        Column(_("Their cost (€ million)"), formatting.amount),
        Column(effects(document)[-1].title, formatting.probability),
        Column(_("Regret of this plan (€ million)"), formatting.amount),
    ]


def regret(trial: Trial) -> float | None:
    """Below zero only where the chosen plan breaks a rule, or by less than the gap."""
    if trial.chosen_cost is None or trial.cost is None:
        return None
    return round(trial.chosen_cost - trial.cost, 6) + 0.0


def trial_cells(trial: Trial) -> list[Value]:
    if trial.status != "solved":
        return [outcome(trial), None, None, None, None]
    if trial.first_year is None:
        return [trial.cost, _("None"), None, trial.standard, regret(trial)]
    return [trial.cost, trial.first_year, trial.first_cost, trial.standard, regret(trial)]


def regret_note() -> str:
    return _(
        "Regret is the extra cost of keeping the present plan, over the best one for those values. "
        "It can be negative where the present plan would break a rule."
    )


def troubles(named: Sequence[tuple[str, Trial]]) -> list[str]:
    """The first few trials without a plan, each with its cause, and what the solver warned of."""
    failed = [(name, trial.reason) for name, trial in named if trial.reason]
    said = [f"{name}: {formatting.message(reason)}" for name, reason in failed[:MOST_NAMED]]
    if (more := len(failed) - MOST_NAMED) > 0:
        text = ngettext("%(count)s more has no plan.", "%(count)s more have no plan.", more)
        said.append(text % {"count": formatting.number(more)})
    if doubts := [trial.doubt for _name, trial in named if trial.doubt is not None]:
        text = _(
            "Solves that ran out of time: %(count)s of %(all)s. Their costs may be up to %(share)s "
            "too high, and their best plans may start with other works. Allow more time for sure "
            "figures."
        )
        counts = {"count": formatting.number(len(doubts)), "all": formatting.number(len(named))}
        said.append(text % {"share": formatting.percent(max(doubts), 2), **counts})
    if capped := sum(trial.capped for _name, trial in named):
        text = _(
            "In %(count)s of %(all)s cases the present plan lets the flood probability pass 1 a "
            "year. Its cost and regret there count at most one flood a year."
        )
        counts = {"count": formatting.number(capped), "all": formatting.number(len(named))}
        said.append(text % counts)
    if warned := [(name, trial.warning) for name, trial in named if trial.warning]:
        text = _("Plans with a warning: %(count)s of %(all)s. The first is %(name)s: %(warning)s")
        name, warning = warned[0]
        counts = {"count": formatting.number(len(warned)), "all": formatting.number(len(named))}
        said.append(text % {"name": name, "warning": formatting.message(warning), **counts})
    return said


def solving_assumptions(settings: Json) -> list[tuple[str, str]]:
    said = [(_("Gap"), formatting.percent(settings["gap"]))]
    if limit := settings.get("time_limit"):
        said.append((_("Time limit for each solve"), formatting.duration(limit)))
    return said


def note(document: solver.Document, settings: Json) -> str:
    """What the terms mean, and what the varied parameters reach."""
    keys = [one["parameter"] for one in settings["ranges"]]
    shifts = _(
        "A shift is added to the reliability index β in every year, for today’s dike and for every "
        "design. Below 0 the dike is weaker."
    )
    said = [
        shifts if any(key.startswith(SHIFT_OF) for key in keys) else "",
        reach_note(document, keys),
        what_the_optimal_standard_is(),
    ]
    return " ".join(filter(None, said))
