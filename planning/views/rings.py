"""The list of dike rings, and the page of one."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.views.decorators.http import require_safe
from django.views.generic import RedirectView

from planning.models import DikeRing, Run, Segment
from planning.operations.runs.advice import RingAdvice, advice_of, latest_plans
from planning.operations.scenarios.assessed import assessed_document
from planning.operations.scenarios.moved_on import out_of_date
from planning.operations.scenarios.versions import own_scenarios
from planning.operations.teams.permissions import editable_teams, may_edit
from planning.presentation import RunReport, yardsticks
from planning.presentation.along_the_dike import AlongTheDike, chosen_year
from planning.views.paging import page_of
from planning.views.searching import matching, query_of

RECENT_RUNS = 10


@require_safe
def ring_list(request: HttpRequest) -> HttpResponse:
    query = query_of(request)
    rings = DikeRing.objects.visible_to(request.user).select_related("team")
    rings = rings.filter(matching(query, "code", "name", "team__name"))
    archived = request.GET.get("archived") == "1"
    page = page_of(request, rings.filter(archived=archived))
    shown = list(page)
    advice = advice_of(shown)
    segments = Segment.objects.filter(ring__in=shown).order_by()
    counts = dict(segments.values_list("ring").annotate(Count("pk")))
    context = {
        "query": query,
        "page": page,
        "archived": archived,
        "archived_count": rings.filter(archived=True).count(),
        "rows": [(ring, counts.get(ring.pk, 0), advice[ring.pk]) for ring in shown],
        "may_add": editable_teams(request.user).exists(),
    }
    return render(request, "rings/list.html", context)


@require_safe
def ring_page(request: HttpRequest, pk: int) -> HttpResponse:
    rings = DikeRing.objects.visible_to(request.user).select_related("team", "reference_segment")
    ring = get_object_or_404(rings, pk=pk)
    runs = Run.objects.for_lists().filter(version__scenario__ring=ring)
    ids = latest_plans(runs)
    plans = {run.version.scenario_id: run for run in runs.filter(pk__in=ids)}
    own = own_scenarios(ring).select_related("head", "discount_schedule")
    scenarios = list(own.defer("head__document"))
    segments = list(ring.segments.prefetch_related("measures"))
    advice = advice_of([ring])[ring.pk]
    moved_on = out_of_date(run.version_id for run in plans.values() if run != advice.run)
    if advice.run and advice.out_of_date:
        moved_on.add(advice.run.version_id)
    context = {
        "ring": ring,
        "advice": advice,
        "in_force": advice.in_force,
        "proposal": _proposal(advice, plans),
        "may_edit": may_edit(request.user, ring),
        "segments": segments,
        "measures": [measure for segment in segments for measure in segment.measures.all()],
        "scenarios": [(one, plans.get(one.pk)) for one in scenarios if not one.archived],
        "out_of_date": [run for run in plans.values() if run.version_id in moved_on],
        "solved_scenarios": len(plans),
        "archived_scenarios": [one for one in scenarios if one.archived],
        "runs": runs[:RECENT_RUNS],
        "with_heights": [segment for segment in segments if segment.has_height_curve],
    }
    if len(ring.mechanisms) > 1 or any(segment.reliability_index for segment in segments):
        context |= _assessment(ring, segments, request.GET.get("year", ""))
    return render(request, "rings/ring.html", context)


def _assessment(ring: DikeRing, segments: list[Segment], year: str) -> dict[str, Any]:
    try:
        document = assessed_document(ring)
    except ValidationError as error:
        return {"faults": error.messages, "assessed_rows": [(one, None) for one in segments]}
    chosen = chosen_year(document, year)
    along = AlongTheDike(document, chosen, yardsticks.for_assessment(ring, document, chosen.year))
    standings = along.standings
    return {"along": along, "assessed_rows": [(one, standings.get(one.name)) for one in segments]}


def _proposal(advice: RingAdvice, plans: dict[int, Run]) -> Run | None:
    """The main scenario's plan, if it came after the plan in force and says something else."""
    if advice.in_force and advice.main and (plan := plans.get(advice.main.pk)):
        approved = advice.in_force.run
        if plan.pk > approved.pk and not RunReport(plan).repeats(RunReport(approved)):
            return plan
    return None


urlpatterns = [
    path("", login_not_required(RedirectView.as_view(pattern_name="rings")), name="home"),
    path("rings/", ring_list, name="rings"),
    path("rings/<int:pk>/", ring_page, name="ring"),
]
