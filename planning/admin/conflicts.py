"""An admin form posts every field, so it would undo what others saved while it was open."""

from typing import Any

from django.contrib import admin
from django.db import models
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from planning.models import Action, Change
from planning.presentation.changes import wording


class NoticesOthers(admin.ModelAdmin[Any]):
    """The form's address says how far the audit trail went when it was shown.

    After a later change it comes back with that change and with what was typed.
    """

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        latest = Change.objects.values_list("pk", flat=True).first() or 0
        return super().change_view(request, object_id, f"?seen={latest}", extra_context)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        seen = request.GET.get("seen", "")
        if not (obj and seen.isdecimal() and len(seen) < 19):
            return form
        parts = [inline.model for inline in self.inlines]

        class Form(form):  # type: ignore[misc]
            def clean(self) -> Any:
                if missed := _changes_after(int(seen), obj, parts):
                    lead = _("Somebody else changed this in the meantime.")
                    self.add_error(None, [lead, *map(_in_words, missed)])
                return super().clean()

        return Form


def _changes_after(seen: int, row: models.Model, parts: list[type[models.Model]]) -> list[Change]:
    # Two savers take turns: by this row lock on PostgreSQL, by the transaction on SQLite.
    type(row)._base_manager.select_for_update().get(pk=row.pk)
    shown = Q(kind=row._meta.model_name, object_id=row.pk)
    for relation in row._meta.related_objects:
        if relation.related_model in parts:
            ids = relation.field.model._base_manager.filter(**{relation.field.name: row})
            shown |= Q(kind=ids.model._meta.model_name, object_id__in=ids.values("pk"))
    later = Change.objects.filter(shown, pk__gt=seen, action=Action.CHANGED)
    return list(later.select_related("user").order_by("pk"))


def _in_words(change: Change) -> str:
    said = wording(change)
    who = change.user or change.get_source_display()
    return f"{change.object_name}, {said.field}: {said.old} → {said.new} ({who})"
