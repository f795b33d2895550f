import io
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import solver
from planning.exports.ring_workbook import ring_workbook, template_workbook
from planning.files.contents import (
    ClimateOutlookData,
    EconomicOutlookData,
    ReadSettings,
    RingData,
    SegmentClimateData,
)
from planning.files.reading import read_rings

CASES = sorted(set((Path(__file__).parents[2] / "cases").glob("*.json")))
AWKWARD = ["=1+1", "01A", "28.10", "16-jan", "#N/A", "-", "Totaal", "'7", "a;b", "ring", "TRUE"]
names = st.sampled_from(AWKWARD) | st.text('aé1 ,"@+.', min_size=1).map(str.strip).filter(bool)
money, share, chance = st.floats(0, 1e9), st.floats(0, 0.3), st.floats(1e-9, 1)


def part(optional=None, **fields):
    drawn = {
        key: value if isinstance(value, st.SearchStrategy) else st.just(value)
        for key, value in fields.items()
    }
    return st.fixed_dictionaries(drawn, optional=optional)


def named(parts, least):
    return st.lists(parts, min_size=least, max_size=3, unique_by=lambda each: each["name"])


ceiling = {"zero_from_cm": st.floats(0, 500)}
points = st.tuples(
    *(part(year=y, height_cm=h, probability=chance) for y in (2030, 2200) for h in (-10, 102.125))
)
curves = part(
    ceiling, kind="exponential", initial=chance, alpha=share, rise_cm_per_year=st.floats(-4, 4)
) | part(ceiling, kind="table", points=points)
costs = (
    part(kind="exponential", fixed=money, per_cm=money, **{"lambda": share})
    | part(kind="quadratic", fixed=money, per_cm=money, per_cm2=money)
    | part(kind="table", steps=st.tuples(part(from_cm=0, to_cm=50, cost=money)))
)
measures = part(
    {
        "cost_with_heightening": money,
        "probability_factor": share,
        "equivalent_cm": st.floats(0, 50),
        "required_by_heightening": st.booleans(),
        "after_heightening": st.booleans(),
    },
    name=names,
    cost=money,
)
segments = part(
    {
        "heights_cm": st.floats(0.001, 49).map(lambda height: [0, height, 50]),
        "upkeep_share": share,
        "upkeep_per_cm": money,
        "damage_factor": st.floats(0, 9),
        "min_interval_years": st.integers(0, 50),
        "renew_by_year": st.integers(2030, 2100),
        "measures": named(measures, 0),
    },
    name=names,
    probability=curves,
    cost=costs,
)


def read_back(ring):
    return read_rings([("ring.xlsx", ring_workbook(ring))], ReadSettings())


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(names, names, named(segments, 1), part(initial=money, growth=share, per_cm=share), chance)
def test_any_ring_imports_again_unchanged(code, name, drawn, damage, probability):
    content = {
        "format": 1,
        "name": code,
        "start_year": 2030,
        "horizon_years": 60,
        "grid": {"years": [2030, 2050], "heights_cm": [0, 50]},
        "discount": {"rates": [{"after_years": 0, "rate": 0.055}]},
        "damage": {**damage, "reference_segment": drawn[-1]["name"]},
        "segments": drawn,
    }
    change = SegmentClimateData(drawn[0]["name"], probability, rise_cm_per_year=0.7)
    climates = (ClimateOutlookData(name, (change,), 1.1, 0.001), ClimateOutlookData(f"{name}+"))
    economies = (EconomicOutlookData(name, 0.02),)
    ring = RingData(code, name, solver.parse_document(content), climates, economies, name)
    reading = read_back(ring)
    assert (reading.rings, reading.notes) == ((ring,), ())


@pytest.mark.parametrize("path", [p for p in CASES if p.stem != "expected"], ids=lambda p: p.stem)
def test_every_case_survives_a_workbook_and_a_document(path):
    document = solver.parse_document(path.read_bytes()).model_copy(update={"name": "7"})
    ring = RingData("7", "7", document)
    assert read_back(ring).rings == (ring,)
    as_json = document.model_dump_json().encode("utf-16")
    reading = read_rings([("mislabelled.csv", as_json)], ReadSettings())
    assert reading.rings == (replace(ring, complete=True),)


def test_a_name_never_becomes_a_formula():
    (ring,) = read_rings([("template", template_workbook())], ReadSettings()).rings
    book = load_workbook(io.BytesIO(ring_workbook(RingData("=1+1", "=A1", ring.document))))
    cells = [cell for tab in book for row in tab for cell in row if str(cell.value)[0] == "="]
    assert {cell.data_type for cell in cells} == {"s"}


def test_the_template_imports_as_it_is():
    reading = read_rings([("template", template_workbook())], ReadSettings())
    assert [each.probability.initial for each in reading.rings[0].document.segments] == [1e-3, 5e-4]
    assert not any("unknown" in note for note in reading.notes)
