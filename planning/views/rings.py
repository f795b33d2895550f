"""The list of dike rings, and the page of one."""

from django.contrib.auth.decorators import login_required
from django.db.models import Count, Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.views.decorators.http import require_safe
from django.views.generic import RedirectView

from planning.models import DikeRing, Review, Run, Segment
from planning.models.run import RunQuerySet
from planning.operations.scenarios.versions import is_out_of_date
from planning.operations.teams.permissions import editable_teams, may_edit
from planning.presentation import RunReport
from planning.views.paging import page_of
from planning.views.searching import matching, query_of

RECENT_RUNS = 10


def current_plans(runs: RunQuerySet) -> RunQuerySet:
    """The runs that have a plan, are not archived, and do not repeat an old run."""
    return runs.answers().filter(objective__isnull=False, version__scenario__archived=False)


def latest_plans(runs: RunQuerySet, per: str) -> list[int]:
    """For each ring or scenario, the id of the latest of its current plans.

    A scenario speaks by its newest version that has a plan, though an older one was solved since.
    """
    plans = current_plans(runs).order_by()
    newest = plans.values("version__scenario").annotate(last=Max("version")).values("last")
    groups = plans.filter(version__in=newest).values(per)
    return list(groups.annotate(last=Max("pk")).values_list("last", flat=True))


@login_required
@require_safe
def ring_list(request: HttpRequest) -> HttpResponse:
    query = query_of(request)
    rings = DikeRing.objects.visible_to(request.user).select_related("team")
    page = page_of(request, rings.filter(matching(query, "code", "name", "team__name")))
    shown = list(page)
    ids = latest_plans(
        Run.objects.filter(version__scenario__ring__in=shown), "version__scenario__ring"
    )
    plans = {
        run.version.scenario.ring_id: run for run in Run.objects.for_lists().filter(pk__in=ids)
    }
    segments = Segment.objects.filter(ring__in=shown).order_by()
    counts = dict(segments.values_list("ring").annotate(Count("pk")))
    context = {
        "query": query,
        "page": page,
        "rows": [(ring, counts.get(ring.pk, 0), plans.get(ring.pk)) for ring in shown],
        "may_add": editable_teams(request.user).exists(),
    }
    return render(request, "rings/list.html", context)


@login_required
@require_safe
def ring_page(request: HttpRequest, pk: int) -> HttpResponse:
    rings = DikeRing.objects.visible_to(request.user).select_related("team", "reference_segment")
    ring = get_object_or_404(rings, pk=pk)
    runs = Run.objects.for_lists().filter(version__scenario__ring=ring)
    ids = latest_plans(runs, "version__scenario")
    plans = {run.version.scenario_id: run for run in runs.filter(pk__in=ids)}
    scenarios = list(
        ring.scenarios.select_related("head", "discount_schedule")
        .defer("head__document")
        # What a batch made stays with it, until unarchived. One that gathered runs made nothing.
        .exclude(archived=True, versions__runs__batch_entries__batch__attempts__gt=0)
    )
    segments = list(ring.segments.prefetch_related("measures"))
    latest_run = plans[max(plans, key=lambda scenario: plans[scenario].pk)] if plans else None
    in_force = Review.objects.filter(ring=ring).in_force().for_lists().first()
    context = {
        "ring": ring,
        "in_force": in_force,
        "latest_run": latest_run,
        "advice": latest_run and _news(latest_run, in_force),
        "may_edit": may_edit(request.user, ring),
        "segments": segments,
        "measures": [measure for segment in segments for measure in segment.measures.all()],
        "scenarios": [(one, plans.get(one.pk)) for one in scenarios if not one.archived],
        "out_of_date": [run for run in plans.values() if is_out_of_date(run.version)],
        "solved_scenarios": len(plans),
        "archived_scenarios": [one for one in scenarios if one.archived],
        "runs": runs[:RECENT_RUNS],
    }
    return render(request, "rings/ring.html", context)


def _news(latest_run: Run, in_force: Review | None) -> str:
    """The run's advice, unless it only repeats the plan in force."""
    report = RunReport(latest_run)
    return "" if in_force and report.repeats(RunReport(in_force.run)) else report.headline


urlpatterns = [
    path("", RedirectView.as_view(pattern_name="rings"), name="home"),
    path("rings/", ring_list, name="rings"),
    path("rings/<int:pk>/", ring_page, name="ring"),
]
