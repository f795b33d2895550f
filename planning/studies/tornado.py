"""Sensitivity: each parameter down and up in turn, with the plan solved again."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning import formatting
from planning.presentation.charts import PALETTE, Axis, Chart, Mark, Series, Table
from planning.studies import defaults, effects
from planning.studies.distributions import Range, ranges_of
from planning.studies.effects import Effect
from planning.studies.findings import Column, DataTable, Findings, KeyFigure
from planning.studies.kind import Json, Kind, Pace, Subject
from planning.studies.range_forms import RangesForm
from planning.studies.trials import (
    Trial,
    compute_trials,
    join_trials,
    read_plan,
    split_trials,
    trials_of,
)

MOST_BARS = 15


@dataclass(frozen=True)
class Swing:
    """The plans at both ends of one range."""

    range: Range
    low: Trial
    high: Trial

    @property
    def ends(self) -> list[tuple[float, Trial]]:
        return [(self.range.low, self.low), (self.range.high, self.high)]

    def values(self, effect: Effect, base: Trial) -> list[float]:
        read = map(effect.read, (self.low, base, self.high))
        return [value for value in read if value is not None]

    def width(self, effect: Effect, base: Trial) -> float:
        values = self.values(effect, base) or [1]
        if effect.axis.scale == "probability":
            return math.log(max(values) / min(values))
        return max(values) - min(values)


def split(subject: Subject, settings: Json) -> list[Json]:
    return split_trials(subject, 2 * len(settings["ranges"]))


def compute(subject: Subject, settings: Json, share: Json, pace: Pace) -> Json:
    cases = [[one.at(value)] for one in ranges_of(settings) for value in (one.low, one.high)]
    return compute_trials(subject, cases[share["start"] : share["stop"]], settings, pace)


def present(subject: Subject, settings: Json, result: Json) -> Findings:
    document, trials = subject.document, trials_of(result)
    base, all_effects = read_plan(document, subject.result), effects.effects(document)
    cost, first_year, _first_cost, standard = all_effects
    swings = list(map(Swing, ranges_of(settings), trials[::2], trials[1::2]))
    swings = _widest_first(swings, cost, base)
    named = [
        (f"{swing.range.name} {swing.range.text(value)}", trial)
        for swing in swings
        for value, trial in swing.ends
    ]
    rows = [[name, *effects.trial_cells(trial)] for name, trial in named]
    table = DataTable(
        "cases",
        _("Every case"),
        [Column(_("Case")), *effects.trial_columns(document)],
        [[_("This version"), *effects.trial_cells(base)], *rows],
        effects.regret_note(),
    )
    return Findings(
        _headline(swings[0], cost, base),
        _first_works(base, trials),
        [_figure(swings, effect, base) for effect in (cost, first_year, standard)],
        effects.troubles(named),
        [chart for effect in all_effects if (chart := _chart(swings, effect, base))],
        [table],
        effects.solving_assumptions(settings),
        note=effects.note(document, settings),
    )


def _widest_first(swings: Sequence[Swing], effect: Effect, base: Trial) -> list[Swing]:
    return sorted(swings, key=lambda swing: -swing.width(effect, base))


def _headline(widest: Swing, cost: Effect, base: Trial) -> str:
    if not widest.width(cost, base):
        return _("None of the cases that have a plan changes the total cost.")
    costs = widest.values(cost, base)
    return _("%(parameter)s matters most: the total cost runs from %(least)s to %(most)s.") % {
        "parameter": widest.range.name,
        "least": formatting.money(min(costs)),
        "most": formatting.money(max(costs)),
    }


def _first_works(base: Trial, trials: Sequence[Trial]) -> str:
    same = sum(one.status == "solved" and one.first_year == base.first_year for one in trials)
    if base.first_year is None:
        text = _("Carrying out no works stays best in %(same)s of the %(all)s cases.")
    else:
        text = _("The first works stay in %(year)s in %(same)s of the %(all)s cases.")
    counted = text % {"year": base.first_year, "same": same, "all": len(trials)}
    return f"{counted} {_('Each case changes one parameter, and is solved again.')}"


def _figure(swings: Sequence[Swing], effect: Effect, base: Trial) -> KeyFigure:
    values = [value for swing in swings for value in swing.values(effect, base)]
    if not values:
        return KeyFigure(effect.title, _("None"))
    span = " – ".join(dict.fromkeys(map(effect.write, (min(values), max(values)))))
    widest = _widest_first(swings, effect, base)[0]
    note = _("Moved most by: %(parameter)s") % {"parameter": widest.range.name}
    return KeyFigure(effect.title, span, note if widest.width(effect, base) else "")


def _chart(swings: Sequence[Swing], effect: Effect, base: Trial) -> Chart | None:
    origin, swings = effect.read(base), _widest_first(swings, effect, base)
    if origin is None or not swings[0].width(effect, base):
        return None
    drawn, series = swings[:MOST_BARS], []
    tips = [
        [origin if (value := effect.read(trial)) is None else value for _at, trial in swing.ends]
        for swing in drawn
    ]
    for side, name in enumerate((_("Low value"), _("High value"))):
        notes = [
            f"{swing.range.text(swing.ends[side][0])}: {effect.text(swing.ends[side][1])}"
            for swing in drawn
        ]
        names = [swing.range.name for swing in drawn]
        ends, starts = [pair[side] for pair in tips], [origin] * len(drawn)
        series.append(
            Series(name, ends, names, Mark.HORIZONTAL_BARS, PALETTE[side], None, starts, notes)
        )
    description = _("The line is this version: %(value)s.") % {"value": effect.text(base)}
    if effect.axis.scale == "probability":
        description += " " + _("The standard follows the rounds of works, so it moves in jumps.")
    if any(effect.read(trial) is None for swing in drawn for _at, trial in swing.ends):
        description += " " + _("A case without a plan, or without such a figure, has no bar.")
    if swings[MOST_BARS:]:
        description += " " + _("The %(count)s largest effects are drawn.") % {"count": MOST_BARS}
    # Two bars on the same side of the line would hide each other.
    hidden = any((low - origin) * (high - origin) > 0 for low, high in tips)
    return Chart(
        effect.key,
        effect.title,
        effects.around(effect.axis, [tip for pair in tips for tip in (*pair, origin)]),
        Axis(_("Parameter"), "category", plotly={"dtick": 1}),
        series,
        description,
        110 + 30 * len(drawn),
        Table(
            [_("Parameter"), _("Low value"), effect.title, _("High value"), effect.title],
            [_row(swing, effect) for swing in swings],
        ),
        {"barmode": "group" if hidden else "overlay"},
        origin,
    )


def _row(swing: Swing, effect: Effect) -> list[str]:
    pairs = [(swing.range.text(value), effect.text(trial)) for value, trial in swing.ends]
    return [swing.range.name, *pairs[0], *pairs[1]]


KIND = Kind(
    "tornado",
    20,
    gettext_lazy("Sensitivity"),
    gettext_lazy("Which parameters move the cost, the first works and the optimal standard most?"),
    RangesForm,
    split,
    compute,
    join_trials,
    present,
    defaults.of_ranges,
)
