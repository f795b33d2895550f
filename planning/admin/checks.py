"""Checks that look beyond one row, as the operations behind the pages make them."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.forms import BaseInlineFormSet
from django.http import HttpRequest, HttpResponse


def kept_rows(formset: BaseInlineFormSet[Any, Any, Any]) -> list[Any]:
    """Those that an inline would leave: not ticked for deletion, and not added and left blank."""
    filled = (form for form in formset.forms if form.instance.pk or form.has_changed())
    return [form.instance for form in filled if not form["DELETE"].data]


class JudgesWhatIsSaved(admin.ModelAdmin[Any]):
    """A ValidationError while saving undoes the save, and shows on the form as it was typed."""

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except ValidationError as error:
            vars(request)["_refusal"] = error.messages
            return super().changeform_view(request, *args, **kwargs)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        refusal: list[str] = vars(request).get("_refusal", [])
        if not refusal:
            return form

        class Refused(form):  # type: ignore[misc]
            def clean(self) -> None:
                super().clean()
                raise ValidationError(refusal)

        return Refused
