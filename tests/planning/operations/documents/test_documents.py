"""Between the database and the document, in both directions."""

import json
import math
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

import solver
from planning.models import (
    ClimateOutlook,
    DikeRing,
    DiscountSchedule,
    Discretization,
    EconomicOutlook,
    Override,
    SegmentClimate,
)
from planning.operations.documents import build_document, presets
from planning.operations.scenarios.versions import create_scenario
from tests.planning.adopting import adopt_document

CASES = Path(__file__).parents[3] / "cases"
NAMES = sorted(file.stem for file in CASES.glob("*.json") if file.stem != "expected")


def case(name):
    return json.loads((CASES / f"{name}.json").read_text())


def built(scenario):
    return build_document(scenario).to_json()


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_document_comes_back_unchanged(adopt, name):
    assert build_document(adopt(name)) == solver.parse_document(case(name))


def test_the_fields_that_no_case_holds_come_back_too(adopt):
    content = case("small-everything")
    content["risk_rule"] = "independent"
    content["standards"] = [{"from_year": 2050, "max_probability": 0.001}]
    content["discount"]["investment_rates"] = [
        {"after_years": 0, "rate": 0.03},
        {"after_years": 30, "rate": 0.02},
    ]
    assert build_document(adopt(content)) == solver.parse_document(content)


def test_rings_share_a_grid_and_a_schedule_of_the_same_content(adopt):
    first, second = adopt("one-segment-ring-10"), adopt("one-segment-ring-15")
    assert first.discretization == second.discretization
    assert first.discount_schedule == second.discount_schedule


def test_a_refused_ring_leaves_nothing_behind(adopt):
    adopt("small-budget", code="7")
    with pytest.raises(ValidationError, match=r"Ring 7: .*already exists"):
        adopt("van-dantzig", code="7")
    assert DikeRing.objects.count() == Discretization.objects.count() == 1


def test_a_reviewer_cannot_add_a_ring(team, reviewer):
    with pytest.raises(PermissionDenied):
        adopt_document(solver.parse_document(case("small-budget")), team=team, by=reviewer)


def test_outlooks_change_the_document_and_overrides_win_over_them(scenario, ring):
    north, east = ring.segments.all()
    scenario.economic_outlook = EconomicOutlook.objects.create(ring=ring, name="Boom", growth=0.03)
    scenario.climate_outlook = ClimateOutlook.objects.create(
        ring=ring, name="Warm", damage_factor=2, extra_growth=0.001
    )
    SegmentClimate.objects.create(
        outlook=scenario.climate_outlook, segment=north, rise_cm_per_year=0.9, alpha=0.02
    )
    Override.objects.create(scenario=scenario, segment=east, parameter="alpha", value=0.07)
    Override.objects.create(scenario=scenario, parameter="alpha", value=0.05)

    content = built(scenario)

    curves = [segment["probability"] for segment in content["segments"]]
    assert [curve["rise_cm_per_year"] for curve in curves] == [0.9, 0.6]
    assert [curve["alpha"] for curve in curves] == [0.05, 0.07]
    assert content["damage"]["initial"] == 9000
    assert content["damage"]["growth"] == pytest.approx(0.031)
    assert ring.segments.get(name="north").alpha == 0.035


def test_an_override_without_effect_is_refused(scenario):
    Override.objects.create(scenario=scenario, parameter="cost_per_cm2", value=0.1)
    with pytest.raises(ValidationError, match="has no effect"):
        build_document(scenario)


def test_an_investment_schedule_keeps_its_own_compounding(scenario):
    scenario.investment_schedule = DiscountSchedule.objects.create(
        name="Bonds", rates=[{"after_years": 0, "rate": 0.03}], compounding="continuous"
    )
    [band] = built(scenario)["discount"]["investment_rates"]
    assert math.log(1 + band["rate"]) == pytest.approx(0.03)


def test_what_the_solver_refuses_is_a_validation_error_that_names_the_field(scenario):
    scenario.budgets = [{"from_year": 2050, "to_year": 2030, "amount": 10}]
    with pytest.raises(ValidationError, match="budgets"):
        build_document(scenario)


def test_a_ring_without_segments_is_told_to_add_one(scenario):
    scenario.ring.segments.all().delete()
    with pytest.raises(ValidationError, match="no segments"):
        build_document(scenario)


def test_the_standard_grid_reaches_as_high_as_the_ring_needs(ring, analyst):
    scenario = create_scenario(ring, by=analyst, name="Defaults", start_year=2015)
    grid = built(scenario)["grid"]
    assert grid["years"] == case("one-segment-ring-10")["grid"]["years"]
    assert grid["heights_cm"][:22] == case("one-segment-ring-10")["grid"]["heights_cm"]

    Override.objects.create(scenario=scenario, parameter="rise_cm_per_year", value=2.5)
    assert built(scenario)["grid"]["heights_cm"][-1] > max(grid["heights_cm"][-1], 600)


@pytest.mark.parametrize("name", presets.SCHEDULES)
def test_the_solver_accepts_each_shipped_schedule_on_the_fine_grid(scenario, name):
    scenario.discount_schedule = presets.named_schedule(name)
    scenario.discretization = presets.fine_grid()
    scenario.discount_schedule.full_clean()
    scenario.discretization.full_clean()
    assert len(built(scenario)["discount"]["rates"]) == len(presets.SCHEDULES[name])
