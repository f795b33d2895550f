"""What a legal standard costs on a ring with failure mechanisms and designs."""

from dataclasses import replace

import pytest
from django.urls import reverse

import solver
from planning.operations import jobs
from planning.operations.standards.adopting import adopt_cheapest
from planning.operations.standards.assessments import start_assessments
from planning.operations.standards.costs import Costs, Demand, costs_of
from planning.presentation.standards import Extra


def test_limits_add_up_where_each_mechanism_has_its_own_weakest_segment(design_case):
    document = solver.parse_document(design_case("two-weakest"))
    first, *others = (segment.name for segment in document.segments)
    demand = Demand(2050, (solver.Limit((first,), 1e-3), solver.Limit(tuple(others), 2e-3)))
    assert demand.implied(document) == pytest.approx(3e-3)


def test_a_trajectorys_standard_is_priced_and_made_a_scenario(adopt, design_case, analyst, client):
    data = design_case("standard") | {"standards": []}
    data["damage"]["initial"] /= 10
    scenario = adopt(data, code="4-1")
    started = start_assessments(scenario, by=analyst)
    for one in started:
        jobs.perform_here(one)
        one.refresh_from_db()
    priced = [(Costs.from_json(one.result), one) for one in started]
    costs, assessment = next(pair for pair in priced if pair[0].cheapest.cost)
    demand = Demand.from_json(assessment.demand)
    data["standards"] = [{"from_year": demand.from_year, "max_probability": demand.strictest}]
    assert costs.optimum < costs.cheapest.cost == pytest.approx(solver.solve(data).objective)

    client.force_login(analyst)
    page = client.get(reverse("ring-standards", args=[scenario.ring_id])).text
    assert "Raising just in time is left out" in page
    assert "Just in time, extra" not in page
    assert "just-in-time" not in client.get(reverse("assessment", args=[assessment.pk])).text

    run = adopt_cheapest(assessment, by=analyst)
    jobs.perform_here(run)
    run.refresh_from_db()
    assert run.objective == pytest.approx(costs.cheapest.cost)


def test_a_standard_never_seems_to_save_where_the_optimum_was_cut_short(design_case, monkeypatch):
    data = design_case("standard")
    (standard,) = data.pop("standards")
    document = solver.parse_document(data)
    poor = solver.Result(name="", status="feasible", objective=1e6, bound=1.0)
    within = solver.solve_within
    monkeypatch.setattr(solver, "solve", lambda *_, **__: poor)
    monkeypatch.setattr(
        solver, "solve_within", lambda *a, **k: replace(within(*a, **k), status="feasible", bound=2)
    )
    names = tuple(segment.name for segment in document.segments)
    demand = Demand(standard["from_year"], (solver.Limit(names, standard["max_probability"]),))
    costs = costs_of(document, demand)
    extra = Extra(costs.cheapest, costs.optimum, costs.least_possible)
    assert (extra.millions, extra.at_least) == (0, None)
