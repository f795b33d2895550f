"""The course of every edit page: show, check, save, and step in when somebody else came first."""

from collections.abc import Callable, Mapping
from typing import Any, cast

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.translation import gettext as _

from planning.forms import conflicts
from planning.forms.conflicts import Snapshot
from planning.forms.editor import Editor, ReasonForm
from planning.forms.plausibility import doubts
from planning.forms.rows import Data
from planning.models import User
from planning.models.audited import Revised

OpenEditor = Callable[[Data | None], Editor]


def typed_in(request: HttpRequest) -> dict[str, str]:
    return {key: str(text).replace("\r\n", "\n") for key, text in request.POST.items()}


def keep_language(request: HttpRequest) -> None:
    """Another tab may have switched it, and 23.000 is another number in each language."""
    if (shown := request.POST.get("shown_in")) in dict(settings.LANGUAGES):
        translation.activate(shown)


def create(
    request: HttpRequest, template: str, open_editor: OpenEditor, context: Mapping[str, Any]
) -> HttpResponse:
    """A page that adds something, which nobody else can be editing yet."""
    keep_language(request)
    editor = open_editor(typed_in(request) if request.method == "POST" else None)
    if request.method == "POST" and editor.is_valid() and (saved := _save(request, editor, "")):
        return saved
    return render(request, template, {**context, "editor": editor, "form": editor.form})


def edit(
    request: HttpRequest,
    template: str,
    open_editor: OpenEditor,
    context: Mapping[str, Any],
    *,
    subject: Revised,
) -> HttpResponse:
    """A page that changes `subject`, or rows that belong to it. The caller checks permission."""
    if request.method != "POST":
        editor = open_editor(None)
        page = _page(editor, ReasonForm(), Snapshot.of(editor))
        return render(request, template, {**context, **page})

    keep_language(request)
    typed = typed_in(request)
    seen, reason = Snapshot.from_signed(typed.get("seen", "")), ReasonForm(typed)
    with transaction.atomic():
        # Two savers take turns: by this row lock on PostgreSQL, by the transaction on SQLite.
        type(subject)._base_manager.select_for_update().get(pk=subject.pk)
        current = open_editor(None)
        stored = Snapshot.of(current)
        overtaken = stored.values != seen.values
        editor = open_editor(conflicts.merge(seen, stored, typed) if overtaken else typed)
        valid = editor.is_valid() and reason.is_valid() and not overtaken
        if valid and (saved := _save(request, editor, reason.cleaned_data["reason"])):
            messages.success(request, _("Your changes are saved."))
            return saved

    page = _page(editor, reason, stored)
    if overtaken:
        latest = (record for history in current.histories() for record in history[:1])
        page["conflict"] = {
            "changes": conflicts.changes(seen, current, typed),
            "latest": max(latest, key=lambda record: record.history_date, default=None),
        }
    return render(request, template, {**context, **page}, status=409 if overtaken else 200)


def _page(editor: Editor, reason: ReasonForm, stored: Snapshot) -> dict[str, Any]:
    return {"editor": editor, "form": editor.form, "reason_form": reason, "seen": stored.signed()}


def _save(request: HttpRequest, editor: Editor, reason: str) -> HttpResponse | None:
    """Where the operation refuses, its reasons go to the form and nothing is saved."""
    try:
        with transaction.atomic():
            address = editor.save(cast("User", request.user), reason)
    except ValidationError as error:
        for name, faults in error.update_error_dict({}).items():
            known = name != NON_FIELD_ERRORS and name in editor.form.fields
            editor.form.add_error(name if known else None, ValidationError(faults))
        return None
    if warning := doubts(editor):
        messages.warning(request, warning)
    return redirect(address)
