"""Bases that apply the rule of who sees what, and the roles, to every admin page."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, ClassVar, cast

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db import models
from django.http import Http404, HttpRequest
from django.utils.translation import gettext_lazy as _

from planning.admin.conflicts import NoticesOthers
from planning.admin.reasons import AsksWhy
from planning.forms.parameters import form_field
from planning.models import ClimateOutlook, DikeRing, EconomicOutlook, Role, Scenario, Segment, Team
from planning.models.visibility import VisibleQuerySet
from planning.operations.teams.permissions import EDITORS, teams_with_role

# A row that hangs under one of these belongs to its team, so only that team may choose it.
TEAM_PATHS: dict[type[models.Model], str] = {
    Team: "pk",
    DikeRing: "team",
    Segment: "ring__team",
    ClimateOutlook: "ring__team",
    Scenario: "ring__team",
}


def ring_column(path: str) -> Callable[[Any], str]:
    """A column for the ring at `path`, which Django would head with the path itself."""

    @admin.display(description=_("dike ring"), ordering=path)
    def ring(row: Any) -> str:
        return str(attrgetter(path.replace("__", "."))(row))

    return ring


class ListField(forms.JSONField):
    """Django reads an emptied box as null, which a column of lists cannot hold."""

    def __init__(self, *, empty: Callable[[], Any] = list, **options: Any) -> None:
        super().__init__(**options)
        self.empty = empty

    def to_python(self, value: Any) -> Any:
        content = super().to_python(value)
        return self.empty() if content is None else content


class Access(admin.options.BaseModelAdmin[Any]):
    """Roles take the place of Django's permissions."""

    editors: ClassVar[tuple[Role, ...]] = EDITORS

    def teams(self, request: HttpRequest) -> models.QuerySet[Team]:
        return teams_with_role(request.user, self.editors)

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        return cast("VisibleQuerySet[Any]", super().get_queryset(request)).visible_to(request.user)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_staff

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_staff

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if isinstance(db_field, models.JSONField) and not db_field.null:
            kwargs |= {"form_class": ListField, "widget": forms.Textarea({"rows": 3})}
            kwargs["empty"] = dict if db_field.default is dict else list
        if isinstance(db_field, models.FloatField):
            # A browser's number box follows the browser's language, not the page's.
            return form_field(db_field)
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        choices = kwargs.get("queryset", db_field.related_model._default_manager.all())
        if isinstance(choices, VisibleQuerySet):
            choices = choices.visible_to(request.user)
        if path := TEAM_PATHS.get(db_field.related_model):
            choices = choices.filter(**{f"{path}__in": self.teams(request)})
        of_a_ring = db_field.related_model in (Segment, ClimateOutlook, EconomicOutlook)
        kwargs["queryset"] = choices.select_related("ring") if of_a_ring else choices
        field: Any = super().formfield_for_foreignkey(db_field, request, **kwargs)
        if of_a_ring:
            # Many rings have a segment named "north".
            field.label_from_instance = lambda row: f"{row.ring.code}: {row}"
        return field


class VisibleAdmin(Access, admin.ModelAdmin[Any]):
    """Read-only. What the user may not see answers 404."""

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        if found := super().get_object(request, object_id, from_field):
            return found
        raise Http404

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class EditableAdmin(NoticesOthers, AsksWhy, VisibleAdmin):
    """Editable by the team at `team_path`. A row stays with the owner that it was made for."""

    team_path: ClassVar[str]
    actions = None

    def has_add_permission(self, request: HttpRequest) -> bool:
        # Django asks this several times for each model in the menu, on every page.
        known: dict[tuple[Role, ...], bool] = vars(request).setdefault("_holds_role", {})
        if self.editors not in known:
            known[self.editors] = request.user.is_superuser or self.teams(request).exists()
        return known[self.editors]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        if obj is None or request.user.is_superuser:
            return self.has_add_permission(request)
        owned = self.get_queryset(request).filter(**{f"{self.team_path}__in": self.teams(request)})
        return owned.filter(pk=obj.pk).exists()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        owner = self.team_path.partition("__")[0]
        fixed = (owner,) if obj and owner != "pk" else ()
        return (*super().get_readonly_fields(request, obj), *fixed)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form = super().get_form(request, obj, change, **kwargs)
        return _checking_constraints(form) if obj else form


def _checking_constraints(form: Any) -> Any:
    """Django skips constraints on read-only fields, so a name used twice would be a crash."""

    class Form(form):  # type: ignore[misc]
        def _post_clean(self) -> None:
            super()._post_clean()
            if not self.errors:
                try:
                    self.instance.validate_constraints()
                except ValidationError as error:
                    self.add_error(None, error.messages)

    return Form


class ChildInline(Access, admin.TabularInline[Any, Any]):
    """Rows that whoever may change the parent may add, change and delete."""

    extra = 0

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        parent = self.admin_site.get_model_admin(self.parent_model)
        return parent.has_change_permission(request, obj)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)
