"""The entries agree with the manual, the models and the document's schema."""

import math
import re

import pytest
from django.conf import settings

import solver
from planning.files.columns.definitions import SEGMENTS
from planning.models import DikeRing, Measure, Segment
from planning.parameters import PARAMETERS

MANUAL = (settings.BASE_DIR / "docs/formats.md").read_text()


def rows_under(first_headings):
    tables = re.findall(rf"^\| {re.escape(first_headings)} .*\n.*\n((?:\|.*\n)+)", MANUAL, re.M)
    lines = "".join(tables).splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def plausible(column):
    if not column or column.plausible[1] == math.inf:
        return ""
    low, high = (f"{end}" if column.holds == "whole" else f"{end:,}" for end in column.plausible)
    return f"{low} to {high}" if column.plausible[0] else f"up to {high}"


def row_of(each):
    names = (each.name, each.column and each.column.name, each.place)
    codes = [f"`{name}`" if name else "" for name in names]
    return [str(each.title), *codes, plausible(each.column)]


def test_the_manual_lists_every_parameter_as_it_is_described():
    assert rows_under("Parameter | Field") == [row_of(each) for each in PARAMETERS.values()]


def test_the_other_headings_in_the_manual_are_known():
    aliases = {column.name: column.aliases.split(", ") for column in SEGMENTS.columns}
    # Its headings are among those of the segment, which they name if no other column does.
    aliases["trajectory"] = [one for one in aliases["segment"] if "traject" in one]
    rows = rows_under("Column | Also headed")
    assert len(rows) > 10
    for columns, others, _meaning in rows:
        known = {alias for name in re.findall(r"`(\w+)`", columns) for alias in aliases[name]}
        assert set(filter(None, others.lower().split(", "))) <= known


def places(schema, definitions, path=""):
    """The path of every field of a JSON schema, through lists and alternatives."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    for key, inner in schema.get("properties", {}).items():
        yield path + key
        yield from places(inner, definitions, f"{path}{key}.")
    items = [schema["items"]] if "items" in schema else []
    for inner in (*items, *schema.get("oneOf", ()), *schema.get("anyOf", ())):
        yield from places(inner, definitions, path)


def test_entries_and_the_documents_schema_name_the_same_places():
    schema = solver.Document.model_json_schema()
    known = set(places(schema, schema["$defs"]))
    described = {each.place for each in PARAMETERS.values() if each.place}
    assert described <= known
    of_ring = {place for place in known if place.startswith(("segments.", "damage."))}
    holders = {"segments.probability", "segments.cost", "segments.measures"}
    rest = {
        place for place in of_ring - holders if not re.search(r"s\.name$|(points|steps)\.", place)
    }
    assert rest <= described


@pytest.mark.parametrize("model", [DikeRing, Segment, Measure])
def test_every_stored_number_has_an_entry(model):
    kinds = ("FloatField", "PositiveSmallIntegerField", "JSONField")
    numbers = {field.name for field in model._meta.fields if field.get_internal_type() in kinds}
    assert numbers
    assert numbers <= PARAMETERS.keys()


def test_a_plain_number_is_named_in_few_modules():
    naming = [
        path
        for package in ("solver", "planning")
        for path in (settings.BASE_DIR / package).rglob("*.py")
        if "migrations" not in path.parts and "upkeep_share" in path.read_text()
    ]
    assert 0 < len(naming) <= 8, naming
