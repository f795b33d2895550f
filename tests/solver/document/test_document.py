"""A bad document is refused, with the field and the cause of every fault."""

import json
import math
import pickle

import pytest

import solver
from solver.document.values import Part
from tests.solver.cases import EXPECTED, case_data, ring, ring_data, segment

POINTS = [
    {"year": year, "height_cm": height, "probability": 0.001}
    for year in (2025, 2050)
    for height in (0, 50)
]
STEP = {"from_cm": 0, "to_cm": 50, "cost": 5}
WALL = {"name": "wall", "cost": 1}


def changed(**changes):
    """The small ring, with a value put at each path, whose steps are joined by __."""
    data = ring_data(segment("north"), segment("east"))
    for path, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("__"))
        parent = data
        for step in steps:
            parent = parent[step]
        parent[last] = value
    return data


def faults_of(data):
    with pytest.raises(solver.DocumentError) as caught:
        solver.parse_document(data)
    return {fault.path: fault.message for fault in caught.value.faults}


def table(kind, rows):
    return {"kind": "table", kind: rows}


@pytest.mark.parametrize("name", [*EXPECTED, "large/segments-30", "large/segments-100"])
def test_reference_case_is_accepted_and_survives_being_written_out(name):
    document = solver.parse_document(case_data(name))
    assert solver.parse_document(json.dumps(document.to_json())) == document


@pytest.mark.parametrize(
    ("where", "value", "path", "cause"),
    [
        ("format", 2, "format", "Choose from: 1"),
        ("horizon", 50, "horizon", "Did you mean horizon_years?"),
        ("segments__0__cost__per_cm2", 1, "segments[0].cost.per_cm2", "does not belong"),
        ("segments__1__cost__fixed", -1, "segments[1].cost.fixed", "0 or more"),
        ("segments__0__cost__lambda", math.nan, "segments[0].cost.lambda", "NaN is not a finite"),
        ("segments__0__cost__lambda", 4, "segments[0].cost.lambda", "too large to compute"),
        ("segments__0__cost__kind", "cubic", "segments[0].cost.kind", '"quadratic"'),
        ("segments__0__cost", {}, "segments[0].cost.kind", "required"),
        ("segments__0__cost", 5, "segments[0].cost", "not an object"),
        ("segments__0__probability__initial", 3.7, "segments[0].probability.initial", "above 1"),
        ("segments__0__probability__alpha", 33, "segments[0].probability", "too large to compute"),
        ("segments__0__name", 7, "segments[0].name", "not text"),
        ("segments__0__name", " ", "segments[0].name", "empty"),
        ("segments__1__name", "north", "segments[1].name", "twice"),
        ("segments__0__heights_cm", [10, 20], "segments[0].heights_cm", "start at 0"),
        ("segments__0__measures", [WALL, WALL], "segments[0].measures[1].name", "twice"),
        ("segments", [], "segments", "at least one"),
        ("segments", {}, "segments", "not a list"),
        ("damage__initial", math.inf, "damage.initial", "finite"),
        ("damage__initial", "5000", "damage.initial", "not a number"),
        ("damage__initial", True, "damage.initial", "not a number"),
        ("damage__growth", 2, "damage.growth", "0.02 for 2 percent"),
        ("damage__per_cm", 1, "damage.per_cm", "too large to compute"),
        ("damage__reference_segment", "west", "damage.reference_segment", '"west"'),
        ("discount__rates__0__rate", 5.5, "discount.rates[0].rate", "0.055 for 5.5 percent"),
        ("discount__rates__0__rate", 0, "discount.rates[0].rate", "for ever"),
        ("discount__rates__0__after_years", 5, "discount.rates", "start at 0"),
        ("discount__rates", [], "discount.rates", "empty"),
        ("grid__years", [2025, 2050, 2040], "grid.years", "2040 follows 2050"),
        ("grid__years", [2030], "grid.years", "start at 2025"),
        ("grid__years", [2025, 2125], "grid.years", "horizon ends in 2125"),
        ("grid__years", [2025, 2030.5], "grid.years[1]", "whole number"),
        ("grid__heights_cm", [0, 50, 50], "grid.heights_cm", "ascend"),
        ("grid__heights_cm", list(range(5000)), "grid.heights_cm", "5000 levels"),
        ("horizon_years", 10**9, "horizon_years", "or less"),
        ("budgets", [{"from_year": 2, "to_year": 1, "amount": 1}], "budgets[0].to_year", "before"),
    ],
)
def test_fault_names_its_field_and_cause(where, value, path, cause):
    faults = faults_of(changed(**{where: value}))
    assert list(faults) == [path]
    assert cause in faults[path]


