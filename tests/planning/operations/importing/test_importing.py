from dataclasses import replace
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from planning.files.contents import (
    ClimateOutlookData,
    EconomicOutlookData,
    FileError,
    ReadSettings,
    SegmentClimateData,
)
from planning.files.reading import read_rings
from planning.models import DikeRing, Measure, Override, Scenario, Segment, SegmentClimate
from planning.models.change import Change
from planning.operations import importing
from planning.operations.documents import build_document, presets
from planning.operations.importing import import_rings, preview
from planning.operations.importing.if_exists import IfExists
from tests.planning.conftest import small_document
from tests.planning.fixtures.importing import delivery_of, ring_of, traces

CASES = sorted(path.stem for path in (Path(__file__).parents[3] / "cases").glob("small-*.json"))
WARM = ClimateOutlookData("Warm", (SegmentClimateData("north", rise_cm_per_year=0.9),), 1.1)
OUTLOOKS = {"climate_outlooks": (WARM,), "economic_outlooks": (EconomicOutlookData("Flat", 0.0),)}


def told(plan):
    return [str(change) for one in plan.rings for change in one.changes]


@pytest.mark.parametrize("name", CASES)
def test_a_document_comes_back_the_same_and_changes_nothing_a_second_time(bring, case, name):
    data = ring_of(case(name))
    bring(data, name="ring.json")
    assert build_document(Scenario.objects.get()) == data.document
    before = traces()
    assert not bring(data, name="ring.json").changes_anything
    assert traces() == before


def test_every_row_is_audited_with_the_user_and_the_file(bring, analyst):
    presets.install()
    start = Change.objects.count()
    bring(ring_of(**OUTLOOKS))
    lines = list(Change.objects.order_by("pk"))[start:]
    assert {(one.user, one.reason, one.source) for one in lines} == {
        (analyst, "survey.xlsx", "import")
    }
    kinds = {"dikering", "segment", "climateoutlook", "segmentclimate", "economicoutlook"}
    assert {one.kind for one in lines} == kinds | {"scenario", "discretization"}


def test_new_rings_sort_as_people_count(bring):
    bring(*(ring_of(code=code) for code in ("100", "13a", "2")))
    assert [ring.code for ring in DikeRing.objects.all()] == ["2", "13a", "100"]


def test_segments_match_by_name_and_the_preview_tells_what_will_happen(ring, team, analyst, bring):
    north, east = ring.segments.all()
    Measure.objects.create(segment=east, name="berm", cost=2)
    content = small_document()
    content["segments"][0]["probability"]["rise_cm_per_year"] = 0.7
    content["segments"][1]["name"] = "west"
    before = traces()
    plan = preview(delivery_of(ring_of(content)), team, by=analyst)
    assert traces() == before
    assert told(plan) == [
        "Segment north, water level rise: 0.45 → 0.70 cm/year",
        "Segment west: added",
        "Segment east: removed",
    ]
    assert str(plan.rings[0].changes[-1].details[0]) == "Measure berm: removed"
    bring(ring_of(content))
    assert [(s.name, s.rise_cm_per_year) for s in ring.segments.all()] == [
        ("north", 0.7),
        ("west", 0.6),
    ]
    assert ring.segments.first() == north
    assert DikeRing.objects.get().revision == ring.revision + 1
    removed = Change.objects.filter(action="deleted", reason="survey.xlsx", user=analyst)
    assert {one.kind for one in removed} == {"segment", "measure"}


def test_the_order_of_the_file_becomes_that_of_the_ring(ring, bring):
    content = small_document()
    content["segments"].reverse()
    assert "Order of the segments" in told(bring(ring_of(content)))[0]
    assert [segment.name for segment in ring.segments.all()] == ["east", "north"]


def test_a_merge_keeps_what_a_file_says_nothing_about_and_says_so(bring, team, analyst):
    content = small_document()
    content["damage"] |= {"per_cm": 0.001, "reference_segment": "east"}
    content["segments"][0] |= {"measures": [{"name": "berm", "cost": 2}], "upkeep_share": 0.01}
    bring(ring_of(content, **OUTLOOKS))
    before = traces()
    silent = delivery_of(replace(ring_of(), name="13a"))
    plan = import_rings(replace(silent, if_exists=IfExists.MERGE), team, by=analyst)
    assert traces() == before
    kept = " ".join(plan.rings[0].kept)
    assert all(word in kept for word in ("measures", "upkeep", "reference", "Warm, Flat"))


