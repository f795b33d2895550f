import json
from dataclasses import replace

import pytest

import solver
from planning.presentation import PlanReport
from planning.presentation.advice import advice
from solver import Works


def works(segment, to_cm, *measures):
    return Works(segment, 2040, 0, to_cm, measures, cost=10)


@pytest.mark.parametrize(
    ("first", "segment_count", "sentence"),
    [
        ([works("a", 60)], 1, "Raise the dike by 60 cm in 2040, for €10 million."),
        ([works("a", 60)], 2, "Raise segment a by 60 cm in 2040, for €10 million."),
        (
            [works("a", 60), works("b", 40)],
            5,
            "Raise segments a and b by 40 to 60 cm in 2040, for €20 million.",
        ),
        (
            [works(n, 50) for n in "abcd"],
            4,
            "Raise all 4 segments by 50 cm in 2040, for €40 million.",
        ),
        (
            [works(n, 50) for n in "abcd"],
            9,
            "Raise 4 of the 9 segments by 50 cm in 2040, for €40 million.",
        ),
        ([works("a", 0, "grass")], 1, "Apply grass to the dike in 2040, for €10 million."),
        (
            [works("a", 30, "grass")],
            1,
            "Raise the dike by 30 cm in 2040, with grass, for €10 million.",
        ),
        (
            [works("a", 0, "grass"), works("b", 40)],
            2,
            "Raise segment b by 40 cm and apply grass to segment a in 2040, for €20 million.",
        ),
        (
            [works("a", 0, "grass"), works("b", 40, "a wall")],
            2,
            "Strengthen segments a and b in 2040, for €20 million.",
        ),
    ],
)
def test_advice_says_what_where_when_and_for_how_much(first, segment_count, sentence):
    assert advice(first, segment_count=segment_count) == sentence


@pytest.fixture
def read(cases):
    def document(name, **changes):
        return solver.parse_document(json.loads((cases / f"{name}.json").read_text()) | changes)

    return document


def first_step(document, segment):
    return Works(segment.name, document.grid.years[1], 0, document.heights_of(segment)[1])


def test_a_plan_without_works_says_so(read):
    plan = PlanReport(read("small-upkeep"), ())
    assert plan.headline == f"Carry out no works before {plan.document.end_year}."
    assert plan.height_chart is None


def test_the_parts_of_the_cost_add_up(read):
    document = read("small-upkeep")
    plan = PlanReport(document, [first_step(document, one) for one in document.segments])
    assert [part.name for part in plan.cost_parts] == ["Works", "Upkeep", "Expected flood damage"]
    assert sum(part.millions for part in plan.cost_parts) == pytest.approx(plan.pricing.objective)


def test_the_chart_shows_the_strictest_standard_in_force(read):
    start = read("small-upkeep").start_year
    standards = [
        {"from_year": start + 2, "max_probability": 0.001},
        {"from_year": start + 1, "max_probability": 0.01},
    ]
    chart = PlanReport(read("small-upkeep", standards=standards), ()).probability_chart
    assert chart.series[-1].y[:4] == [None, 0.01, 0.001, 0.001]


def test_a_long_ring_has_a_row_for_each_segment_instead_of_a_line(read):
    document = read("large/segments-100")
    raised = first_step(document, document.segments[0])
    chart = PlanReport(document, [raised]).height_chart
    (bars,) = chart.series
    assert len(set(bars.y)) == len(chart.table.rows) == 100
    assert (bars.x_from[1], bars.x[1]) == (raised.year, document.end_year)


def test_each_year_has_exactly_one_weakest_segment(read):
    document = read("large/segments-30")
    (bars,) = PlanReport(document, ()).weakest_chart.series
    turns = zip(bars.x_from, bars.x, strict=True)
    years = sorted(year for start, end in turns for year in range(start, end))
    assert years == list(range(document.start_year, document.end_year))


def test_works_in_the_start_year_are_shown_against_todays_dikes(read):
    document = read("small-upkeep")
    at_once = [
        replace(first_step(document, one), year=document.start_year) for one in document.segments
    ]
    with_plan, *_, today = PlanReport(document, at_once).probability_chart.series
    assert today.name == "Today’s dikes"
    assert today.y[0] > with_plan.y[0]
