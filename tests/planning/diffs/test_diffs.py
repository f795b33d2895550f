"""The differences between two documents, as planners read them."""

import copy
import json
import math
import random

import pytest
from django.template.loader import render_to_string
from django.utils import translation

import solver
from planning.diffs import document_changes
from tests.planning.conftest import small_document

CASES = ["small-everything", "small-tables", "small-measures", "small-own-heights", "small-budget"]
OTHER_CHOICE = {
    "annual": "continuous",
    "continuous": "annual",
    "weakest_link": "independent",
    "independent": "weakest_link",
}


def lines(old, new):
    return [str(change) for change in document_changes(old, new)]


def edited(content, path, value):
    content = target = copy.deepcopy(content)
    for key in path[:-1]:
        target = target[key]
    target[path[-1]] = value
    return content


def edits(value, rng, path=()):
    """Each place in a document, with other values for it: the nearest float among them."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield path, {other: value[other] for other in value if other != key}
            yield from edits(item, rng, (*path, key))
    elif isinstance(value, list):
        yield path, value[::-1]
        for index, item in enumerate(value):
            yield path, value[:index] + value[index + 1 :]
            yield from edits(item, rng, (*path, index))
    elif isinstance(value, bool):
        yield path, not value
    elif isinstance(value, int):
        yield path, value + 1
    elif isinstance(value, float):
        yield path, math.nextafter(value, 0.5)
        yield path, value * (1 - 10 ** -rng.uniform(1, 15))
    else:
        yield path, OTHER_CHOICE.get(value, f"{value}x")


def flattened(changes):
    for change in changes:
        yield change
        yield from flattened(change.details)


@pytest.mark.parametrize("name", [*CASES, "designs/everything"])
def test_any_change_to_a_document_shows_and_never_reads_as_none(cases, name):
    old = solver.parse_document((cases / f"{name}.json").read_text()).to_json()
    old["first_works_year"] = old["start_year"]
    old["damage"]["reference_segment"] = old["segments"][0]["name"]
    old["segments"][0]["renew_by_year"] = 2100
    old["segments"][0]["probability"]["zero_from_cm"] = 300.0
    old["discount"]["investment_rates"] = [{"after_years": 0, "rate": 0.03}]
    tried = 0
    for path, value in edits(old, random.Random(name)):
        new = edited(old, path, value) if path else value
        try:
            same = solver.Document.model_validate(new).to_json() == old
        except ValueError:
            continue
        tried += 1
        for changes in (document_changes(old, new), document_changes(new, old)):
            assert bool(changes) != same, (path, value)
            told = (one.old != one.new or one.details or one.summary for one in flattened(changes))
            assert all(told), path
    assert tried > 100


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (
            ("segments", 0, "probability", "rise_cm_per_year"),
            0.7,
            "Segment north, water level rise: 0.45 → 0.70 cm/year",
        ),
        (
            ("segments", 0, "probability", "initial"),
            0.00025,
            "Segment north, flood probability: 1/1,000 → 1/4,000 per year",
        ),
        (("damage", "initial"), 4500.0001, "Flood damage: 4,500.0000 → 4,500.0001 million"),
        (("damage", "growth"), 0.02, "Damage growth: 1.5% → 2% per year"),
        (("first_works_year",), 2030, "First works year: the start year → 2030"),
        (("segments", 1, "name"), "west", "Segment east, name: “east” → “west”"),
        (
            ("segments", 1, "measures"),
            [{"name": "grass", "cost": 2}],
            "Segment east, measure grass: added",
        ),
        (
            ("standards",),
            [{"from_year": 2050, "max_probability": 0.0001}],
            "Standard from 2050: added, 1/10,000 per year",
        ),
        (
            ("grid", "heights_cm"),
            [0, 30, 60, 100, 150, *range(160, 400, 10)],
            "Heights of the grid: added, 24 values from 160 to 390 cm",
        ),
        (
            ("segments",),
            small_document()["segments"][::-1],
            "Order of the segments: “north”, “east” → “east”, “north”",
        ),
        (("segments",), small_document()["segments"][1:], "Segment north: removed"),
    ],
)
def test_a_change_reads_in_the_planners_words(path, value, expected):
    assert lines(small_document(), edited(small_document(), path, value)) == [expected]


def test_a_removed_segment_has_its_values_behind_it():
    new = edited(small_document(), ("segments",), small_document()["segments"][1:])
    [change] = document_changes(small_document(), new)
    assert "Water level rise: 0.45 cm/year" in map(str, change.details)


def test_a_default_that_is_written_out_is_no_change():
    assert lines(small_document(), solver.parse_document(small_document()).to_json()) == []


def test_many_changes_in_a_table_are_one_line_with_the_values_behind_it(cases):
    old = json.loads((cases / "small-tables.json").read_text())
    new = copy.deepcopy(old)
    steps = next(s["cost"]["steps"] for s in new["segments"] if s["cost"]["kind"] == "table")
    steps += [{"from_cm": 0, "to_cm": 500 + extra, "cost": 9} for extra in range(8)]
    [change] = document_changes(old, new)
    assert str(change).endswith("cost table: 8 values differ")
    assert str(change.details[0]).endswith("from 0 to 500 cm: added, 9 million")


def test_numbers_follow_the_language():
    new = edited(small_document(), ("damage", "initial"), 5000.25)
    with translation.override("nl"):
        assert "4.500,00 → 5.000,25" in lines(small_document(), new)[0]


def test_a_name_stays_text():
    new = edited(small_document(), ("segments", 0, "name"), "<script>")
    changes = document_changes(small_document(), new)
    assert "&lt;script&gt;" in render_to_string("diffs/_changes.html", {"changes": changes})
