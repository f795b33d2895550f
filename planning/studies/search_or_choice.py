"""Better search or wider choice: where a plan's gain on VRTOOL's plan comes from.

Between the two stands the best plan with VRTOOL's choices. All totals are `true_objective`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import solver
from planning import formatting
from planning.files.baselines import KnownPlan
from planning.forms.fields import NumberField
from planning.models import validators
from planning.operations.standards.baselines import works_of
from planning.parameters import numbers
from planning.presentation.works_in_brief import located, some_of
from planning.studies.findings import Column, DataTable, Findings, KeyFigure, Value
from planning.studies.kind import Json, Kind, Pace, StudyForm, Subject

LONGEST_WAIT_YEARS = 100
# A smaller share of the total lies within the gap to which the narrower choices are solved.
NOISE = 2e-6


class ChoicesForm(StudyForm):
    wait_years = NumberField(
        numbers.WHOLE,
        label=gettext_lazy("Works may also wait (years)"),
        initial=20,
        validators=[MinValueValidator(0), MaxValueValidator(LONGEST_WAIT_YEARS)],
        widget=forms.TextInput({"class": "w-auto"}),
        help_text=gettext_lazy("As in VRTOOL’s run. With 0, all is built at once or never."),
    )
    time_limit = NumberField(
        label=gettext_lazy("Time limit (seconds)"),
        initial=60,
        validators=[validators.positive],
        widget=forms.TextInput({"class": "w-auto"}),
        help_text=gettext_lazy("Then keep the best plan so far, with its lower bound."),
    )

    def clean(self) -> Json:
        if reason := obstacle(self.subject):
            raise ValidationError(reason)
        return self.cleaned_data

    def settings(self) -> Json:
        stored = self.run.version.scenario.ring.known_plans
        return super().settings() | {"plans": [one for one in stored if one["kind"] == "greedy"]}


def obstacle(subject: Subject) -> str:
    try:
        solver.check_same_choices(subject.document)
    except solver.NotApplicableError as error:
        return formatting.message(error.reason)
    return ""


def _years(subject: Subject, settings: Json) -> list[int]:
    start, end = subject.document.start_year, subject.document.end_year
    return sorted(year for year in {start, start + settings["wait_years"]} if year < end)


def compute(subject: Subject, settings: Json, _share: Json, _pace: Pace) -> Json:
    years, limit = _years(subject, settings), settings["time_limit"]
    return asdict(solver.best_of_same_choices(subject.document, years, time_limit=limit))


def present(subject: Subject, settings: Json, result: Json) -> Findings:
    document, years = subject.document, _years(subject, settings)
    ours = solver.price_plan(document, subject.result.works).true_objective
    narrow = solver.price_plan(document, [solver.Works(**one) for one in result["works"]])
    between, choice = narrow.true_objective, _step(narrow.true_objective, ours)
    stored, warnings = _stored(document, settings, years)
    wider = (
        _("Wider choice, less what the rules cost") if narrow.broken_rules else _("Wider choice")
    )
    searches = [(name, _step(total, between)) for name, total in stored]
    values = {"choice": formatting.money(choice)}
    if stored:
        name, total = min(stored, key=lambda plan: plan[1])
        search = _step(total, between)
        values |= {"name": name, "search": formatting.money(search)}
        headline = _(
            "Against “%(name)s”, better search saves %(search)s and wider choice %(choice)s."
        )
    else:
        headline = _("Free timing and rebuilding save %(choice)s.")
        warnings.append(_("There is no plan of VRTOOL to compare with, so search is not measured."))
    narrower = _("The best plan with the same choices")
    rows: list[list[Value]] = [
        [name, total, _step(total, between), choice] for name, total in stored
    ]
    rows += [
        [narrower, between, None, choice],
        [_("This plan"), ours, None, None],
    ]
    money = [
        _("Together (€ million)"),
        _("Better search (€ million)"),
        _("Wider choice (€ million)"),
    ]
    columns = [Column(_("Plan")), *(Column(heading, formatting.amount) for heading in money)]
    works: list[list[Value]] = [[str(one.year), located(one), one.cost] for one in narrow.works]
    cost = Column(_("Cost, not discounted (€ million)"), formatting.amount)
    return Findings(
        headline % values,
        _(
            "Between VRTOOL’s plan and this one stands the best plan that builds only in "
            "%(years)s, never rebuilds, and heeds no rules. What it saves on VRTOOL’s plan is "
            "better search. What this plan saves on it is wider choice."
        )
        % {"years": some_of(list(map(str, years)))},
        figures=[
            *(
                KeyFigure(_("Better search"), formatting.money(gain), name)
                for name, gain in searches
            ),
            KeyFigure(wider, formatting.money(choice), _("Free timing and rebuilding")),
        ],
        warnings=[*warnings, *_caveats(subject, narrow, result["bound"], choice)],
        tables=[
            DataTable("steps", _("From plan to plan"), columns, rows),
            DataTable("works", narrower, [Column(_("Year")), Column(_("Works")), cost], works),
        ],
        assumptions=[(_("Years of works"), some_of(list(map(str, years))))],
        note=_(
            "Here any design that builds on no other may wait, where VRTOOL lets only soil wait. "
            "If one that is not soil does, better search is a little overstated. So it is where "
            "this version’s figures are not those of VRTOOL’s run."
        ),
    )


def _step(dearer: float, cheaper: float) -> float:
    return dearer - cheaper if abs(dearer - cheaper) > NOISE * cheaper else 0.0


def _stored(
    document: solver.Document, settings: Json, years: Sequence[int]
) -> tuple[list[tuple[str, float]], list[str]]:
    """The name and total of each plan that can be built, and what to know of the plans."""
    totals, warnings = [], []
    for plan in map(KnownPlan.from_json, settings["plans"]):
        title = _("VRTOOL’s plan “%(name)s”") % {"name": plan.name}
        try:
            totals.append((plan.name, solver.price_plan(document, works_of(plan)).true_objective))
        except solver.PlanError:
            warnings.append(_("%(plan)s cannot be built in this version.") % {"plan": title})
            continue
        if other := sorted({one.year for one in plan.works} - set(years)):
            text = _("%(plan)s also builds in %(years)s, so its choices were not the same.")
            warnings.append(text % {"plan": title, "years": some_of(list(map(str, other)))})
    return totals, warnings


def _caveats(
    subject: Subject, narrow: solver.Pricing, bound: float, choice: float
) -> Iterator[str]:
    if room := _step(narrow.true_objective, bound):
        text = _("The time limit ended the proof. Up to %(amount)s of wider choice may be search.")
        yield text % {"amount": formatting.money(room)}
    if narrow.broken_rules:
        text = _(
            "The plan with the same choices breaks the scenario’s rules, so what those cost is "
            "taken off the gain from wider choice. %(rules)s"
        )
        yield text % {"rules": formatting.message(narrow.broken_rules[0])}
    elif subject.result.status != "optimal":
        yield _("This run’s plan is not proven optimal, so wider choice may be worth more.")
    elif choice < 0:
        yield _(
            "This run’s plan is the dearer, since it keeps to the grid’s years and takes the "
            "weakest segment by period. Use shorter periods, or a smaller gap."
        )


KIND = Kind(
    key="search-or-choice",
    position=60,
    title=gettext_lazy("Better search or wider choice"),
    question=gettext_lazy(
        "VRTOOL builds at once or after 20 years, and never rebuilds. How much of this plan’s "
        "gain comes from searching those choices better, and how much from having more?"
    ),
    form=ChoicesForm,
    split=lambda _subject, _settings: [{}],
    compute=compute,
    combine=lambda _subject, _settings, results: results[0],
    present=present,
    obstacle=obstacle,
)
