"""The editor of a scenario: its assumptions, rules and overrides."""

from collections.abc import Iterable
from functools import partial
from typing import Any, cast

from django import forms
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

import solver
from planning.forms import rules
from planning.forms.editor import Editor
from planning.forms.own_plans import works_title
from planning.forms.parameters import form_field
from planning.forms.rings import choices_field
from planning.forms.rows import REMOVE, Data, Rows
from planning.models import DikeRing, DiscountSchedule, Discretization, Override, Scenario, User
from planning.operations.audit.revisions import Edit
from planning.operations.documents import presets
from planning.operations.runs import solve_scenario
from planning.operations.scenarios.editing import repeated_overrides, update_scenario
from planning.operations.scenarios.versions import (
    CHOICES,
    LATER_CHOICES,
    create_scenario,
    draft_for,
)

OWN = "own"
ALL_CHOICES = (*CHOICES, *LATER_CHOICES)
# For each choice of a named setting: its model, and the fields in which to type a new one.
PRESETS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "discretization": (Discretization, ("horizon_years", "year_offsets", "heights_cm")),
    "discount_schedule": (DiscountSchedule, ("rates", "compounding")),
    "investment_schedule": (DiscountSchedule, ("rates", "compounding")),
}


def _stored_field(model: type[Model], name: str) -> Any:
    return model._meta.get_field(name)


class ScenarioForm(forms.ModelForm[Scenario]):
    class Meta:
        model = Scenario
        formfield_callback = form_field
        fields = (
            "name",
            "description",
            "start_year",
            "first_works_year",
            "climate_outlook",
            "economic_outlook",
            "risk_rule",
            "risk_sampling",
        )

    def __init__(self, data: Data | None, instance: Scenario) -> None:
        super().__init__(data, instance=instance)
        ring = instance.ring
        for name, outlooks in (
            ("climate_outlook", ring.climate_outlooks),
            ("economic_outlook", ring.economic_outlooks),
        ):
            field = choices_field(self, name)
            field.queryset, field.empty_label = outlooks.all(), _("None")
        for name in PRESETS:
            self._add_preset(name)
        heights = self.fields["discretization_heights_cm"]
        heights.help_text = _("Above today's crest, from 0, such as 0; 25; 50; 100.")
        heights.initial = heights.initial or list(solver.default_heights())
        self.fields["risk_sampling"].required = False
        if ring.mechanisms:
            self.fields["risk_rule"].disabled = True
        # With a name alone the defaults apply, so a script need not repeat them.
        if not instance.pk:
            for name in ("start_year", "risk_rule", *PRESETS):
                self.fields[name].required = False

    def _add_preset(self, name: str) -> None:
        model, content = PRESETS[name]
        stored, chosen = _stored_field(Scenario, name), getattr(self.instance, name)
        usable = model.objects.usable_by(self.instance.ring.team_id)
        self.fields[name] = forms.ChoiceField(
            label=capfirst(stored.verbose_name),
            help_text=stored.help_text,
            required=not stored.blank,
            initial=chosen.pk if chosen else "",
            choices=[
                *([("", _("The same as for damage"))] if stored.blank else []),
                *((preset.pk, str(preset)) for preset in usable),
                (OWN, _("Type my own…")),
            ],
        )
        example = chosen or self.instance.discount_schedule
        for part in content:
            field = form_field(_stored_field(model, part), initial=getattr(example, part))
            self.fields[f"{name}_{part}"] = cast("forms.Field", field)
            self.fields[f"{name}_{part}"].required = False

    def clean_start_year(self) -> int:
        return self.cleaned_data["start_year"] or self.instance.start_year

    def clean_risk_rule(self) -> str:
        return self.cleaned_data["risk_rule"] or self.instance.risk_rule

    def clean_risk_sampling(self) -> str:
        return self.cleaned_data["risk_sampling"] or self.instance.risk_sampling

    def clean(self) -> None:
        for name, (model, content) in PRESETS.items():
            own = {part: f"{name}_{part}" for part in content}
            if self.cleaned_data.get(name) != OWN:
                for field in own.values():
                    self.errors.pop(field, None)
                continue
            for field in own.values():
                if field not in self.errors and not self.data.get(field, "").strip(" ;,"):
                    self.add_error(field, forms.Field.default_error_messages["required"])
            if not self.errors.keys() & own.values():
                try:
                    model(**self._content(name)).full_clean(["name"], validate_constraints=False)
                except forms.ValidationError as error:
                    for part, faults in error.message_dict.items():
                        self.add_error(own.get(part), forms.ValidationError(faults))

    def _content(self, name: str) -> dict[str, Any]:
        return {part: self.cleaned_data[f"{name}_{part}"] for part in PRESETS[name][1]}

    def set_presets(self, by: User) -> None:
        """What was typed becomes a named setting of the team, for other scenarios to choose."""
        for name, (model, _parts) in PRESETS.items():
            if (chosen := self.cleaned_data[name]) == OWN:
                find: Any = presets.grid_with if model is Discretization else presets.schedule_with
                preset = find(**self._content(name), team=self.instance.ring.team, by=by)
                setattr(self.instance, name, preset)
            elif chosen:
                setattr(self.instance, name, model.objects.get(pk=chosen))
            elif _stored_field(Scenario, name).blank:
                setattr(self.instance, name, None)


