"""The country: the list of batches, starting one, its table and map, and two compared."""

from typing import cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from planning.exports.country_sheets import comparison_sheet, country_sheet, totals_sheet
from planning.exports.spreadsheets import FORMATS, Sheet, download, download_workbook
from planning.forms.batches import BatchForm
from planning.models import Team, User
from planning.models.batch import Batch
from planning.operations.runs.batches import cancel_batch, start_batch
from planning.operations.teams.permissions import editable_teams, require_editor
from planning.presentation import country_tables as tables
from planning.presentation.batch_progress import progress_of
from planning.presentation.country import Country, decades_chart
from planning.presentation.country_comparison import CountryComparison
from planning.presentation.country_map import COLOURINGS, country_map
from planning.presentation.coverage import grounds_of, inclusion_of
from planning.views.paging import page_of

RINGS_ON_A_PAGE = 100
BATCHES_TO_COMPARE = 20


def _visible(request: HttpRequest) -> QuerySet[Batch]:
    related = ("team", "discount_schedule", "discretization", "started_by")
    return Batch.objects.visible_to(request.user).select_related(*related)


def _named_in_query(request: HttpRequest, name: str) -> Batch:
    try:
        return get_object_or_404(_visible(request), pk=int(request.GET.get(name, "")))
    except ValueError:
        raise Http404 from None


def _country(request: HttpRequest, batch: Batch) -> Country:
    return Country(batch, inclusion_of(request.GET.getlist("include")))


@require_safe
def batch_list(request: HttpRequest) -> HttpResponse:
    page = page_of(request, _visible(request), size=20)
    batches = list(page)
    context = {
        "page": page,
        "rows": zip(batches, progress_of(batches), strict=True),
        "teams": list(editable_teams(request.user)),
    }
    return render(request, "batches/list.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def new_batch(request: HttpRequest, pk: int) -> HttpResponse:
    team = get_object_or_404(Team.objects.visible_to(request.user), pk=pk)
    require_editor(request.user, team.pk)
    like = _named_in_query(request, "like") if "like" in request.GET else None
    form = BatchForm(team, request.POST if request.method == "POST" else None, like)
    if form.is_valid():
        rings = form.cleaned_data["rings"]
        return redirect(start_batch(form.instance, rings, by=cast(User, request.user)))
    return render(request, "batches/form.html", {"form": form, "team": team})


@require_safe
def batch_page(request: HttpRequest, pk: int) -> HttpResponseBase:
    batch = get_object_or_404(_visible(request), pk=pk)
    # Before the rows: if the last ring ends in between, the page asks again.
    [progress] = progress_of([batch])
    country = _country(request, batch)
    sort = request.GET.get("sort", "")
    rows, headings = tables.arranged(country.judged_rows, tables.country_columns(), sort)
    if request.GET.get("format") in FORMATS:
        return _export(request, str(batch), country_sheet(rows), totals_sheet(country), [country])
    colouring = request.GET["colour"] if request.GET.get("colour") in COLOURINGS else "optimal"
    context = {
        "batch": batch,
        "progress": progress,
        "country": country,
        "included": grounds_of(country.coverage.inclusion),
        "headings": headings,
        "page": Paginator(rows, RINGS_ON_A_PAGE).get_page(request.GET.get("page")),
        "others": _visible(request).filter(team=batch.team).exclude(pk=pk)[:BATCHES_TO_COMPARE],
        "may_edit": editable_teams(request.user).filter(pk=batch.team_id).exists(),
        "map": country_map(country, colouring),
        "colourings": COLOURINGS,
        "colouring": colouring,
    }
    if country.counted and not progress.is_active:
        context["chart"] = decades_chart({_("Works"): country.works}, batch.start_year)
    return render(request, "batches/batch.html", context)


@require_safe
def compare(request: HttpRequest, pk: int) -> HttpResponseBase:
    first, second = get_object_or_404(_visible(request), pk=pk), _named_in_query(request, "with")
    comparison = CountryComparison(_country(request, first), _country(request, second))
    sort = request.GET.get("sort", "")
    pairs, headings = tables.arranged(comparison.pairs, tables.comparison_columns(), sort)
    if request.GET.get("format") in FORMATS:
        name = _("Batches %(a)s and %(b)s") % {"a": first.pk, "b": second.pk}
        totals = totals_sheet(comparison)
        return _export(request, name, comparison_sheet(pairs), totals, [comparison.a, comparison.b])
    context = {
        "first": first,
        "second": second,
        "comparison": comparison,
        "chart": comparison.chart,
        "headings": headings,
        "page": Paginator(pairs, RINGS_ON_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "batches/compare.html", context)


def _export(
    request: HttpRequest, name: str, rings: Sheet, totals: Sheet, countries: list[Country]
) -> HttpResponseBase:
    if request.GET["format"] == "csv":
        return download(name, "csv", rings)
    columns = [country.assumptions for country in countries]
    assumptions = Sheet(
        [_("Assumption"), *(str(country.batch) for country in countries)],
        [[label, *(column[label] for column in columns)] for label in columns[0]],
    )
    sheets = {_("Rings"): rings, _("Totals"): totals, _("Assumptions"): assumptions}
    return download_workbook(name, sheets)


@require_safe
def batch_progress(request: HttpRequest, pk: int) -> HttpResponse:
    [progress] = progress_of([get_object_or_404(_visible(request), pk=pk)])
    if not progress.is_active:
        return HttpResponseClientRefresh()
    return render(request, "batches/_progress.html", {"progress": progress})


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(_visible(request), pk=pk)
    try:
        cancel_batch(batch, by=cast(User, request.user))
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
    return redirect(batch)


urlpatterns = [
    path("batches/", batch_list, name="batches"),
    path("batches/teams/<int:pk>/new/", new_batch, name="batch-new"),
    path("batches/<int:pk>/", batch_page, name="batch"),
    path("batches/<int:pk>/compare/", compare, name="batch-compare"),
    path("batches/<int:pk>/progress/", batch_progress, name="batch-progress"),
    path("batches/<int:pk>/cancel/", cancel, name="batch-cancel"),
]
