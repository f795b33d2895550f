"""Mechanisms, reliability indices, designs and committed works in a document."""

import json
import pickle

import pytest

import solver
from solver.document import limits
from tests.solver.cases import ring, ring_data, segment
from tests.solver.design_cases import EXPECTED, design, design_case, section, trajectory

HEIGHTS = {"years": [2025, 2050], "heights_cm": [0, 50]}
BERM = design("berm", 3, piping=4)
D = "segments[0].designs"


def faults_of(data):
    with pytest.raises(solver.DocumentError) as caught:
        solver.parse_document(data)
    return {fault.path: fault.message for fault in caught.value.faults}


def with_designs(*designs):
    return trajectory(section(designs=list(designs)))


def committed(*works, **fields):
    entries = [{"segment": "14", "year": 2025} | each for each in works]
    return trajectory(section(), segment("north"), grid=HEIGHTS, committed_works=entries, **fields)


@pytest.mark.parametrize("name", EXPECTED)
def test_document_survives_json_and_pickling_and_has_a_hash(name):
    document = solver.parse_document(design_case(name))
    copies = (json.dumps(document.to_json()), document, pickle.loads(pickle.dumps(document)))
    assert {solver.parse_document(copy) for copy in copies} == {document}


def test_unused_fields_stay_out_of_the_json_that_fingerprints_are_taken_of():
    stored = ring(segment(designs=[], reliability_index=None), risk_sampling="mid_year").to_json()
    assert " ".join(stored) == (
        "format name start_year horizon_years grid discount damage risk_rule segments standards "
        "budgets"
    )
    assert " ".join(stored["segments"][0]) == (
        "name probability cost heights_cm upkeep_share upkeep_per_cm damage_factor "
        "min_interval_years measures"
    )
    assert "mechanism" not in stored["segments"][0]["probability"]


@pytest.mark.parametrize(
    ("data", "path", "cause"),
    [
        (trajectory(section(reliability_years=[])), "segments[0].reliability_years", "required"),
        (
            trajectory(section(reliability_years=[2075, 2025])),
            "segments[0].reliability_years",
            "ascend",
        ),
        (
            trajectory(section(reliability_index={})),
            "segments[0].reliability_index",
            "today's dike",
        ),
        (
            trajectory(section(reliability_index=[3])),
            "segments[0].reliability_index",
            "not an object",
        ),
        (trajectory(section(length_m=0)), "segments[0].length_m", "above 0"),
        (trajectory(section(heights_cm=[0, 50])), "segments[0].heights_cm", "needs a height curve"),
        (trajectory(section(cost=segment()["cost"])), "segments[0].probability", "required"),
        (trajectory(segment()), "grid.heights_cm", "empty"),
        (
            trajectory(section() | segment(), grid=HEIGHTS),
            "segments[0].reliability_index.overflow",
            "already stands for",
        ),
        (trajectory(mechanisms=None), "segments[0].reliability_index.piping", "No mechanism"),
        (trajectory(mechanisms=[{"name": "piping"}]), "mechanisms[0].rule", "required"),
        (trajectory(damage={"initial": 1, "growth": 0, "per_cm": 0.01}), "damage.per_cm", "crest"),
        (with_designs(BERM, BERM), f"{D}[1].name", "used twice"),
        (
            with_designs(BERM | {"reliability_index": {"piping": [400, 4]}}),
            f"{D}[0].reliability_index.piping[0]",
            "100 or less",
        ),
        (
            with_designs(BERM | {"reliability_index": {"piping": [4]}}),
            f"{D}[0].reliability_index.piping",
            "2, not 1",
        ),
        (
            with_designs(BERM | {"reliability_index": {"pipng": [4, 4]}}),
            f"{D}[0].reliability_index.pipng",
            "no reliability indices",
        ),
        (
            with_designs(BERM, design("screen", 1, piping=5, part="toe")),
            f"{D}[1].reliability_index.piping",
            '"body" and "toe"',
        ),
        (with_designs(BERM | {"builds_on": ["x"]}), f"{D}[0].builds_on", 'no design "x"'),
        (with_designs(BERM | {"builds_on": ["berm"]}), f"{D}[0].builds_on", "itself"),
        (with_designs(BERM, design("x", 2, builds_on=["berm"])), f"{D}[1].builds_on", "whole cost"),
        (
            with_designs(BERM, design("x", 9, builds_on=["berm"], part="toe")),
            f"{D}[1].builds_on",
            "its own part",
        ),
        (committed({}), "committed_works[0]", "either"),
        (committed({"design": "berm", "to_cm": 50}), "committed_works[0]", "either"),
        (committed({"design": "berm", "year": 2030}), "committed_works[0].year", "No period"),
        (committed({"design": "berm", "segment": "x"}), "committed_works[0].segment", "No segment"),
        (committed({"design": "x"}), "committed_works[0].design", "no design"),
        (committed({"to_cm": 50}), "committed_works[0].to_cm", "no height curve"),
        (committed({"segment": "north", "to_cm": 40}), "committed_works[0].to_cm", "not among"),
        (committed({"segment": "north", "to_cm": 0}), "committed_works[0].to_cm", "above 0"),
        (
            committed({"design": "berm"}, {"design": "wall"}, {"design": "berm and screen"}),
            "committed_works[2]",
            "already has",
        ),
    ],
)
def test_fault_names_its_field_and_its_cause(data, path, cause):
    faults = faults_of(data)
    assert list(faults) == [path]
    assert cause in faults[path]


def test_slip_in_every_design_is_named_once_for_its_segment():
    slip = {"reliability_index": {"piping": [4]}}
    assert len(faults_of(with_designs(*(design(str(n), 1) | slip for n in range(50))))) == 1


def test_segment_with_nothing_is_told_that_it_needs_curves():
    faults = faults_of(ring_data({"name": "north"}))
    assert list(faults) == ["segments[0].probability", "segments[0].cost"]


def test_sole_mechanism_takes_the_name_that_the_segments_use():
    alone = section(reliability_index={"piping": [3, 3]}, designs=[BERM])
    document = ring(segment(), alone, risk_rule="independent")
    assert document.failure_mechanisms == (solver.Mechanism(name="piping", rule="independent"),)
    assert document.height_mechanism(document.segments[0]) == "piping"


def test_parts_are_the_height_curve_and_then_those_of_the_designs():
    document = solver.parse_document(design_case("everything"))
    parts = document.parts_of(document.segments[0])
    assert [(part.name, part.mechanisms, len(part.designs)) for part in parts] == [
        (None, ("overflow",), 0),
        ("body", ("piping", "stability", "revetment"), 3),
    ]


def test_only_height_curves_get_default_heights():
    document = solver.parse_document(trajectory())
    assert (solver.fit_heights(document), solver.needed_height(document)) == (document, 0)
    mixed = solver.fit_heights(solver.parse_document(committed()))
    assert [len(mixed.heights_of(each)) > 1 for each in mixed.segments] == [False, True]


def test_designs_are_limited_with_the_periods_and_mechanisms(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DESIGN_STATES", 2 * 3 * 2)
    assert "3 designs" in faults_of(trajectory())["segments"]


def test_indices_do_not_crowd_a_text(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LOOSE_VALUES", 0)
    assert solver.parse_document(json.dumps(design_case("everything"))).segments
    monkeypatch.setattr(limits, "MAX_DESIGN_VALUES", 0)
    assert "values" in faults_of(json.dumps(design_case("everything")))[""]
