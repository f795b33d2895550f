"""Weights for climates, economies and discount schedules. Each combination is a future."""

import math
import re
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning import formatting
from planning.forms.fields import NumberField
from planning.forms.solving import below_one
from planning.models import DiscountSchedule, validators
from planning.parameters import numbers
from planning.studies import futures
from planning.studies.futures import Futures, Step
from planning.studies.kind import Json, StudyForm, Subject
from planning.studies.parameters import PARAMETERS

CRITERIA = {
    "mean-regret": gettext_lazy("Least mean regret: the cheapest plan on average"),
    "max-regret": gettext_lazy("Least maximum regret: the plan that is never far from the best"),
}
MOST_FUTURES = 60
MOST_SUGGESTED_OUTLOOKS = 5
# Mild, since they hold for centuries in which no plan is adjusted.
FACTORS = (0.8, 1.2)
LIGHTEST_SHARE = 1e-9


def default_factors(_subject: Subject, settings: Json) -> list[str]:
    """A stored future keeps its factors only in its name, in the language of who started it."""
    names = (future["document"]["name"] for future in settings["futures"])
    choices = dict.fromkeys(choice for name in names for choice in name.split(" · "))
    usual = [
        choice
        for choice in choices
        if (factor := re.search(r"× ([0-9]+[.,][0-9]+)$", choice))
        and float(factor[1].replace(",", ".")) in FACTORS
    ]
    text = _(
        "These factors are Dikesite’s defaults, invented round numbers and not forecasts: "
        "%(names)s."
    )
    return [text % {"names": "; ".join(usual)}] if usual else []


@dataclass(frozen=True)
class Row:
    """One choice on the form. Either it has a step, or the user types a factor to make one."""

    label: str
    weight: forms.BoundField
    step: Any
    factor: forms.BoundField | None = None


@dataclass(frozen=True)
class Group:
    key: str
    title: str
    rows: list[Row] = field(default_factory=list)


@dataclass(frozen=True)
class Choice:
    name: str
    share: float
    step: Step