@pytest.mark.parametrize(
    ("field", "curve", "path", "cause"),
    [
        ("probability", table("points", POINTS[:3]), "points", "2050 at 50 cm is missing"),
        ("probability", table("points", []), "points", "empty"),
        ("probability", table("points", [*POINTS, POINTS[0]]), "points[4]", "twice"),
        ("cost", table("steps", [STEP | {"to_cm": 60}]), "steps[0].to_cm", "not among"),
        ("cost", table("steps", [STEP | {"from_cm": 100}]), "steps[0].to_cm", "must rise"),
        ("cost", table("steps", [STEP, STEP]), "steps[1]", "twice"),
    ],
)
def test_faulty_table_is_refused(field, curve, path, cause):
    assert cause in faults_of(ring_data(segment(**{field: curve})))[f"segments[0].{field}.{path}"]


def test_bad_values_do_not_hide_values_that_do_not_fit_together():
    data = changed(
        segments__0__cost__fixed=-1,
        segments__1__heights_cm=[0, 20, 10],
        grid__years=[2025, 2050, 2040],
        damage__colour="blue",
    )
    assert set(faults_of(data)) == {
        "segments[0].cost.fixed",
        "segments[1].heights_cm",
        "grid.years",
        "damage.colour",
    }


def test_missing_field_is_the_only_fault_that_it_causes():
    for name in ring_data():
        data = {key: value for key, value in ring_data().items() if key != name}
        assert faults_of(data) == {name: "This field is required."}


def test_key_that_stands_twice_is_refused():
    text = json.dumps(ring_data()).replace('"fixed": 10', '"fixed": 10, "fixed": 1')
    assert "twice" in faults_of(text)["segments[0].cost.fixed"]


@pytest.mark.parametrize("text", ["", "{", "[]", "null", b"\xff\xd8\xff", "[" * 10**5, "1" * 5000])
def test_what_is_no_json_object_is_refused_as_a_whole(text):
    assert list(faults_of(text)) == [""]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_saved_by_windows_is_read(encoding):
    assert solver.parse_document(json.dumps(ring_data()).encode(encoding)) == ring()


def test_whole_years_may_be_written_as_decimals():
    assert ring(start_year=2025.0) == ring()


def test_changed_copy_of_a_document_is_checked_again():
    assert list(faults_of(ring().model_copy(update={"horizon_years": 0}))) == ["horizon_years"]


def test_hundred_segments_fit_on_the_finest_grid_and_far_more_do_not():
    grid = {"years": list(range(2025, 2325)), "heights_cm": list(range(401))}
    segments = [segment(str(number)) for number in range(300)]
    assert len(ring(*segments[:120], grid=grid, horizon_years=300).segments) == 120
    assert "memory" in faults_of(ring_data(*segments, grid=grid, horizon_years=300))["grid"]


def test_too_many_measures_are_refused():
    measures = [WALL | {"name": str(number)} for number in range(40)]
    assert "limit is 8" in faults_of(ring_data(segment(measures=measures)))["segments[0].measures"]


def test_error_survives_the_trip_from_another_process():
    with pytest.raises(solver.DocumentError) as caught:
        ring(horizon_years=0)
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.faults


def test_every_field_is_described():
    fields = {
        f"{part.__name__}.{name}": field.description
        for part in Part.__subclasses__()
        for name, field in part.model_fields.items()
        if name != "kind"
    }
    assert [name for name, description in fields.items() if not description] == []


def test_null_stands_for_a_list_that_does_not_apply():
    paths = ("standards", "budgets", "discount__investment_rates")
    data = changed(**dict.fromkeys((*paths, "segments__0__measures", "segments__0__heights_cm")))
    assert solver.parse_document(data) == solver.parse_document(changed())


def test_a_table_for_one_year_holds_for_all_years():
    curve = {"kind": "exponential", "initial": 0.01, "alpha": 0.03, "rise_cm_per_year": 0}
    points = [
        {"year": 2040, "height_cm": height, "probability": 0.01 * math.exp(-0.03 * height)}
        for height in (0, 50)
    ]
    tabulated = solver.solve(changed(segments__0__probability=table("points", points)))
    expected = solver.solve(changed(segments__0__probability=curve))
    assert tabulated.summary()["objective"] == pytest.approx(expected.summary()["objective"])
