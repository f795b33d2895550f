"""Weights for climates, economies and discount schedules. Each combination is a future."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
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
from planning.studies.parameter import MOST_SHIFT, Shift
from planning.studies.parameters import PARAMETERS, parameters_of
from planning.studies.robust.suggestions import FACTORS, SHIFTS

CRITERIA = {
    "mean-regret": gettext_lazy("Least mean regret: the cheapest plan on average"),
    "max-regret": gettext_lazy("Least maximum regret: the plan that is never far from the best"),
}
MOST_FUTURES = 60
MOST_SUGGESTED_OUTLOOKS = 5
# Of all futures together, which one search holds in memory.
MOST_DESIGNS = 60_000
LIGHTEST_SHARE = 1e-9


def most_futures(subject: Subject) -> int:
    return min(MOST_FUTURES, MOST_DESIGNS // max(subject.design_count, 1))


def obstacle(subject: Subject) -> str:
    if most_futures(subject) >= 2:
        return ""
    text = _(
        "One search holds the designs of all futures, %(most)s at most, and this ring has "
        "%(count)s in each. Remove designs that will never be built."
    )
    counts = {"most": MOST_DESIGNS, "count": subject.design_count}
    return text % {name: formatting.number(count) for name, count in counts.items()}


@dataclass(frozen=True)
class Row:
    """One choice on the form. Either it has a step, or the user types a factor to make one."""

    label: str
    weight: forms.BoundField
    step: Any
    factor: forms.BoundField | None = None
    write: Callable[[float], str] = formatting.significant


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
        used = parameters_of(self.subject.document)
        self.shifts = [one for one in used if isinstance(one, Shift)]
        self.groups = [self._climates(), self._economies(), self._schedules()]
        if self.shifts:
            # Indices have the climate in them, so there may be none to choose.
            self.groups = [self._reliabilities(), *(one for one in self.groups if one.rows[1:])]
        # A budget adds up prices, so all futures must agree on them.
        if any(one.key == "designs" for one in used) and not self.subject.document.budgets:
            self.groups.append(self._prices())
        self._suggest_no_more_than_fit()
        if self.subject.design_count:
            reached = min(float(f"{self.subject.result.gap or 0:.2g}"), 0.1)
            self.fields["gap"].initial = max(self.fields["gap"].initial, reached)

    def _suggest_no_more_than_fit(self) -> None:
        """From the last group on, only what the version has keeps a weight."""
        for group in reversed(self.groups):
            weights = [[row.weight.field.initial for row in one.rows] for one in self.groups]
            count = math.prod(sum(map(bool, each)) for each in weights)
            if self.shifts and count > most_futures(self.subject):
                own, *others = group.rows
                if group is self.groups[0]:
                    others = others[1:]
                for row in others:
                    row.weight.field.initial = None
                own.weight.field.initial = 1

    def _reliabilities(self) -> Group:
        """All mechanisms at once, and then each alone."""
        group = Group("reliability", _("Reliability"))
        self._add(group, "own", _("As in this version"), futures.unchanged, 2)
        together = futures.varying(*(shift.key for shift in self.shifts))
        rows = [
            (f"all{n}", _("Shift in every β"), together, 1, by)
            for n, by in enumerate(SHIFTS, start=1)
        ]
        if self.shifts[1:]:
            rows += [
                (f"beta{n}", str(shift.label), futures.varying(shift.key), 0, SHIFTS[0])
                for n, shift in enumerate(self.shifts, start=1)
            ]
        for row in rows:
            self._add(group, *row, is_shift=True)
        return group

    def _prices(self) -> Group:
        group = Group("designs", _("Cost of designs"))
        self._add(group, "own", _("As in this version"), futures.unchanged, 1)
        for index, factor in enumerate(FACTORS, start=1):
            self._add(group, f"scaled{index}", _("Cost ×"), futures.varying("designs"), 0, factor)
        return group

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
        self,
        group: Group,
        key: str,
        label: str,
        step: Any,
        weight: int,
        factor: float = 0,
        *,
        is_shift: bool = False,
    ) -> None:
        name = f"{group.key}-{key}"
        write = self.shifts[0].text if is_shift else formatting.significant
        named = f"{label} {write(factor)}" if factor else label
        choice = {"group": group.title, "choice": named}
        self.fields[name] = NumberField(
            label=_("%(group)s: weight of %(choice)s") % choice,
            required=False,
            initial=weight or None,
            validators=[validators.not_negative],
        )
        if factor:
            within = [MinValueValidator(-MOST_SHIFT), MaxValueValidator(MOST_SHIFT)]
            typed = f"{name}-shift" if is_shift else f"{name}-factor"
            self.fields[typed] = NumberField(
                label=label,
                required=False,
                initial=factor,
                validators=within if is_shift else [validators.not_negative],
            )
        group.rows.append(Row(label, self[name], step, self[typed] if factor else None, write))

    def clean(self) -> None:
        if reason := obstacle(self.subject):
            raise ValidationError(reason)
        chosen = [self._chosen(group) for group in self.groups]
        if self.errors:
            return
        count, most = math.prod(map(len, chosen)), most_futures(self.subject)
        if not 2 <= count <= most:
            message = _("Choose from 2 to %(most)s futures. These weights give %(count)s.")
            raise ValidationError(message % {"most": most, "count": count})
        combinations = list(product(*chosen))
        documents = futures.with_room_to_grow([self._document(each) for each in combinations])
        self._frozen = [
            {"weight": math.prod(one.share for one in each)}
            | futures.frozen(document, [one.step for one in each])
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
                    message = _("Enter a factor, or empty the weight.")
                    if row.factor.name.endswith("-shift"):
                        message = _("Enter a shift, or empty the weight.")
                    self.add_error(row.factor.name, message)
                else:
                    name = f"{row.label} {row.write(factor)}"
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
