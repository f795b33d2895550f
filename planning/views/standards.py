"""A ring's standards: what holds when, and what it costs to meet them."""

from datetime import datetime, time
from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

import solver
from planning.forms.standards import DayForm
from planning.models import DikeRing, RunState, Scenario, User
from planning.models.review import Review
from planning.models.standard import Assessment, Regime, Standard
from planning.operations.documents import checked
from planning.operations.standards import assessments
from planning.operations.standards.adopting import adopt_cheapest
from planning.operations.standards.costs import Costs, Demand, has_usual_way
from planning.operations.standards.register import Span, applying, own_standard
from planning.operations.teams.permissions import may_edit
from planning.presentation import PlanReport
from planning.presentation.standards import Extra, cost_row, timeline


@require_safe
def ring_standards(request: HttpRequest, pk: int) -> HttpResponse:
    ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=pk)
    form = DayForm({"date": request.GET.get("date") or timezone.localdate()})
    day = form.cleaned_data["date"] if form.is_valid() else timezone.localdate()
    standards = assessments.standards_of(ring, request.user)
    trajectories = assessments.trajectories_of(ring)
    reviews = Review.objects.for_lists().filter(ring=ring)
    approved = list(reviews.exclude(approved_at=None).order_by("approved_at"))
    context = {
        "ring": ring,
        "form": form,
        "day": day,
        "in_force": [
            (regime, Span.of(applying(values, trajectories.values())))
            for regime, values in standards.items()
            if regime.in_force_on(day)
        ],
        "review": reviews.in_force(timezone.make_aware(datetime.combine(day, time.max))).first(),
        "timeline": timeline(standards, approved, day),
        "values": [
            (regime, [(one, _segments(one, values, trajectories)) for one in values])
            for regime, values in standards.items()
        ],
        "mixed": len({regime.quantity for regime in standards}) > 1,
        "may_edit": may_edit(request.user, ring),
        **_costs(request, ring, standards),
    }
    return render(request, "standards/ring.html", context)


def _segments(one: Standard, standards: list[Standard], trajectories: dict[str, str]) -> list[str]:
    return [name for name, code in trajectories.items() if own_standard(standards, code) == one]


def _costs(
    request: HttpRequest, ring: DikeRing, standards: dict[Regime, list[Standard]]
) -> dict[str, Any]:
    scenarios = {str(one.pk): one for one in ring.scenarios.all()}
    chosen = request.GET.get("scenario")
    if chosen and chosen not in scenarios:
        raise Http404
    scenario = scenarios[chosen] if chosen else assessments.default_scenario(ring)
    if not scenario or not standards:
        return {}
    choices = [one for one in scenarios.values() if not one.archived or one == scenario]
    context = {"scenario": scenario, "scenarios": choices}
    try:
        questions = assessments.questions(scenario, standards)
    except ValidationError as error:
        return {**context, "faults": error.messages}
    return {
        **context,
        "document": questions[0].document,
        "rows": [cost_row(question) for question in questions],
        "optimum": next((one.costs.optimum for one in questions if one.costs), None),
        "unplaced": any(one.reading == assessments.Reading.LOOSEST for one in questions),
        "any_open": any(map(assessments.is_open, questions)),
        "waiting": [one for one in questions if one.assessment and one.assessment.is_active],
        "has_usual_way": has_usual_way(questions[0].document),
        "design_life": solver.DESIGN_LIFE_YEARS,
    }


@require_POST
def assess(request: HttpRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(Scenario.objects.visible_to(request.user), pk=pk)
    try:
        assessments.start_assessments(scenario, by=cast(User, request.user))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    page = reverse("ring-standards", args=[scenario.ring_id])
    return redirect(f"{page}?scenario={scenario.pk}#costs")


@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """Polled by the page, which loads anew when all of the ring's assessments are over."""
    ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=pk)
    busy = Assessment.objects.filter(ring=ring).active().exists()
    return HttpResponse(status=204) if busy else HttpResponseClientRefresh()


@require_safe
def assessment_page(request: HttpRequest, pk: int) -> HttpResponse:
    finished = Assessment.objects.visible_to(request.user).filter(state=RunState.FINISHED)
    assessment = get_object_or_404(finished, pk=pk)
    costs, demand = Costs.from_json(assessment.result or {}), Demand.from_json(assessment.demand)
    usual = request.GET.get("plan") == "just-in-time"
    way = costs.just_in_time if usual else costs.cheapest
    document = checked(assessment.document)
    if demand.implied(document) == demand.strictest:
        # So that the chart draws the standard.
        document = demand.ring_wide(document, demand.strictest)
    context = {
        "ring": assessment.ring,
        "assessment": assessment,
        "may_edit": may_edit(request.user, assessment.ring),
        "usual": usual,
        "has_usual_way": has_usual_way(document),
        "demand": demand,
        "extra": Extra(way, costs.optimum, None if usual else costs.least_possible),
        "plan": None if way.cost is None else PlanReport(document, way.works),
    }
    return render(request, "standards/plan.html", context)


@require_POST
def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    assessment = get_object_or_404(Assessment.objects.visible_to(request.user), pk=pk)
    source = request.POST.get("scenario", "")
    try:
        run = adopt_cheapest(
            assessment,
            by=cast(User, request.user),
            source_id=int(source[:20]) if source.isdecimal() else None,
        )
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("ring-standards", assessment.ring_id)
    text = _("Scenario “%(name)s” holds this standard. You can compare its plan, and submit it.")
    messages.success(request, text % {"name": run.version.scenario})
    return redirect(run)


urlpatterns = [
    path("rings/<int:pk>/standards/", ring_standards, name="ring-standards"),
    path("rings/<int:pk>/standards/progress/", progress, name="ring-standards-progress"),
    path("scenarios/<int:pk>/assess/", assess, name="scenario-assess"),
    path("assessments/<int:pk>/", assessment_page, name="assessment"),
    path("assessments/<int:pk>/adopt/", adopt, name="assessment-adopt"),
]
