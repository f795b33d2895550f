"""The admin asks why, as the pages do, and gives the answer to the audit trail."""

from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.utils import flatten_fieldsets
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from planning.forms.editor import ReasonForm
from planning.operations.audit import acting


class AsksWhy(admin.ModelAdmin[Any]):
    """A change or a deletion needs a reason. An addition may have one."""

    delete_confirmation_template = "audit/admin_delete.html"

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        fieldsets = super().get_fieldsets(request, obj)
        if obj and not self.has_change_permission(request, obj):
            return fieldsets
        return [*fieldsets, (_("Audit trail"), {"fields": ("reason",)})]

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        if "fields" not in kwargs:
            kwargs["fields"] = flatten_fieldsets(self.get_fieldsets(request, obj))
        if "reason" not in (kwargs["fields"] or ()):
            return super().get_form(request, obj, change=change, **kwargs)
        kwargs["fields"] = [name for name in kwargs["fields"] if name != "reason"]
        # Django makes this class anew for each request.
        form = super().get_form(request, obj, change=change, **kwargs)
        reason = ReasonForm().fields["reason"]
        form.base_fields["reason"] = form.declared_fields["reason"] = reason
        reason.required = obj is not None
        reason.widget.attrs["class"] = "vLargeTextField"
        return form

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with acting(reason=_reason(request)):
            return super().changeform_view(request, *args, **kwargs)

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        if request.POST and not _reason(request):
            row = self.get_object(request, object_id)
            if row and self.has_delete_permission(request, row):
                messages.error(request, _("Give a reason for this change."))
                return redirect(request.get_full_path())
        context = {"reason_form": ReasonForm(), **(extra_context or {})}
        with acting(reason=_reason(request)):
            return super().delete_view(request, object_id, context)


def _reason(request: HttpRequest) -> str:
    form = ReasonForm(request.POST)
    return str(form.cleaned_data["reason"]) if form.is_valid() else ""
