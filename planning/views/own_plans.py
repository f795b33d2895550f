"""Price my plan: works entered by hand, beside the plan of a run. Nothing is stored."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.forms.own_plans import OwnPlan, as_typed
from planning.forms.rows import Data
from planning.models import Run
from planning.operations.documents import document_of
from planning.operations.runs.own_plans import Comparison, compare, steps_of
from planning.presentation import caveats
from planning.presentation.charts import MUTED, PALETTE, Axis, Chart, Mark, Series, Table
from planning.presentation.charts.plans import legal_standard
from planning.views.editing import typed_in


def own_plan(request: HttpRequest, pk: int) -> HttpResponse:
    runs = Run.objects.visible_to(request.user).select_related("version__scenario__ring")
    run = get_object_or_404(runs, pk=pk)
    document = document_of(run.version)
    plan = OwnPlan(document, _typed(request, run))
    context: dict[str, Any] = {
        "run": run,
        "ring": run.version.scenario.ring,
        "document": document,
        "measures": sorted({m.name for segment in document.segments for m in segment.measures}),
        "design_names": {s.name: [one.name for one in s.designs] for s in document.segments},
        "editor": plan,
        "form": plan.form,
        "best_name": _("Optimum") if run.status == "optimal" else _("Best plan found"),
    }
    if plan.is_valid():
        try:
            context |= _outcome(compare(run, plan.steps), document, context["best_name"])
        except solver.PlanError as error:
            for fault in error.faults:
                plan.form.add_error(None, formatting.message(fault))
    return render(request, "own_plans/own_plan.html", context)


def _typed(request: HttpRequest, run: Run) -> Data | None:
    if request.method == "POST":
        return typed_in(request)
    return None if "blank" in request.GET else as_typed(steps_of(run)) or None


def _outcome(comparison: Comparison, document: solver.Document, best_name: str) -> dict[str, Any]:
    own = comparison.own.pricing
    return {
        "comparison": comparison,
        "distance": abs(comparison.extra_cost or 0),
        "distance_share": comparison.extra_share and abs(comparison.extra_share),
        "broken_rules": [formatting.message(rule) for rule in own.broken_rules],
        "capped_cost": caveats.with_one_flood_a_year(own) if caveats.floods_repeat(own) else None,
        "split": _split(comparison, best_name),
        "works": _works(own, document),
        "chart": _chart(comparison, document, best_name),
    }


def _split(comparison: Comparison, best_name: str) -> Table:
    def parts(pricing: solver.Pricing) -> list[float]:
        works = pricing.investment - pricing.upkeep
        return [works, pricing.upkeep, pricing.expected_damage, pricing.objective]

    headings, columns = [_("Part"), _("Your plan")], [parts(comparison.own.pricing)]
    if comparison.best:
        headings += [best_name, _("Difference")]
        columns.append(parts(comparison.best.pricing))
        columns.append([round(own - best, 6) for own, best in zip(*columns, strict=True)])
    labels = (_("Works"), _("Upkeep"), _("Expected damage"), _("Total"))
    rows = zip(labels, *columns, strict=True)
    return Table(headings, [[label, *map(formatting.amount, row)] for label, *row in rows])


def _works(pricing: solver.Pricing, document: solver.Document) -> Table:
    columns: dict[str, Callable[[solver.Works], str]] = {
        _("Segment"): lambda works: works.segment,
        _("Year"): lambda works: str(works.year),
    }
    if any(segment.has_height_curve for segment in document.segments):
        columns[_("Height after")] = lambda works: formatting.cm(works.to_cm)
        columns[_("Measures")] = lambda works: ", ".join(works.measures) or formatting.MISSING
    if any(segment.designs for segment in document.segments):
        columns[_("Design")] = lambda works: works.design or formatting.MISSING
    columns[_("Cost (€ million)")] = lambda works: formatting.amount(works.cost)
    rows = [[write(works) for write in columns.values()] for works in pricing.works]
    return Table(list(columns), rows)


def _chart(comparison: Comparison, document: solver.Document, best_name: str) -> Chart:
    own, years = comparison.own.series, comparison.own.series.years
    series = [Series(_("Your plan"), years, own.ring_probability, colour=PALETTE[1])]
    if comparison.best:
        best = comparison.best.series.ring_probability
        series.append(Series(best_name, years, best, colour=PALETTE[0], dash="dash"))
    if any(limits := [legal_standard(document, year) for year in years]):
        series.append(Series(_("Standard"), years, limits, Mark.STEPS, MUTED, "dot"))
    return Chart(
        "probability",
        _("Flood probability of the ring"),
        Axis(_("Year"), "year"),
        Axis(_("Flood probability per year"), "probability"),
        series,
    )


urlpatterns = [path("runs/<int:pk>/own-plan/", own_plan, name="own-plan")]
