"""The audit trail with its export, and a ring as it stood on a date."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from planning import formatting
from planning.exports import spreadsheets
from planning.exports.spreadsheets import Cell, Sheet
from planning.forms.audit import ChangeFilter, MomentForm
from planning.models import DikeRing, Source
from planning.models.change import Action, Change, ChangeQuerySet
from planning.operations.audit.past_rings import PastRing, ring_as_of
from planning.operations.audit.row_values import Describer
from planning.presentation.changes import Value, in_words, wording
from planning.views.audit_window import window_of

# A workbook is built whole before it is sent, and a request should not last minutes.
MOST_IN_XLSX = 50_000


def _filtered(request: HttpRequest, *, workers: bool) -> tuple[ChangeFilter, ChangeQuerySet]:
    form = ChangeFilter(request.GET, request.user)
    changes = Change.objects.visible_to(request.user)
    if not form.is_valid():
        return form, changes.none()
    if (ring := form.cleaned_data["ring"]) and ring not in form.rings:
        if not (last := changes.filter(ring=ring).first()):
            raise Http404
        form.rings[ring] = _("%(ring)s (removed)") % {"ring": last.ring_name}
        form.list_rings()
    changes = changes.matching(**form.cleaned_data)
    if not workers and not form.cleaned_data["source"]:
        changes = changes.exclude(source=Source.WORKER)
    # Fetched afterwards: with a join, the database would no longer walk the index by id.
    return form, changes.prefetch_related("user")


@require_safe
def audit_page(request: HttpRequest) -> HttpResponse:
    # Each run adds lines as it goes, and a batch hundreds, which would bury what people did.
    workers = request.GET.get("workers") == "yes"
    form, changes = _filtered(request, workers=workers)
    chosen = form.cleaned_data
    window = window_of(request, changes, fold=not (chosen.get("source") or chosen.get("field")))
    context = {
        "form": form,
        "window": window,
        "workers": "yes" if workers else "no",
        "rows": [
            (row[0], wording(row[0], chosen.get("field", "")), len(row)) for row in window.rows
        ],
        "ring": DikeRing.objects.visible_to(request.user)
        .filter(pk=chosen.get("ring") or 0)
        .first(),
        "hides_workers": not workers and not chosen.get("source"),
        "is_filtered": any(chosen.values()) or window.newer_than is not None,
        "time_zone": timezone.get_current_timezone_name(),
    }
    return render(request, "audit/trail.html", context)


@require_safe
def audit_export(request: HttpRequest) -> HttpResponseBase:
    form, changes = _filtered(request, workers=request.GET.get("workers") != "no")
    file_format = request.GET.get("format", "csv")
    if file_format not in spreadsheets.FORMATS:
        raise Http404
    trail = f"{reverse('audit')}?{request.GET.urlencode()}"
    if form.errors:
        return redirect(trail)
    if file_format == "xlsx" and changes[MOST_IN_XLSX:].exists():
        message = _(
            "A workbook takes at most %(count)s changes. Narrow the filter, or download CSV."
        )
        messages.warning(request, message % {"count": formatting.number(MOST_IN_XLSX)})
        return redirect(trail)
    headings = [
        *(_("Number"), _("When (%(zone)s)") % {"zone": timezone.get_current_timezone_name()}),
        *(_("Who"), _("Entrance"), _("Dike ring"), _("Kind"), _("Name"), _("Action")),
        *(_("Field"), _("Old value"), _("New value"), _("Why")),
    ]
    sheet = Sheet(headings, _cells(changes, form.cleaned_data["field"]))
    return spreadsheets.download(f"audit-{timezone.localdate()}", file_format, sheet)


def _cells(changes: ChangeQuerySet, only: str) -> Iterator[list[Cell]]:
    for change in changes.iterator(2000):
        words = wording(change, only)
        values = "\n".join(f"{value.label}: {value.text}" for value in words.values)
        yield [
            change.pk,
            change.at,
            change.user.get_username() if change.user else "",
            change.get_source_display(),
            change.ring_name,
            words.kind,
            change.object_name,
            change.get_action_display(),
            words.field,
            words.old or (values if change.action == Action.DELETED else ""),
            words.new or (values if change.action == Action.CREATED else ""),
            change.reason,
        ]


@require_safe
def ring_as_of_page(request: HttpRequest, pk: int) -> HttpResponse:
    ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=pk)
    form = MomentForm(request.GET or {"date": timezone.localdate()})
    context: dict[str, Any] = {"ring": ring, "form": form}
    if form.is_valid():
        moment = min(form.moment(), timezone.now())
        context["moment"] = moment
        context["changes_since"] = Change.objects.filter(ring=ring, at__gt=moment).count()
        if past := ring_as_of(ring, moment):
            context |= {"past": past, **_assumptions(past)}
        else:
            context["first"] = ring.history.order_by("history_id").first()
    return render(request, "audit/ring_as_of.html", context)


def _assumptions(past: PastRing) -> dict[str, Any]:
    describer = Describer([past.ring, *past.segments, *past.outlooks, *past.scenarios])

    def values(row: Model, place: object = None) -> list[Value]:
        found = describer.values(type(row), row)
        for heading in ("ring", "name", "scenario", "outlook", "segment"):
            found.pop(heading, None)
        words = in_words(str(row._meta.model_name), found)
        return [Value(f"{v.label} ({place})", v.text) if place else v for v in words]

    outlooks = {(type(one)._meta.model_name, one.pk): values(one) for one in past.outlooks}
    for climate in past.climates:
        outlooks.get(("climateoutlook", climate.outlook_id), []).extend(
            values(climate, climate.segment)
        )
    scenarios = {one.pk: values(one) for one in past.scenarios}
    for override in past.overrides:
        scenarios[override.scenario_id] += values(override, override.segment or _("override"))
    return {
        "outlooks": [
            (one, one._meta.verbose_name, words)
            for one, words in zip(past.outlooks, outlooks.values(), strict=True)
        ],
        "scenarios": [
            (one, past.latest_versions.get(one.pk), scenarios[one.pk]) for one in past.scenarios
        ],
    }


urlpatterns = [
    path("audit/", audit_page, name="audit"),
    path("audit/export/", audit_export, name="audit-export"),
    path("rings/<int:pk>/as-of/", ring_as_of_page, name="ring-as-of"),
]
