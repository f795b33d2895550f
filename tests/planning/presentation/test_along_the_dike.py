"""The words and pictures of a dike with failure mechanisms."""

import pytest

import solver
from planning.files.baselines import MechanismNorm, SectionNorms
from planning.formatting import probability
from planning.presentation import PlanReport, yardsticks
from planning.presentation.along_the_dike import AlongTheDike, chosen_year
from planning.presentation.yardsticks import Yardstick
from solver import Works, parse_document
from tests.planning.fixtures.assessed import BERM, BOTH, SCREEN, assessed_content


def along(content, works=None, year="2070"):
    document = parse_document(content)
    return AlongTheDike(document, chosen_year(document, year), Yardstick(()), works)


def test_the_headline_stays_short_for_a_long_trajectory():
    content = assessed_content()
    content["segments"] = [content["segments"][0] | {"name": f"s{n}"} for n in range(82)]
    works = [Works(f"s{n}", 2030, design=BOTH if n == 7 else SCREEN) for n in range(40)]
    plan = PlanReport(parse_document(content), works)
    assert plan.headline == "Strengthen 40 of the 82 segments in 2030, for €51 million."
    first = plan.years_of_works[0]
    assert first.spelled_out[0] == f"Segment s7: {BOTH}, in 2030, for €4.2 million."
    assert (len(first.spelled_out), first.not_spelled_out) == (5, 35)


def test_two_parts_of_a_segment_are_one_sentence():
    content = assessed_content()
    wall = content["segments"][1]["designs"][0] | {"part": "crest"}
    content["segments"][0]["designs"].append(wall)
    works = [Works("14", 2030, design=BERM), Works("14", 2030, design="a wall")]
    headline = PlanReport(parse_document(content), works).headline
    assert headline == f"Segment 14: {BERM} and a wall, in 2030, for €8 million."


@pytest.mark.parametrize(
    ("later", "remark"),
    [(BOTH, f"Builds on “{BERM}”, whose cost is taken off."), (SCREEN, f"Replaces “{BERM}”.")],
)
def test_later_works_say_what_becomes_of_the_earlier_design(later, remark):
    works = [Works("14", 2030, design=BERM), Works("14", 2060, design=later)]
    years = PlanReport(parse_document(assessed_content()), works).years_of_works
    assert [year.with_remarks[0][1] for year in years] == ["", remark]


def test_the_picture_agrees_with_the_series_and_leaves_out_later_works():
    works = [Works("14", 2030, design=BOTH), Works("15", 2060, design="a wall")]
    picture = along(assessed_content(), works, "2059")
    series = solver.yearly_series(picture.document, works)
    assert f"With this plan it is {probability(series.ring_probability[29])}." in picture.headline
    assert [mark.built for mark in picture.marks] == [True, False]
    assert [bar.today == bar.planned for bar in picture.strips[0].bars] == [True, True]


def test_a_design_that_weakens_the_dike_is_not_drawn_as_a_gain():
    content = assessed_content()
    content["segments"][0]["designs"][1]["reliability_index"]["piping"] = [2.0, 2.0]
    assert along(content, [Works("14", 2030, design=BERM)]).has_weakened


@pytest.mark.parametrize(("index", "drawn"), [(38, (5, 6)), (-3, (-1, 0)), (4, (3, 4))])
def test_extreme_indices_keep_the_scale_readable(index, drawn):
    content = assessed_content()
    for segment in content["segments"]:
        segment["reliability_index"] = {"overflow": [index] * 2, "piping": [index] * 2}
    picture = along(content)
    assert picture.index_range == drawn
    assert all(0 <= float(bar.today[:-1]) <= 100 for bar in picture.strips[0].bars)


def test_a_segment_without_a_length_gets_the_mean_and_no_distances_are_drawn():
    content = assessed_content()
    del content["segments"][1]["length_m"]
    picture = along(content)
    assert [place.width for place in picture.places.values()] == ["50.000%", "50.000%"]
    assert picture.distances == []


def test_long_names_are_labelled_by_what_tells_them_apart():
    content = assessed_content()
    for segment in content["segments"]:
        segment["name"] = f"North_bank_01{segment['name']}"
    assert [place.label for place in along(content).places.values()] == ["…0114", "…0115"]


def test_a_negligible_mechanism_leaves_the_chart_but_not_its_table():
    content = assessed_content()
    for segment in content["segments"]:
        segment["reliability_index"]["overflow"] = [8, 8]
    chart = PlanReport(parse_document(content), ()).mechanism_chart
    assert set(chart.series[0].y) == {None}
    assert chart.table.rows[0][1] == "6.2 × 10⁻¹⁶"


def test_an_assessment_is_held_to_shares_and_a_plan_to_the_whole_standard(assessed):
    ring, document = assessed.ring, parse_document(assessed_content())
    first = document.segments[0]
    assert yardsticks.for_plan(ring, document, 2050).limit(first, "piping") == 0.001
    usual = yardsticks.for_assessment(ring, document, 2050)
    assert usual.limit(first, "piping") == pytest.approx(0.001 * 0.24 / (1 + 800 / 300) * 2)
    norms = (MechanismNorm("overflow", 0.5), MechanismNorm("piping", 0.2))
    ring.section_norms = SectionNorms(1e-4, 2000, norms).to_json()
    assert yardsticks.for_assessment(ring, document, 2050).limit(first, "overflow") == 5e-5


def test_a_mechanism_without_a_usual_share_leaves_the_whole_standard(adopt):
    content = assessed_content()
    content["mechanisms"].append({"name": "beavers", "rule": "independent"})
    content["segments"][0]["reliability_index"]["beavers"] = [4, 4]
    document = parse_document(content)
    yardstick = yardsticks.for_assessment(adopt(content).ring, document, 2050)
    assert yardstick.limit(document.segments[0], "piping") == 0.001


def test_the_law_comes_before_the_scenario_once_the_segments_are_placed(assessed):
    ring, document = assessed.ring, parse_document(assessed_content())
    ring.segments.update(trajectory="16-1")
    assert yardsticks.for_plan(ring, document, 2050).standards == {"14": 1 / 30000, "15": 1 / 30000}
