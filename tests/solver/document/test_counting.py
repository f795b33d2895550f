"""What is too large is refused by its count, and checking stops at a thousand faults."""

import json
from typing import get_args, get_origin

import pytest

import solver
from solver.document import limits
from solver.document.counting import LISTS
from solver.document.schema import Document
from solver.document.values import Part
from tests.solver.cases import ring_data, segment
from tests.solver.document.test_document import POINTS, changed, faults_of, table

MORE = "There are more faults. Mend these first."


def lists_in(kind, path):
    if isinstance(kind, type) and issubclass(kind, Part):
        for name, field in kind.model_fields.items():
            yield from lists_in(field.annotation, (*path, name))
    elif get_origin(kind) is tuple:
        yield ".".join(path)
        yield from lists_in(get_args(kind)[0], (*path, "*"))
    elif get_origin(kind) is dict:
        yield from lists_in(get_args(kind)[1], (*path, "?"))
    else:
        for each in get_args(kind):
            yield from lists_in(each, path)


def with_points(points):
    return changed(segments__0__probability=table("points", points))


def test_every_list_of_the_schema_is_counted():
    assert {each.path for each in LISTS} == set(lists_in(Document, ()))


@pytest.mark.parametrize("counted", [c for c in LISTS if c.limit], ids=lambda each: each.path)
def test_list_that_is_too_long_is_told_only_that(counted):
    data = [{}] * (counted.limit + 1)
    for step in reversed(counted.path.split(".")):
        data = [data] if step == "*" else {step: data}
    cause = f"The list has {counted.limit + 1} entries, and the limit is {counted.limit}."
    assert faults_of(data) == {counted.path.replace(".*", "[0]"): cause}


@pytest.mark.parametrize("where", ["damage", "segments__0", "segments__1__cost"])
def test_object_with_too_many_fields_is_one_fault(where):
    (cause,) = faults_of(changed(**{where: dict.fromkeys(map(str, range(99)))})).values()
    assert "99 fields" in cause


@pytest.mark.parametrize(
    "data",
    [
        changed(segments=[{"nme": "A"}] * 1000),
        with_points([{}] * 6000),
        with_points(POINTS * 300),
    ],
)
def test_checking_stops_at_a_thousand_faults(data):
    faults = faults_of(data)
    assert (len(faults), faults[""]) == (1001, MORE)


def test_long_table_is_accepted_and_its_faults_keep_their_place():
    points = [
        {"year": 2025 + year, "height_cm": height, "probability": 0.001}
        for year in range(60)
        for height in range(100)
    ]
    assert len(solver.parse_document(with_points(points)).segments[0].probability.points) == 6000
    assert list(faults_of(with_points(points * 2)).values()) == [
        "6000 entries of this list repeat an earlier one."
    ]
    at = "segments[0].probability.points"
    assert list(faults_of(with_points([*points, 5]))) == [f"{at}[6000]"]
    assert list(faults_of(with_points(points + [5] * 2000)))[999] == f"{at}[6999]"


@pytest.mark.parametrize(("entry", "cause"), [("[]", "objects and lists"), ("1", "values")])
def test_crowded_text_is_not_loaded(entry, cause):
    assert cause in faults_of("[" + f"{entry}," * 1_600_000)[""]


def test_marks_within_names_do_not_crowd_a_text(monkeypatch):
    monkeypatch.setattr(limits, "MAX_OBJECTS", 100)
    name = '"' + "[" * 150
    assert solver.parse_document(json.dumps(ring_data(segment(name)))).segments[0].name == name


def test_what_is_quoted_is_short_and_can_be_sent():
    data = changed(start_year=10**5000, horizon_years="\ud800", **{"x" * 10**5: 1})
    with pytest.raises(solver.DocumentError) as caught:
        solver.parse_document(data)
    assert len(str(caught.value).encode()) < 300