class RobustForm(StudyForm):
    fields_template = "studies/_robust_fields.html"

    criterion = forms.ChoiceField(
        label=gettext_lazy("What to aim for"),
        choices=CRITERIA,
        initial="mean-regret",
        widget=forms.RadioSelect,
        help_text=gettext_lazy(
            "Regret is what a plan costs in a future, less the cost of the best plan for that "
            "future. The maximum takes no account of the weights."
        ),
    )
    gap = NumberField(
        numbers.PERCENTAGE,
        label=gettext_lazy("Gap"),
        initial=0.001,
        validators=[below_one],
        help_text=gettext_lazy("Stop once no plan can be better by this share of the mean cost."),
    )
    time_limit = NumberField(
        label=gettext_lazy("Time limit (seconds)"),
        initial=60,
        validators=[validators.positive],
        help_text=gettext_lazy("Then keep the best plan so far, with its lower bound."),
    )

    def __init__(self, data: Any = None, **context: Any) -> None:
        super().__init__(data, **context)
        self._futures = Futures(self.run.version)
        self.groups = [self._climates(), self._economies(), self._schedules()]

    def _climates(self) -> Group:
        group, content = Group("climate", _("Climate")), self.subject.document.to_json()
        outlooks = self.run.version.scenario.ring.climate_outlooks.prefetch_related("segments")
        steps = {(outlook.pk, outlook.name): self._futures.climate(outlook) for outlook in outlooks}
        factors = FACTORS if PARAMETERS["rise"].is_used(content) else ()
        return self._fill(group, steps, _("Rise ×"), futures.rise_times, factors)

    def _economies(self) -> Group:
        group = Group("economy", _("Economy"))
        outlooks = self.run.version.scenario.ring.economic_outlooks.all()
        steps = {(one.pk, one.name): futures.growth_of(one.growth) for one in outlooks}
        factors = FACTORS if self.subject.document.damage.growth else ()
        return self._fill(group, steps, _("Growth ×"), futures.growth_times, factors)

    def _fill(
        self,
        group: Group,
        outlooks: dict[tuple[int, str], Step],
        label: str,
        scale: Any,
        factors: tuple[float, ...],
    ) -> Group:
        """Suggests the ring's outlooks, and factors only where it has fewer than two."""
        enough = len(outlooks) > 1
        self._add(group, "own", _("As in this version"), futures.unchanged, 0 if enough else 2)
        for index, ((pk, name), step) in enumerate(outlooks.items()):
            self._add(group, str(pk), name, step, int(enough and index < MOST_SUGGESTED_OUTLOOKS))
        for index, factor in enumerate(factors, start=1):
            self._add(group, f"scaled{index}", label, scale, int(not enough), factor)
        return group

    def _schedules(self) -> Group:
        group = Group("discount", _("Discounting"))
        self._add(group, "own", _("As in this version"), futures.unchanged, 1)
        for one in DiscountSchedule.objects.usable_by(self.run.version.scenario.ring.team_id):
            self._add(group, str(one.pk), str(one), futures.discounted_by(one), 0)
        return group

    def _add(
        self, group: Group, key: str, label: str, step: Any, weight: int, factor: float = 0
    ) -> None:
        name = f"{group.key}-{key}"
        named = f"{label} {formatting.significant(factor)}" if factor else label
        choice = {"group": group.title, "choice": named}
        self.fields[name] = NumberField(
            label=_("%(group)s: weight of %(choice)s") % choice,
            required=False,
            initial=weight or None,
            validators=[validators.not_negative],
        )
        if factor:
            self.fields[f"{name}-factor"] = NumberField(
                label=label, required=False, initial=factor, validators=[validators.not_negative]
            )
        group.rows.append(Row(label, self[name], step, self[f"{name}-factor"] if factor else None))

    def clean(self) -> None:
        chosen = [self._chosen(group) for group in self.groups]
        if self.errors:
            return
        count = math.prod(map(len, chosen))
        if not 2 <= count <= MOST_FUTURES:
            message = _("Choose from 2 to %(most)s futures. These weights give %(count)s.")
            raise ValidationError(message % {"most": MOST_FUTURES, "count": count})
        combinations = list(product(*chosen))
        documents = futures.with_room_to_grow([self._document(each) for each in combinations])
        self._frozen = [
            {"weight": math.prod(one.share for one in each), "document": document.to_json()}
            for each, document in zip(combinations, documents, strict=True)
        ]

    def _chosen(self, group: Group) -> list[Choice]:
        weights = [self.cleaned_data.get(row.weight.name) or 0 for row in group.rows]
        if not (largest := max(weights)):
            if not any(row.weight.name in self.errors for row in group.rows):
                message = _("%(group)s: give at least one choice a weight.")
                self.add_error(None, message % {"group": group.title})
            return []
        total = sum(weight / largest for weight in weights)
        chosen = []
        for row, weight in zip(group.rows, weights, strict=True):
            share = max(weight / largest / total, LIGHTEST_SHARE)
            if weight and row.factor is None:
                chosen.append(
                    Choice("" if row.step is futures.unchanged else row.label, share, row.step)
                )
            elif weight and row.factor is not None and row.factor.name not in self.errors:
                if (factor := self.cleaned_data[row.factor.name]) is None:
                    self.add_error(row.factor.name, _("Enter a factor, or empty the weight."))
                else:
                    name = f"{row.label} {formatting.significant(factor)}"
                    chosen.append(Choice(name, share, row.step(factor)))
        return chosen

    def _document(self, choices: tuple[Choice, ...]) -> Any:
        name = " · ".join(one.name for one in choices if one.name) or _("As in this version")
        try:
            return self._futures.document(name, [one.step for one in choices])
        except ValidationError as error:
            message = _("The future “%(name)s” cannot be solved. %(cause)s")
            raise ValidationError(message % {"name": name, "cause": error.messages[0]}) from error

    def settings(self) -> Json:
        options = {name: self.cleaned_data[name] for name in ("criterion", "gap", "time_limit")}
        return {**options, "futures": self._frozen}