def _standard_title(form: forms.BaseForm) -> str:
    return _("Standard from %(year)s") % {"year": form["from_year"].value() or ""}


def _budget_title(form: forms.BaseForm) -> str:
    return _("Budget from %(year)s") % {"year": form["from_year"].value() or ""}


def _override_title(form: Any) -> str:
    return _("Override of %(parameter)s") % {"parameter": form.stored or _("a new parameter")}


def _typed(rows: Rows) -> list[dict[str, Any]]:
    return [{k: v for k, v in form.cleaned_data.items() if k != REMOVE} for form in rows.kept]


def _values(rows: Rows) -> list[dict[str, float]]:
    return sorted(_typed(rows), key=lambda row: row["from_year"])


class ScenarioEditor(Editor):
    """With `solve` among the data, saving also starts a run."""

    form: ScenarioForm

    def __init__(self, ring: DikeRing, scenario_id: int | None, data: Data | None) -> None:
        self.then_solve = "solve" in (data or {})
        if scenario_id:
            self.scenario = ring.scenarios.get(pk=scenario_id)
        else:
            presets.install()
            self.scenario = draft_for(ring)
        self.form = ScenarioForm(data, self.scenario)
        standards, budgets = map(
            rules.keyed_by_year, (self.scenario.standards, self.scenario.budgets)
        )
        self.standards = Rows("standard", data, rules.StandardRow, standards, title=_standard_title)
        self.budgets = Rows("budget", data, rules.BudgetRow, budgets, title=_budget_title)
        works = rules.keyed_works(self.scenario.committed_works)
        self.committed = Rows("committed", data, rules.CommittedRow, works, title=works_title)
        self.segments = list(ring.segments.all())
        stored = list(self.scenario.overrides.select_related("segment")) if scenario_id else []
        self.overrides = Rows(
            "override",
            data,
            partial(rules.OverrideRow, self.segments),
            {override.pk: {"stored": override} for override in stored},
            title=_override_title,
        )
        self.tables = (self.standards, self.budgets, self.committed, self.overrides)

    @property
    def design_names(self) -> dict[str, list[str]]:
        return {one.name: [design["name"] for design in one.designs] for one in self.segments}

    def check_rows(self) -> None:
        for row, fault in repeated_overrides(
            (row, row.cleaned_data["segment"], row.cleaned_data["parameter"])
            for row in self.overrides.kept
            if not row.errors.keys() & {"segment", "parameter"}
        ):
            row.add_error("parameter", fault)

    def histories(self) -> Iterable[Any]:
        return [self.scenario.history.all()]

    def save(self, by: User, reason: str) -> str:
        scenario = self.scenario
        self.form.set_presets(by)
        scenario.standards, scenario.budgets = _values(self.standards), _values(self.budgets)
        if any(row.has_changed() for row in self.committed.forms):
            scenario.committed_works = _typed(self.committed)
        if scenario.pk:
            update_scenario(scenario, self._override_edit(), by=by, reason=reason)
        else:
            scenario = create_scenario(
                scenario.ring,
                by=by,
                overrides=self._override_edit().saved,
                **{name: getattr(scenario, name) for name in ("name", "description", *ALL_CHOICES)},
            )
        if self.then_solve:
            message = reason or str(_("First version."))
            return solve_scenario(scenario, by=by, message=message).get_absolute_url()
        return scenario.get_absolute_url()

    def _override_edit(self) -> Edit[Override]:
        """A row that now names another parameter or segment is another override."""
        saved, removed = [], [form.stored for form in self.overrides.removed]
        for form in (form for form in self.overrides.kept if form.has_changed()):
            if form.stored and form.changed_data == ["value"]:
                form.stored.value = form.instance.value
                saved.append(form.stored)
                continue
            saved.append(form.instance)
            if form.stored:
                removed.append(form.stored)
        return Edit(saved, removed)
