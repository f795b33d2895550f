"""Documents with mechanisms and designs come out of the database as they went in."""

from pathlib import Path

import pytest

import solver
from planning.models import DikeRing, ScenarioVersion
from planning.models.version import fingerprint
from planning.operations.documents import build_document, document_of
from planning.operations.rings.as_file_data import ring_data
from planning.operations.scenarios.versions import current_version, inputs_moved_on
from tests.planning.fixtures.designs import NORMS, PLANS
from tests.planning.fixtures.importing import ring_of, traces

FOLDER = Path(__file__).parents[3] / "cases" / "designs"
CASES = sorted(path.stem for path in FOLDER.glob("*.json") if path.stem != "expected")


@pytest.mark.parametrize("name", CASES)
def test_an_imported_case_is_built_and_frozen_exactly(name, design_case, bring, analyst):
    data = ring_of(design_case(name), complete=True)
    bring(data)
    scenario = DikeRing.objects.get().scenarios.get()
    assert build_document(scenario) == data.document
    version = ScenarioVersion.objects.get(pk=current_version(scenario, by=analyst).pk)
    assert version.document == data.document.to_json()
    assert version.sha256 == fingerprint(data.document.to_json())
    assert document_of(version) == data.document
    assert not inputs_moved_on(scenario)
    before = traces()
    assert not bring(data).changes_anything
    assert traces() == before


@pytest.mark.parametrize("name", ["everything", "year-start"])
def test_an_adopted_case_is_built_exactly(name, design_case, adopt):
    content = design_case(name)
    assert build_document(adopt(content)) == solver.parse_document(content)


def test_a_ring_gives_back_what_its_file_brought(design_case, bring):
    data = ring_of(design_case("everything"), known_plans=PLANS, section_norms=NORMS)
    bring(data)
    back = ring_data(DikeRing.objects.get())
    assert (back.document, back.known_plans, back.section_norms) == (data.document, PLANS, NORMS)
    assert not bring(back).changes_anything
