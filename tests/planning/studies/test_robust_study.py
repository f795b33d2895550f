import pytest

import solver
from planning.models import ClimateOutlook, EconomicOutlook, SegmentClimate
from planning.operations.documents import build_document, presets
from planning.studies.report import StudyReport
from tests.planning.conftest import small_document
from tests.planning.studies.starting import filled_in, findings, perform_parts, rows_of, start


@pytest.fixture
def climates(ring):
    north, east = ring.segments.all()
    warm = ClimateOutlook.objects.create(
        ring=ring, name="Warm", damage_factor=1.5, extra_growth=0.004
    )
    mild = ClimateOutlook.objects.create(
        ring=ring, name="Mild", damage_factor=1.1, extra_growth=0.001
    )
    SegmentClimate.objects.create(outlook=warm, segment=north, rise_cm_per_year=1.2, alpha=0.03)
    SegmentClimate.objects.create(outlook=mild, segment=east, rise_cm_per_year=0.2)
    return warm, mild


@pytest.mark.parametrize(("criterion", "column"), [("mean-regret", 1), ("max-regret", 2)])
def test_no_plan_in_the_table_has_less_regret_than_the_robust_one(run, criterion, column):
    found = findings(run, "robust", criterion=criterion, gap="0")
    robust, tested, *own = rows_of(found, "regrets")
    assert len(own) == 9
    assert robust[column] <= min(row[column] for row in (tested, *own)) + 1e-9
    assert [row[3 + index] for index, row in enumerate(own)] == [0] * 9
    assert tested[1:] == pytest.approx(own[0][1:]), "the first future is the version itself"
    weights = [row[1] for row in rows_of(found, "futures")]
    assert (weights[0], sum(weights)) == pytest.approx((1 / 4, 1))


def test_an_outlook_replaces_the_versions_own_as_it_was_saved(scenario, climates, solve_now):
    warm, mild = climates
    boom = EconomicOutlook.objects.create(ring=scenario.ring, name="Boom", growth=0.025)
    schedule = presets.named_schedule("UK Green Book")
    scenario.climate_outlook = warm
    scenario.save()
    run = solve_now(scenario)
    warm.damage_factor = 3
    warm.save()
    typed = {"economy-own": "", "economy-scaled1": "", "economy-scaled2": "", "discount-own": ""}
    form = filled_in(
        run, "robust", **typed, **{f"economy-{boom.pk}": "1", f"discount-{schedule.pk}": "1"}
    )
    assert form.is_valid(), form.errors
    future = form.settings()["futures"][1]["document"]

    scenario.climate_outlook, scenario.economic_outlook = mild, boom
    scenario.discount_schedule = schedule
    expected = build_document(scenario).to_json()
    assert future["name"] == "Mild · Boom · UK Green Book"
    assert future["damage"] == pytest.approx(expected["damage"])
    assert (future["segments"], future["discount"]) == (expected["segments"], expected["discount"])


def test_a_plan_that_none_betters_is_said_to_hold_up(run):
    factors = {f"{a}-scaled{n}-factor": "1" for a in ("climate", "economy") for n in "12"}
    assert "holds up" in findings(run, "robust", **factors).headline


def test_futures_are_frozen_when_the_study_starts(run, climates, analyst):
    study = start(run, "robust", analyst)
    ClimateOutlook.objects.all().delete()
    perform_parts(study)
    assert rows_of(StudyReport(study).findings, "futures")[0][0] == "1. Warm"


def test_a_plan_that_misses_the_standard_in_a_future_is_marked(adopt, solve_now):
    standards = [{"from_year": 2040, "max_probability": 1 / 2000}]
    run = solve_now(adopt(small_document() | {"standards": standards}))
    found = findings(run, "robust", **{"climate-scaled2-factor": "2"})
    robust, tested, *_ = rows_of(found, "regrets")
    assert (robust[-1], tested[-1]) == (None, "7, 8, 9")
    assert "breaks a rule in 3 of the 9 futures" in found.warnings[0]


def test_a_future_without_a_plan_is_named(adopt, solve_now):
    standards = [{"from_year": 2040, "max_probability": 1 / 2000}]
    run = solve_now(adopt(small_document() | {"standards": standards}))
    found = findings(run, "robust", **{"climate-scaled2-factor": "6"})
    assert found.headline == "No plan meets the rules in every future."
    assert "Rise × 6" in found.explanation


def test_default_heights_grow_with_the_worst_future(adopt, solve_now):
    content = small_document()
    content["grid"]["heights_cm"] = solver.default_heights()
    form = filled_in(solve_now(adopt(content)), "robust", **{"climate-scaled2-factor": "8"})
    assert form.is_valid(), form.errors
    (top,) = {one["document"]["grid"]["heights_cm"][-1] for one in form.settings()["futures"]}
    assert top > 380


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"discount-own": "0"}, "Discounting: give at least one choice a weight."),
        ({"climate-own": "much"}, "is not a number"),
        ({"climate-scaled1-factor": ""}, "Enter a factor"),
        ({"economy-scaled1-factor": "1000"}, "The future “Growth × 1,000” cannot be solved."),
        ({f"{a}-scaled{n}": "" for a in ("climate", "economy") for n in "12"}, "weights give 1."),
    ],
)
def test_impossible_futures_are_refused_with_the_cause(run, typed, cause):
    assert cause in filled_in(run, "robust", **typed).errors.as_text()
