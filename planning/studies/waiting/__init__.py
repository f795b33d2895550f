"""The cost of waiting: the best plan that allows no works before each later year.

Every delay is solved on one grid, the version's with all years of delay added. A longer delay then
only takes choices away, so the costs can be compared and never fall.
"""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import solver
from planning.forms.fields import NumberField
from planning.models import validators
from planning.operations.documents import checked
from planning.parameters import numbers
from planning.studies.kind import Json, Kind, Pace, StudyForm, Subject
from planning.studies.waiting.delay_costs import present

LONGEST_DELAY_YEARS = 50
# A year's delay may cost a ten-thousandth of the total, which the gap must not hide.
GAP = 1e-6


class WaitingForm(StudyForm):
    years = NumberField(
        numbers.WHOLE,
        label=gettext_lazy("Longest delay (years)"),
        initial=10,
        validators=[MinValueValidator(1), MaxValueValidator(LONGEST_DELAY_YEARS)],
        widget=forms.TextInput({"class": "w-auto"}),
        help_text=gettext_lazy("Each delay up to this one gets its own best plan."),
    )
    time_limit = NumberField(
        label=gettext_lazy("Time limit for each delay (seconds)"),
        initial=20,
        validators=[validators.positive],
        widget=forms.TextInput({"class": "w-auto"}),
        help_text=gettext_lazy("Then keep the best plan so far, with its lower bound."),
    )

    def clean(self) -> dict[str, Any]:
        if reason := obstacle(self.subject):
            raise ValidationError(reason)
        room = self.subject.document.end_year - 1 - first_year(self.subject)
        if self.cleaned_data.get("years", 0) > room:
            message = _("The horizon leaves room for a delay of at most %(years)s years.")
            self.add_error("years", message % {"years": room})
        return self.cleaned_data


def obstacle(subject: Subject) -> str:
    if not subject.result.works:
        return _("This plan has no works, so there is nothing to delay.")
    year = first_year(subject)
    if any(works.year == year for works in subject.document.committed_works):
        text = _("The plan starts in %(year)s with committed works, which cannot be delayed.")
        return text % {"year": year}
    return ""


def first_year(subject: Subject) -> int:
    return min(works.year for works in subject.result.works)


def delayed(subject: Subject, longest: int, delay: int) -> solver.Document:
    content, first = subject.document.to_json(), first_year(subject)
    content["grid"]["years"] = sorted(
        {*content["grid"]["years"], *range(first, first + longest + 1)}
    )
    return checked(content | {"first_works_year": first + delay})


def split(_subject: Subject, settings: Json) -> list[Json]:
    return [{"delay": delay} for delay in range(settings["years"] + 1)]


def compute(subject: Subject, settings: Json, share: Json, pace: Pace) -> Json:
    document = delayed(subject, settings["years"], share["delay"])
    options = solver.Options(
        gap=GAP, time_limit=settings["time_limit"], confirm=False, explain=False
    )
    return solver.solve(document, options, should_stop=pace.should_stop).to_json()


def combine(subject: Subject, _settings: Json, results: Sequence[Json]) -> Json:
    """A plan for a longer delay also serves a shorter one, which mends what a time limit left."""
    delays: list[Json] = []
    best = None
    for delay, stored in reversed(list(enumerate(results))):
        result = solver.Result.from_json(stored)
        if result.has_plan and (best is None or stored["objective"] <= best["objective"]):
            best = stored
        works = best["works"] if best else []
        starts = min((one["year"] for one in works), default=None)
        delays.append(
            {
                "year": first_year(subject) + delay,
                "status": result.status,
                "reason": stored["reason"],
                "bound": stored["bound"],
                "cost": best and best["objective"],
                "first_works_year": starts,
                "first_works_cost": best and sum(w["cost"] for w in works if w["year"] == starts),
            }
        )
    return {"delays": delays[::-1]}


KIND = Kind(
    key="waiting",
    position=50,
    title=gettext_lazy("The cost of waiting"),
    question=gettext_lazy(
        "Permits and money may come late. What does each year of delay to the first works cost, "
        "and when does waiting break a rule?"
    ),
    form=WaitingForm,
    split=split,
    compute=compute,
    combine=combine,
    present=present,
    obstacle=obstacle,
)
