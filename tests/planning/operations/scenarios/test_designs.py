"""Versions of a ring with designs: their size, their seals, and going back to them."""

import json

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from planning.models import Catalogue, DikeRing, Override, ScenarioVersion, Segment
from planning.operations.audit import hash_chain
from planning.operations.audit.revisions import Edit
from planning.operations.documents import build_document, catalogues, document_of
from planning.operations.rings.editing import update_segments
from planning.operations.scenarios.branching import branch, restore
from planning.operations.scenarios.moved_on import out_of_date
from planning.operations.scenarios.versions import current_version, inputs_moved_on, is_out_of_date
from tests.planning.fixtures.designs import NORMS, PLANS
from tests.planning.fixtures.importing import ring_of


@pytest.fixture
def scenario(bring, design_case):
    bring(ring_of(design_case("everything"), known_plans=PLANS, section_norms=NORMS))
    return DikeRing.objects.get().scenarios.get()


@pytest.fixture
def segment(ring):
    return ring.segments.get(name="1A")


def test_designs_are_stored_once(scenario, segment, version, change, change_design, analyst):
    change(segment, analyst, length_m=1900)
    current_version(scenario, by=analyst)
    assert Catalogue.objects.count() == 2
    change_design(segment, analyst, "berm", cost=20)
    current_version(scenario, by=analyst)
    assert Catalogue.objects.count() == 3
    stored = [*ScenarioVersion.objects.values("document"), *Segment.history.values("designs")]
    assert "screen" not in json.dumps(stored)


def test_a_deferred_document_is_fetched_without_its_designs(version, django_assert_num_queries):
    listed = ScenarioVersion.objects.defer("document").get()
    with django_assert_num_queries(1):
        assert listed.packed["segments"][0]["designs"].count == 3
    assert listed.document == version.document


def test_an_edited_design_puts_a_version_out_of_date(trajectory, change_design, analyst):
    version = current_version(trajectory, by=analyst)
    assert not out_of_date([version.pk])
    assert not is_out_of_date(version)
    change_design(trajectory.ring.segments.first(), analyst, "berm", cost=0.5)
    assert out_of_date([version.pk]) == {version.pk}
    assert is_out_of_date(version)
    assert inputs_moved_on(trajectory)


def test_designs_that_leave_out_their_defaults_give_the_same_version(
    scenario, segment, version, design_case, change, analyst
):
    change(segment, analyst, designs=design_case("everything")["segments"][0]["designs"])
    assert current_version(scenario, by=analyst) == version


def test_a_branch_and_a_restore_bring_back_every_new_field(
    scenario, ring, segment, version, change, change_design, analyst
):
    change_design(segment, analyst, "berm", cost=20)
    indices = {**segment.reliability_index, "overflow": [3.5, 3.4, 3.3]}
    change(segment, analyst, probability_kind="none", cost_kind="none", height_mechanism="")
    change(segment, analyst, reliability_index=indices, reliability_years=[2025, 2060, 2100])
    change(segment, analyst, length_m=None)
    change(ring, analyst, mechanisms=[{**one, "rule": "independent"} for one in ring.mechanisms])
    change(scenario, analyst, risk_sampling="year_start", committed_works=[])
    assert build_document(branch(version, by=analyst, name="Old")) == document_of(version)
    assert restore(version, by=analyst, message="Back").sha256 == version.sha256
    assert not inputs_moved_on(type(scenario).objects.get(pk=scenario.pk))
    hash_chain.verify()


def test_a_new_name_reaches_all_that_names_the_segment(scenario, ring, analyst):
    first, second = ring.segments.all()
    first.name, second.name = "West", "East"
    update_segments(ring, Edit([first, second]), by=analyst, reason="Clearer")
    ring.refresh_from_db()
    scenario.refresh_from_db()
    assert build_document(scenario).committed_works[0].segment == "East"
    assert ring.known_plans[0]["works"][0]["segment"] == "West"
    assert ring.section_norms["mechanisms"][1]["sensitive_fractions"] == {"West": 0.5}
    with pytest.raises(ValidationError, match="has committed works on segment East"):
        update_segments(ring, Edit(removed=[second]), by=analyst, reason="Gone")


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE planning_catalogue SET designs = replace(designs, '24.46', '2.446')",
        "DELETE FROM planning_catalogue",
    ],
)
def test_altered_designs_break_the_chain_and_are_not_solved(version, statement):
    hash_chain.verify()
    with connection.cursor() as cursor:
        cursor.execute(statement)
    with pytest.raises(hash_chain.BrokenChainError, match="designs of row"):
        hash_chain.verify()
    catalogues.forget()
    with pytest.raises(ValidationError, match="Segment 1A: its stored designs are lost or damaged"):
        document_of(ScenarioVersion.objects.get())


def test_a_reference_that_is_sent_as_a_value_is_not_followed(scenario, segment):
    reference = json.loads(json.dumps(Segment.objects.values_list("designs", flat=True)[0]))
    with pytest.raises(ValidationError, match="list"):
        Override(scenario=scenario, parameter="designs", value=reference).full_clean()
