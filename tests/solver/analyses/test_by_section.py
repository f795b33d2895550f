"""The design by section, against limits that are worked out by hand."""

import pytest

import solver
from tests.solver.cases import ring_data, segment
from tests.solver.design_cases import design, section, trajectory

NORMS = solver.SectionNorms(
    1e-4,
    6000.0,
    (
        solver.MechanismNorm("overflow", 0.24),
        solver.MechanismNorm("piping", 0.24, 0.4, 300.0, {"long": 0.5, "short": 0.5}),
    ),
)


def designed(*sections, norms=NORMS, **fields):
    document = solver.parse_document(trajectory(*sections, **fields))
    found = solver.design_by_section(document, norms)
    return found, [works.design for works in found.works], found.shortfalls(document, found.works)


def test_length_tightens_the_trajectory_and_loosens_a_long_section():
    found, *_ = designed(section("long", length_m=3000), section("short", length_m=100), section())
    assert found.limits["long"] == pytest.approx({"overflow": 2.4e-5, "piping": 2.4e-5 / 9 * 5})
    assert found.limits["short"] == found.limits["14"]
    assert found.limits["14"]["piping"] == pytest.approx(2.4e-5 / 9)


def test_each_part_builds_its_cheapest_design_that_still_meets_the_limits_after_50_years():
    fading = design("fades", 4) | {"reliability_index": {"piping": [6, 4.5]}}
    dear = design("dear", 9, piping=7)
    found, names, short = designed(section(designs=[dear, fading, *section()["designs"]]))
    assert (names, short) == (["berm and screen", "wall"], ())
    assert {works.year for works in found.works} == {2025} and found.design_year == 2075


def test_a_section_that_meets_its_limits_builds_nothing():
    safe = section(reliability_index={"overflow": [5, 5], "piping": [5, 5]})
    assert designed(safe)[1] == []


def test_where_nothing_suffices_it_meets_what_it_can_and_makes_the_rest_least():
    designs = [
        design("least in all", 1, overflow=4.0, piping=4.5),
        design("meets one", 2, overflow=5, piping=3.2),
        design("as good but dearer", 9, overflow=6, piping=3.4),
        design("meets one, and is better", 3, overflow=5, piping=3.4),
    ]
    _, names, (short,) = designed(section(designs=designs))
    assert names == ["meets one, and is better"]
    assert short.mechanism == "piping"
    assert short.probability == pytest.approx(solver.probability_of(3.4))


def test_it_waits_for_the_first_works_year():
    found, *_ = designed(first_works_year=2031)
    assert ({works.year for works in found.works}, found.design_year) == ({2031}, 2081)


def test_standards_use_the_usual_constants_and_their_own_length():
    limits = [solver.Limit(("a", "b"), 1e-3), solver.Limit(("b",), 1e-4)]
    found, *_ = designed(section("a", length_m=1500), section("b", length_m=750), norms=limits)
    assert found.limits["a"] == pytest.approx({"overflow": 2.4e-4, "piping": 2.4e-4 / 4 * 2})
    assert found.limits["b"] == pytest.approx({"overflow": 2.4e-5, "piping": 2.4e-5 / 2})


@pytest.mark.parametrize(("cost", "expected"), [(1, (100, ("grass",))), (1e4, (200, ()))])
def test_a_height_curve_takes_its_cheapest_height_and_measures(cost, expected):
    """P is 1e-3 · e^(1 − 0.04 · cm) after 50 years, so 2.4e-5 takes 118 cm."""
    grass = {"name": "grass", "cost": cost, "equivalent_cm": 20}
    mechanisms = [{"name": "Overloop", "rule": "weakest_link"}]
    document = solver.parse_document(ring_data(segment(measures=[grass]), mechanisms=mechanisms))
    (works,) = solver.design_by_section(document, [solver.Limit(("north",), 1e-4)]).works
    assert (works.to_cm, works.measures) == expected


@pytest.mark.parametrize(
    ("norms", "cause"),
    [
        ([solver.Limit(("14",), 1e-4)], "depend on length, and these segments have none: 14"),
        ([], "No standard holds for these segments: 14"),
        (solver.SectionNorms(1e-4, 1.0, NORMS.mechanisms[:1]), "is known for: piping"),
    ],
)
def test_it_says_why_a_limit_cannot_be_worked_out(norms, cause):
    with pytest.raises(solver.NotApplicableError, match=cause):
        designed(norms=norms)
