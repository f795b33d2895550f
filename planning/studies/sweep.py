"""One parameter over a range, with the plan solved again at each step."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning import formatting
from planning.presentation.charts import INK, PALETTE, Axis, Chart, Mark, Series
from planning.studies import defaults, effects
from planning.studies.distributions import Range, ranges_of
from planning.studies.effects import Effect
from planning.studies.findings import Column, DataTable, Findings
from planning.studies.kind import Json, Kind, Pace, Subject
from planning.studies.parameter import Parameter
from planning.studies.parameters import parameter_of
from planning.studies.range_forms import VaryingForm
from planning.studies.trials import (
    Trial,
    compute_trials,
    join_trials,
    read_plan,
    split_trials,
    trials_of,
)


class SweepForm(VaryingForm):
    parameter = forms.ChoiceField(label=gettext_lazy("Parameter"))
    where = forms.ChoiceField(
        label=gettext_lazy("Where"),
        required=False,
        help_text=gettext_lazy("Damage, rates and budgets always hold for the whole ring."),
    )
    low = forms.CharField(
        label=gettext_lazy("Low"),
        required=False,
        help_text=gettext_lazy(
            "A percentage for a rate, such as 3%. For all else a factor: 0.5 is half of what this "
            "version holds. Empty: the end of the range that stands beside the parameter."
        ),
    )
    high = forms.CharField(label=gettext_lazy("High"), required=False)
    steps = forms.IntegerField(
        label=gettext_lazy("Number of values"), min_value=2, max_value=101, initial=16
    )

    def __init__(self, data: Any = None, **context: Any) -> None:
        super().__init__(data, **context)
        choices = [
            (key, f"{one.label} ({_usual(one, self.document)})")
            for key, one in self.parameters.items()
        ]
        self.fields["parameter"].choices = choices  # type: ignore[attr-defined]
        self.fields["where"].choices = self.places()  # type: ignore[attr-defined]
        if not self.names[1:]:
            del self.fields["where"]
        if self.has_shifts:
            self.fields["low"].help_text = _(
                "A percentage for a rate, such as 3%. For a shift, what to add to β, such as −0.3. "
                "For all else a factor: 0.5 is half of what this version holds. Empty: the end of "
                "the range that stands beside the parameter."
            )
        self.fields["parameter"].help_text = self.reach_note

    def clean(self) -> None:
        if key := self.cleaned_data.get("parameter"):
            self.ranges = self.read_ranges(self.parameters[key])
        self.check_work(self.cleaned_data.get("steps", 0))

    def settings(self) -> Json:
        return super().settings() | {"steps": self.cleaned_data["steps"]}


def _usual(parameter: Parameter, data: Json) -> str:
    return parameter.span(*parameter.usual_range(data))


def values_of(settings: Json) -> list[float]:
    (swept,), last = ranges_of(settings), settings["steps"] - 1
    values = (swept.low + (swept.high - swept.low) * step / last for step in range(last + 1))
    return [round(value, 12) for value in values]


def split(subject: Subject, settings: Json) -> list[Json]:
    return split_trials(subject, settings["steps"])


def compute(subject: Subject, settings: Json, share: Json, pace: Pace) -> Json:
    (swept,), values = ranges_of(settings), values_of(settings)[share["start"] : share["stop"]]
    return compute_trials(subject, [[swept.at(value)] for value in values], settings, pace)


def present(subject: Subject, settings: Json, result: Json) -> Findings:
    document, (swept,) = subject.document, ranges_of(settings)
    steps = list(zip(values_of(settings), trials_of(result), strict=True))
    parameter, data = parameter_of(swept.parameter), document.to_json()
    base = (parameter.base(data), read_plan(document, subject.result))
    table = DataTable(
        "steps",
        _("Every step"),
        [Column(swept.name, swept.text), *effects.trial_columns(document)],
        [[value, *effects.trial_cells(trial)] for value, trial in steps],
        effects.regret_note(),
    )
    solved = [(value, trial) for value, trial in steps if trial.status == "solved"]
    charts = (_chart(swept, steps, base, effect) for effect in effects.effects(document))
    present = "" if swept.segment else parameter.present(data)
    return Findings(
        _headline(swept, solved),
        _first_works([trial for _value, trial in solved]),
        warnings=effects.troubles([(swept.text(value), trial) for value, trial in steps]),
        charts=[chart for chart in charts if chart],
        tables=[table],
        assumptions=[
            (swept.name, parameter.span(swept.low, swept.high)),
            *([(_("In this version"), present)] if present else []),
            *effects.solving_assumptions(settings),
        ],
        note=effects.note(document, settings),
    )


def _headline(swept: Range, solved: Sequence[tuple[float, Trial]]) -> str:
    if not solved:
        return _("%(parameter)s: no value in this range has a plan.") % {"parameter": swept.name}
    (low, first), (high, last) = solved[0], solved[-1]
    text = _("%(parameter)s from %(low)s to %(high)s takes the total cost from %(a)s to %(b)s.")
    return text % {
        "parameter": swept.name,
        "low": swept.text(low),
        "high": swept.text(high),
        "a": formatting.money(first.cost),
        "b": formatting.money(last.cost),
    }


def _first_works(solved: Sequence[Trial]) -> str:
    years = [trial.first_year for trial in solved if trial.first_year is not None]
    said = []
    if len(set(years)) == 1:
        said.append(_("The first works stay in %(year)s.") % {"year": years[0]})
    elif years:
        text = _("The first works fall between %(first)s and %(last)s.")
        said.append(text % {"first": min(years), "last": max(years)})
    if idle := len(solved) - len(years):
        text = _("At %(count)s of the values, carrying out no works is best.")
        said.append(text % {"count": idle})
    return " ".join(said)


def _chart(
    swept: Range, steps: Sequence[tuple[float, Trial]], base: tuple[float, Trial], effect: Effect
) -> Chart | None:
    ys = [effect.read(trial) for _value, trial in steps]
    if all(y is None for y in ys):
        return None
    parameter = parameter_of(swept.parameter)
    xs = [value for value, _trial in steps]
    name = _("Solved again")
    dots = {"mode": "lines+markers"}
    series = [Series(name, xs, ys, plotly=dots)]
    if effect.key == "cost":
        kept = [trial.chosen_cost for _value, trial in steps]
        series.append(Series(_("Keeping this plan"), xs, kept, colour=PALETTE[1], dash="dash"))
    if swept.low <= base[0] <= swept.high:
        series.append(Series(_("This version"), base[:1], [effect.read(base[1])], Mark.POINTS, INK))
    title = swept.name
    if parameter.is_factor:
        title = _("%(parameter)s (factor)") % {"parameter": swept.name}
    x = effects.around(Axis(title, formatter=swept.text), xs)
    if parameter.is_rate:
        x = replace(x, plotly={**x.plotly, "tickformat": ".2~%"})
    shown = [y for one in series for y in one.y if isinstance(y, int | float)]
    return Chart(effect.key, effect.title, x, effects.around(effect.axis, shown), series, "", 300)


KIND = Kind(
    "sweep",
    30,
    gettext_lazy("Sweep of one parameter"),
    gettext_lazy("How does the best plan change as one parameter runs over a range?"),
    SweepForm,
    split,
    compute,
    join_trials,
    present,
    defaults.of_ranges,
)