def test_a_scenario_document_leaves_nothing_of_the_stored_ring_in_its_scenario(bring, cases):
    for name in ("small-everything.json", "small-zero-probability.json", "small-late-start.json"):
        (data,) = read_rings([(name, (cases / name).read_bytes())], ReadSettings()).rings
        assert not bring(data, name=name).rings[0].kept
        assert build_document(Scenario.objects.latest("pk")) == data.document
    assert DikeRing.objects.count() == 1


def test_a_file_with_measures_replaces_the_measures_of_its_ring(bring):
    content = small_document()
    content["segments"][0]["measures"] = [{"name": "berm", "cost": 2}, {"name": "grass", "cost": 1}]
    bring(ring_of(content))
    content["segments"][0]["measures"] = [{"name": "berm", "cost": 3}]
    assert told(bring(ring_of(content))) == [
        "Segment north, measure berm, cost: 2 → 3 million",
        "Segment north, measure grass: removed",
    ]
    assert list(Measure.objects.values_list("name", "cost")) == [("berm", 3)]


def test_outlooks_match_by_name(bring):
    bring(ring_of(**OUTLOOKS))
    warmer = replace(WARM, damage_factor=1.2, segments=(SegmentClimateData("east", alpha=0.03),))
    assert told(bring(ring_of(climate_outlooks=(warmer,)))) == [
        "Climate outlook Warm, damage factor: 1.1 → 1.2",
        "Climate outlook Warm, segment east: added",
        "Climate outlook Warm, segment north: removed",
    ]
    assert list(SegmentClimate.objects.values_list("segment__name", "alpha")) == [("east", 0.03)]


def test_the_reference_segment_may_go_unless_a_scenario_names_it(bring):
    content = small_document()
    content["damage"]["reference_segment"] = "east"
    bring(ring_of(content))
    content = small_document()
    del content["segments"][1]
    override = Override.objects.create(
        scenario=Scenario.objects.get(), parameter="reference_segment", value="east"
    )
    with pytest.raises(FileError, match="lacks segment east, which scenario Base case"):
        bring(ring_of(content))
    override.delete()
    bring(ring_of(content))
    assert (DikeRing.objects.get().reference_segment, Segment.objects.count()) == (None, 1)


def test_other_assumptions_add_a_scenario_once(ring, bring):
    content = small_document() | {"standards": [{"from_year": 2050, "max_probability": 0.001}]}
    added, main = told(bring(ring_of(content)))
    assert added.endswith("differs from Base case in: standards")
    assert main == "Main scenario: Base case → Import 1"
    bring(ring_of(content, complete=True))
    first, second = ring.scenarios.all()
    assert (first.standards, second.standards) == ([], content["standards"])


def test_the_same_code_in_another_team_is_another_ring(ring, other_team, outsider):
    assert import_rings(delivery_of(ring_of()), other_team, by=outsider).added
    assert DikeRing.objects.filter(code="13a").count() == 2


def test_only_editors_import(team, viewer):
    with pytest.raises(PermissionDenied):
        import_rings(delivery_of(ring_of()), team, by=viewer)


def test_all_that_the_database_would_refuse_is_listed_at_once(bring):
    with pytest.raises(FileError) as refusal:
        bring(ring_of(code="9" * 51), ring_of(code="a\0"), ring_of(), ring_of())
    assert len(refusal.value.faults) == 3
    assert not DikeRing.objects.exists()


def test_a_failure_at_the_end_leaves_nothing(bring, monkeypatch):
    monkeypatch.setattr(importing.storing, "scenario_choices", lambda *args, **options: 1 / 0)
    before = traces()
    with pytest.raises(ZeroDivisionError):
        bring(ring_of())
    assert traces() == before


@pytest.mark.parametrize(("rings", "segments"), [(1, 300), (100, 3)])
def test_rows_are_written_in_batches(bring, rings, segments, monkeypatch):
    # Django splits SQLite's inserts at 999 values, so the count would rise with every column.
    monkeypatch.setattr(connection.features, "max_query_params", 32_766)
    presets.install()
    content = small_document()
    content["segments"] = [{**content["segments"][0], "name": f"s{n}"} for n in range(segments)]
    data = [ring_of(content, code=str(n)) for n in range(rings)]
    with CaptureQueriesContext(connection) as first:
        bring(*data)
    with CaptureQueriesContext(connection) as again:
        bring(*data)
    assert Segment.objects.count() == 300
    assert len(first) < 70
    assert len(again) < 20
