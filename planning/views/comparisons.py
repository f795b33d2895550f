"""Runs side by side. The address holds the runs in their order, so nothing is stored.

Lists send their ticks as `pick`. Those join the `run`s of the address, the oldest first.
"""

import re
from collections.abc import Iterable, Sequence
from http import HTTPStatus

from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from planning.exports.comparison_sheets import comparison_tabs
from planning.exports.spreadsheets import FORMATS, download, download_workbook
from planning.models import DikeRing, Run
from planning.operations.runs.advice import current_plans, latest_plans
from planning.presentation import comparison_opening as opening
from planning.presentation.comparison_charts import (
    height_chart,
    mechanism_chart,
    probability_chart,
    works_chart,
)
from planning.presentation.comparisons import FEWEST_RUNS, MOST_RUNS, RunComparison
from planning.views.paging import page_of
from planning.views.runs import SEARCHED
from planning.views.searching import matching, query_of

MOST_TICKS = 200
SUGGESTED_RINGS = 5


@require_safe
def comparison_page(request: HttpRequest) -> HttpResponse:
    ids = _asked_for(request)
    if not FEWEST_RUNS <= len(ids) <= MOST_RUNS:
        return _chooser(request, ids, refused=bool(ids) or "picked" in request.GET)
    runs = _visible(request, ids, in_full=True)
    if "picked" in request.GET or "pick" in request.GET:
        return redirect(_address(ids))
    comparison, segment = RunComparison(runs), request.GET.get("segment", "")
    segment = segment if segment in comparison.raisable else ""
    context = {
        "comparison": comparison,
        "runs_query": _query(ids),
        "title": opening.title(comparison),
        "cost_headline": opening.cost_headline(comparison),
        "rows": [
            (summary, _address(dict.fromkeys([summary.side.run.pk, *ids])))
            for summary in opening.summaries(comparison)
        ],
        "tabs": comparison_tabs(comparison),
        "segment": segment,
        "ring": runs[0].version.scenario.ring if comparison.of_one_ring else None,
    }
    if comparison.planned:
        context |= {
            "works_chart": works_chart(comparison),
            "probability_chart": probability_chart(comparison),
            "height_chart": height_chart(comparison, segment) if comparison.raisable else None,
        }
    if names := comparison.mechanisms:
        mechanism = asked if (asked := request.GET.get("mechanism", "")) in names else names[0]
        context["mechanism"] = mechanism
        context["mechanism_chart"] = mechanism_chart(comparison, mechanism)
    return render(request, "comparisons/comparison.html", context)


@require_safe
def choose(request: HttpRequest) -> HttpResponse:
    return _chooser(request, _asked_for(request), refused=False)


@require_safe
def ring_comparison(request: HttpRequest, pk: int) -> HttpResponse:
    """The latest plan of each scenario, the oldest scenario first."""
    ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=pk)
    runs = Run.objects.filter(version__scenario__ring=ring)
    latest = runs.filter(pk__in=latest_plans(runs))
    ids = latest.order_by("version__scenario_id").values_list("pk", flat=True)
    return redirect(_address(ids[:MOST_TICKS]))


@require_safe
def export(request: HttpRequest) -> HttpResponseBase:
    ids = _asked_for(request)
    if not FEWEST_RUNS <= len(ids) <= MOST_RUNS:
        return _chooser(request, ids, refused=True)
    tabs = comparison_tabs(RunComparison(_visible(request, ids, in_full=True)))
    file_format, table = request.GET.get("format", "xlsx"), request.GET.get("table", "costs")
    if file_format not in FORMATS or table not in tabs:
        raise Http404
    name = "-".join(["runs", *map(str, ids)])
    if file_format == "csv":
        return download(f"{name}-{table}", "csv", tabs[table].sheet)
    return download_workbook(name, {tab.title: tab.sheet for tab in tabs.values()})


def _chooser(request: HttpRequest, ids: Sequence[int], *, refused: bool) -> HttpResponse:
    query, visible = query_of(request), Run.objects.visible_to(request.user)
    chosen = _visible(request, ids)
    others = visible.for_lists().exclude(pk__in=ids).filter(matching(query, *SEARCHED))
    fault = _("Tick two to six runs. Ticked so far: %(count)s.") % {"count": len(ids)}
    context = {
        "chosen": chosen,
        "page": page_of(request, others),
        "query": query,
        "fault": fault if refused else "",
        "suggested": [] if ids or query else _rings_to_compare(request),
    }
    status = HTTPStatus.BAD_REQUEST if len(ids) > MOST_RUNS and refused else HTTPStatus.OK
    return render(request, "comparisons/choose.html", context, status=status)


def _rings_to_compare(request: HttpRequest) -> list[DikeRing]:
    """Some rings with several solved scenarios."""
    plans = current_plans(Run.objects.visible_to(request.user)).order_by()
    counted = plans.values("version__scenario__ring").annotate(
        solved=Count("version__scenario", distinct=True)
    )
    ids = counted.filter(solved__gte=FEWEST_RUNS).values("version__scenario__ring")
    return list(DikeRing.objects.filter(pk__in=ids, archived=False)[:SUGGESTED_RINGS])


def _asked_for(request: HttpRequest) -> list[int]:
    kept, picked = request.GET.getlist("run"), request.GET.getlist("pick")
    texts = [*kept, *picked]
    if len(texts) > MOST_TICKS or not all(re.fullmatch("[0-9]{1,18}", text) for text in texts):
        raise Http404
    return list(dict.fromkeys([*map(int, kept), *sorted(map(int, picked))]))


def _visible(request: HttpRequest, ids: Sequence[int], *, in_full: bool = False) -> list[Run]:
    runs = Run.objects.visible_to(request.user).for_lists()
    # All columns at once, since a worker may finish a run between two reads.
    found = (runs.defer(None) if in_full else runs).in_bulk(ids)
    if len(found) < len(ids):
        raise Http404
    return [found[pk] for pk in ids]


def _query(ids: Iterable[int]) -> str:
    return "&".join(f"run={pk}" for pk in ids)


def _address(ids: Iterable[int]) -> str:
    return f"{reverse('comparison')}?{_query(ids)}"


urlpatterns = [
    path("compare/", comparison_page, name="comparison"),
    path("compare/choose/", choose, name="comparison-choose"),
    path("compare/export/", export, name="comparison-export"),
    path("rings/<int:pk>/compare/", ring_comparison, name="ring-comparison"),
]
