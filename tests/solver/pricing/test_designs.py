"""Works with designs: what they cost, when they cannot be built, and what they do to β."""

import math

import pytest

import solver
from solver import Works
from tests.solver.cases import segment
from tests.solver.design_cases import design, design_case, section, trajectory

DOCUMENT = solver.parse_document(trajectory())


def build(name, year=2025):
    return Works("14", year, design=name)


def test_design_costs_less_only_on_top_of_the_one_that_it_builds_on():
    def costs(*names):
        works = [build(name, 2025 + 10 * step) for step, name in enumerate(names)]
        return [each.cost for each in solver.price_plan(DOCUMENT, works).works]

    assert costs("berm", "wall", "berm and screen") == [3, 20, 4]
    assert costs("berm and screen", "berm") == [7, 3]


def test_works_off_the_grid_count_from_their_own_year():
    finer = solver.parse_document(trajectory(grid={"years": [2025, 2031]}))
    pricing = solver.price_plan(DOCUMENT, [build("berm", 2031)])
    assert pricing.investment == pytest.approx(3 * math.exp(-0.05 * 6))
    assert pricing.objective == pytest.approx(solver.price_plan(finer, pricing.works).objective)
    assert sum(pricing.damage_by_mechanism.values()) == pytest.approx(pricing.expected_damage)


@pytest.mark.parametrize(
    ("works", "cause"),
    [
        ([build("moat")], 'no design "moat"'),
        ([build("berm"), build("berm", 2050)], "already there"),
        ([build("berm"), build("berm and screen")], "One part cannot get both"),
        ([build("berm", 2020)], "from 2025 to 2124"),
        ([Works("14", 2025, 0, 50)], "no height curve"),
        ([Works("14", 2025, 0, 50, design="berm")], "as two works"),
    ],
)
def test_works_that_cannot_be_built_say_why(works, cause):
    with pytest.raises(solver.PlanError, match=cause):
        solver.price_plan(DOCUMENT, works)


def test_interval_holds_for_each_part_on_its_own():
    assert solver.price_plan(DOCUMENT, [build("berm"), build("wall", 2026)]).broken_rules == ()
    close = solver.price_plan(DOCUMENT, [build("berm"), build("berm and screen", 2026)])
    assert "minimum interval" in close.broken_rules[0]


def test_committed_works_must_fall_in_their_own_year():
    promise = {"segment": "14", "year": 2035, "design": "berm"}
    document = solver.parse_document(trajectory(committed_works=[promise]))
    assert solver.price_plan(document, [build("berm", 2035)]).broken_rules == ()
    assert solver.price_plan(document, [build("berm")]).broken_rules == (
        'The plan leaves out the committed design "berm" of segment 14 in 2035.',
    )


def test_design_stands_at_the_height_of_the_dike_and_only_it_has_a_name_in_the_result():
    document = solver.parse_document(design_case("crest"))
    works = [Works("1A", 2025, design="berm"), Works("1A", 2025, 0, 40)]
    result = solver.Result(
        name="", status="optimal", works=solver.price_plan(document, works).works
    )
    raising, berm = result.summary()["works"]
    assert "design" not in raising
    assert (berm["design"], berm["from_cm"], berm["to_cm"]) == ("berm", 40, 40)
    assert solver.Result.from_json(result.to_json()) == result
    assert result.to_frame()["design"].isna().tolist() == [True, False]


@pytest.mark.parametrize(("year", "today"), [(2015, 3.1), (2050, 2.75), (2175, 1.5)])
def test_index_is_linear_between_the_years_and_beyond_them(year, today):
    document = solver.parse_document(trajectory(risk_sampling="year_start"))
    assert solver.reliability_in(document, year)["14"]["piping"].index == pytest.approx(today)


def test_mechanism_that_the_new_design_does_not_name_goes_back_to_today():
    designs = [design("both", 5, piping=5, overflow=6), design("screen", 1, piping=4)]
    document = solver.parse_document(trajectory(section(designs=designs)))
    works = [build("both", 2030), build("screen", 2050)]
    found = [solver.reliability_in(document, year, works)["14"] for year in (2029, 2030, 2050)]
    assert [each["overflow"].index for each in found] == pytest.approx([3.955, 6, 3.745])
    assert found[2]["piping"].probability == pytest.approx(3.167124e-5)


def test_series_combine_each_mechanism_by_its_own_rule():
    grid = {"years": [2025], "heights_cm": [0]}
    document = solver.parse_document(trajectory(section(), section("15"), segment(), grid=grid))
    series = solver.yearly_series(document, [build("berm", 2030)])
    own = series.segment_mechanism_probability
    assert list(own["north"]) == ["overflow"]
    assert own["14"]["piping"][4] == own["15"]["piping"][4] > own["14"]["piping"][5]
    piping, overflow = own["14"]["piping"][9] + own["15"]["piping"][9], own["north"]["overflow"][9]
    row = series.to_frame().loc[
        2034, ["mechanism:piping", "mechanism:overflow", "ring_probability"]
    ]
    assert list(row) == pytest.approx([piping, overflow, piping + overflow])
    crest = solver.reliability_in(document, 2034)["north"]["overflow"]
    assert solver.probability_of(crest.index) == pytest.approx(overflow)


def test_index_of_what_never_or_always_fails_is_infinite():
    assert [solver.index_of(p) for p in (0, 0.5, 3)] == [math.inf, 0, -math.inf]


def test_optimal_standard_lies_between_the_probabilities_around_the_works():
    document = solver.parse_document(trajectory(risk_sampling="year_start"))
    works = [build("berm and screen", 2050)]
    after, before = (solver.yearly_series(document, w).ring_probability[25] for w in (works, []))
    middle = (before - after) / math.log(before / after)
    assert solver.optimal_standard(document, works, 2050) == pytest.approx(middle)
