"""Mechanisms, assessments and designs by API. All figures are invented."""

import pytest

from planning.models import DikeRing
from planning.operations.documents import build_document


@pytest.fixture
def path(trajectory):
    return f"/rings/{trajectory.ring_id}"


@pytest.fixture
def first(trajectory):
    return trajectory.ring.segments.first()


def test_a_ring_with_designs_is_made_in_one_request(api, team, design_case):
    case = design_case("builds-on")
    curveless = {"probability_kind": "none", "cost_kind": "none"}
    ring = api.post(
        "/rings",
        team=team.pk,
        code="9",
        name="Bank",
        damage_initial=900,
        mechanisms=case["mechanisms"],
        segments=[{**curveless, **segment} for segment in case["segments"]],
    ).json()
    works = [{"segment": case["segments"][0]["name"], "year": 2025, "design": "berm"}]
    choices = {"start_year": 2025, "risk_sampling": "year_start", "committed_works": works}
    scenario = api.post(f"/rings/{ring['id']}/scenarios", name="Base", **choices).json()
    assert choices.items() <= scenario.items()
    content = build_document(DikeRing.objects.get(code="9").scenarios.get()).to_json()
    assert content["mechanisms"] == ring["mechanisms"] == case["mechanisms"]
    for stored, given in zip(content["segments"], case["segments"], strict=True):
        assert stored["reliability_index"] == given["reliability_index"]
        defaults = {"part": "body", "builds_on": []}
        assert stored["designs"] == [defaults | design for design in given["designs"]]


def test_designs_come_in_pages_and_can_be_searched(api, path, first):
    counts = [segment["design_count"] for segment in api.get(path).json()["segments"]]
    page = api.get(f"{path}/designs?page_size=2").json()
    assert (len(page["items"]), page["count"]) == (2, sum(counts))
    found = api.get(f"{path}/designs?segment={first.pk}&q=SCREEN").json()["items"]
    assert [(one["segment"], one["name"]) for one in found] == [
        (first.pk, "screen"),
        (first.pk, "berm and screen"),
    ]


def test_designs_are_changed_by_name_and_move_the_tag(api, path, first):
    before = api.get(path)["ETag"]
    curve = {"piping": [6] * len(first.reliability_years)}
    edits = [
        {"name": "screen", "new_name": "wall", "cost": 1},
        {"name": "filter", "cost": 2, "reliability_index": curve},
    ]
    assert api.patch(path, segments=[{"id": first.pk, "designs": edits}]).status_code == 200
    first.refresh_from_db()
    stored = {design["name"]: design for design in first.designs}
    assert list(stored) == ["berm", "wall", "berm and screen", "filter"]
    assert (stored["wall"]["cost"], stored["berm and screen"]["builds_on"]) == (1, ["berm", "wall"])
    gone = [{"id": first.pk, "designs": [{"name": "filter", "remove": True}]}]
    assert api.patch(path, before, segments=gone).status_code == 412
    assert api.patch(path, segments=gone).json()["segments"][0]["design_count"] == 3


@pytest.mark.parametrize(
    ("design", "field"),
    [
        ({"name": "wall", "remove": True}, "[0].name"),
        ({"name": "wall", "cost": 1}, "[0].reliability_index"),
        ({"name": "berm", "cost": -1}, "[0].cost"),
        ({"name": "berm", "new_name": "a\nb"}, "[0].name"),
        (
            {"name": "berm", "reliability_index": {"piping": [True]}},
            "[0].reliability_index.piping[0]",
        ),
        ({"name": "berm", "new_name": "screen"}, ""),
        ({"name": "berm", "remove": True}, ""),
    ],
)
def test_a_bad_design_is_refused_at_its_place(api, path, first, design, field):
    before = api.get(path).json()
    answer = api.patch(path, name="Other", segments=[{"id": first.pk, "designs": [design]}])
    assert answer.json()["errors"][0]["field"] == f"segments[0].designs{field}"
    assert api.get(path).json() == before


def test_segments_can_be_sent_back_as_they_were_read(api, path):
    before = api.get(path).json()
    assert api.patch(path, segments=before["segments"]).json() == before


def test_a_mechanism_is_renamed_with_was_and_not_dropped_while_in_use(api, path):
    old = api.get(path).json()["mechanisms"]
    renamed = [{**one, "name": one["name"].upper()} for one in old]
    assert api.patch(path, mechanisms=renamed).status_code == 422
    told = [{**one, "was": one["name"].lower()} for one in renamed]
    ring = api.patch(path, mechanisms=told).json()
    assert ring["mechanisms"] == renamed
    assert "PIPING" in ring["segments"][0]["reliability_index"]
