"""Four eyes on mechanisms, reliability indices and designs."""

from copy import deepcopy

import pytest

from planning.models import Override, Role, ScenarioVersion
from planning.operations.importing import import_rings
from planning.operations.reviews import decisions
from planning.operations.reviews.contributors import contributors, new_values
from planning.operations.scenarios.versions import current_version
from planning.presentation.new_values import _in_words
from tests.planning.fixtures.importing import delivery_of, ring_of


@pytest.fixture
def content(design_case):
    return design_case("everything")


@pytest.fixture
def scenario(adopt, content):
    return adopt(content, code="13a")


@pytest.fixture
def segment(scenario):
    return scenario.ring.segments.get(name="1A")


@pytest.fixture
def other(make_member):
    return make_member("other", Role.ANALYST)


@pytest.fixture
def frozen(scenario, analyst):
    return lambda: ScenarioVersion.objects.get(pk=current_version(scenario, by=analyst).pk)


@pytest.fixture
def approve(scenario, solve_now, analyst, reviewer):
    return lambda: decisions.approve(decisions.submit(solve_now(scenario), by=analyst), by=reviewer)


def curves_with(curves, mechanism, at, value):
    curves = deepcopy(curves)
    curves[mechanism][at] = value
    return curves


def test_each_new_field_has_its_setter(
    scenario, segment, change, change_design, other, frozen, approve
):
    approve()
    indices = curves_with(segment.reliability_index, "piping", 0, 3.9)
    change(segment, other, length_m=9, reliability_years=[2025, 2060, 2100])
    change(segment, other, reliability_index=indices, height_mechanism="")
    change_design(segment, other, "berm", cost=20)
    change(scenario, other, risk_sampling="year_start", committed_works=[])
    mechanisms = [{**one, "rule": "independent"} for one in scenario.ring.mechanisms]
    change(scenario.ring, other, mechanisms=mechanisms)
    found = new_values(frozen())
    assert {one.path: set(one.setters) for one in found} == {
        path: {other.pk}
        for path in (
            *("mechanisms", "risk_sampling", "committed_works", "segments.designs"),
            *("segments.length_m", "segments.reliability_years", "segments.reliability_index"),
            "segments.probability.mechanism",
        )
    }
    words = dict(map(_in_words, found))
    assert words["Segment 1A, designs"] == "3 designs"
    assert words["Committed works"] == "none"


def test_a_ring_without_heights_has_setters(trajectory, change_design, analyst, other):
    change_design(trajectory.ring.segments.first(), other, "berm", cost=0.5)
    assert contributors(current_version(trajectory, by=analyst)) == {analyst.pk, other.pk}


def test_going_back_to_the_default_sampling_counts(
    scenario, change, analyst, other, frozen, approve
):
    change(scenario, analyst, risk_sampling="year_start")
    approve()
    change(scenario, other, risk_sampling="mid_year")
    assert other.pk in contributors(frozen())


def test_one_index_keeps_its_setter_when_the_rest_is_edited(
    segment, change_design, analyst, other, frozen
):
    curves = curves_with(segment.designs[0]["reliability_index"], "piping", 0, 4.7)
    change_design(segment, other, "berm", reliability_index=curves)
    curves = curves_with(curves, "piping", 1, 4.4)
    change_design(segment, analyst, "berm", reliability_index=curves, cost=20)
    assert other.pk in contributors(frozen())
    curves = curves_with(curves, "piping", 0, 4.8)
    change_design(segment, analyst, "berm", reliability_index=curves)
    assert other.pk not in contributors(frozen())


def test_an_approved_design_bars_nobody_when_another_is_edited(
    segment, change_design, analyst, other, frozen, approve
):
    change_design(segment, other, "berm", cost=20)
    approve()
    change_design(segment, analyst, "screen", cost=12)
    assert contributors(frozen()) == {analyst.pk}


def test_removing_a_design_counts(segment, change, change_design, analyst, other, frozen, approve):
    approve()
    change(segment, other, designs=segment.designs[:2])
    change_design(segment, analyst, "berm", cost=20)
    assert other.pk in contributors(frozen())


def test_an_override_of_designs_counts(scenario, segment, other, frozen):
    designs = segment.designs[:2]
    override = Override(scenario=scenario, segment=segment, parameter="designs", value=designs)
    override.changed_by(other).save()
    assert other.pk in contributors(frozen())


def test_an_import_under_another_name_hides_no_setter(
    content, segment, change_design, team, analyst, other, frozen
):
    change_design(segment, other, "berm", cost=20)
    entry = content["segments"][0]
    entry["name"], entry["designs"][0]["cost"], entry["designs"][1]["cost"] = "1B", 20, 12
    import_rings(delivery_of(ring_of(content, complete=True)), team, by=analyst)
    assert other.pk in contributors(frozen())
