import pytest

from planning.models import Change, DikeRing, Discretization, Segment
from planning.operations.documents import presets

SEGMENT = {
    "name": "west",
    "initial_probability": 0.001,
    "alpha": 0.03,
    "rise_cm_per_year": 0.5,
    "fixed_cost": 5,
    "cost_per_cm": 0.4,
    "cost_lambda": 0.002,
}


def fields_at_fault(response):
    assert response.status_code == 422, response.content
    return [fault["field"] for fault in response.json()["errors"]]


def test_ring_is_created_with_segments_and_measures(api):
    team = api.get("/me").json()["teams"][0]
    segments = [SEGMENT | {"measures": [{"name": "grass", "cost": 2}]}, SEGMENT | {"name": "dam"}]
    ring = {"code": "01A", "name": "Polder", "damage_initial": 900, "reference_segment": "dam"}
    created = api.post("/rings", team=team["id"], segments=segments, **ring)
    assert created.status_code == 201, created.content
    read = api.get(f"/rings/{created.json()['id']}")
    assert (read.json(), read["ETag"]) == (created.json(), created["ETag"])
    assert read.json().items() >= ring.items()
    west, dam = read.json()["segments"]
    assert west.items() >= SEGMENT.items()
    assert (west["measures"][0]["cost"], dam["measures"]) == (2, [])


def test_refused_ring_leaves_nothing_behind(api, team):
    ring = {"team": team.pk, "code": "1", "name": "Polder", "damage_initial": 900}
    refused = api.post("/rings", segments=[SEGMENT, SEGMENT], **ring)
    assert fields_at_fault(refused) == ["segments[1].name"]
    assert not DikeRing.objects.exists()
    assert set(fields_at_fault(api.post("/rings", team=team.pk))) == set(ring) - {"team"}


def test_edit_changes_only_what_it_names_and_is_audited(api, ring, analyst):
    north, before = ring.segments.get(name="north"), Change.objects.latest("pk")
    edited = api.patch(f"/rings/{ring.pk}", segments=[{"id": north.pk, "rise_cm_per_year": 0.7}])
    assert [one["rise_cm_per_year"] for one in edited.json()["segments"]] == [0.7, 0.6]
    assert Change.objects.filter(pk__gt=before.pk).count() == 1
    line = api.get(f"/audit?ring={ring.pk}&field=rise_cm_per_year").json()["items"][0]
    expected = {"user": "analyst", "source": "api", "reason": "New survey", "old": 0.45, "new": 0.7}
    assert line.items() >= expected.items()


def test_one_edit_replaces_the_reference_segment(api, ring):
    path, north = f"/rings/{ring.pk}", ring.segments.get(name="north")
    api.patch(path, reference_segment="north")
    segments = [{"id": north.pk, "remove": True}, SEGMENT]
    assert api.patch(path, segments=segments).status_code == 422
    edited = api.patch(path, segments=segments, reference_segment="west").json()
    assert [one["name"] for one in edited["segments"]] == ["east", "west"]
    assert edited["reference_segment"] == "west"


@pytest.mark.parametrize("kind", ["ring", "scenario"])
def test_edit_needs_the_tag_of_the_latest_state(api, request, kind):
    path = f"/{kind}s/{request.getfixturevalue(kind).pk}"
    seen = api.get(path)["ETag"]
    assert [api.patch(path, tag, name="Blind").status_code for tag in ("", "*")] == [428, 428]
    assert api.patch(path, seen, name="First").status_code == 200
    assert api.patch(path, seen, name="Second").status_code == 412
    assert api.get(path).json()["name"] == "First"


def test_tag_moves_when_a_segment_is_changed_elsewhere(api, ring):
    seen, segment = api.get(f"/rings/{ring.pk}")["ETag"], ring.segments.first()
    segment.alpha = 0.05
    segment.save()
    assert api.patch(f"/rings/{ring.pk}", seen, name="Late").status_code == 412


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"reason": " "}, "reason"),
        ({"code": " "}, "code"),
        ({"nmae": "Polder"}, "nmae"),
        ({"source": None}, "source"),
        ({"name": "a\0b"}, "name"),
        ({"damage_initial": float("nan")}, "damage_initial"),
        ({"damage_growth": 2}, "damage_growth"),
        ({"reference_segment": "nowhere"}, "reference_segment"),
        ({"segments": [{"remove": True}]}, "segments[0].id"),
        ({"segments": [SEGMENT | {"alpha": "steep"}]}, "segments[0].alpha"),
        ({"segments": [SEGMENT | {"alpah": 1}]}, "segments[0].alpah"),
        ({"segments": [SEGMENT | {"initial_probability": 3.7}]}, "segments[0].initial_probability"),
        ({"segments": [SEGMENT | {"cost_steps": [{"cost": 1}]}]}, "segments[0].cost_steps"),
        ({"segments": [SEGMENT | {"measures": [{"name": "x"}]}]}, "segments[0].measures[0].cost"),
    ],
)
def test_fault_names_its_field_and_changes_nothing(api, ring, body, field):
    before = api.get(f"/rings/{ring.pk}").json()
    assert fields_at_fault(api.patch(f"/rings/{ring.pk}", **body)) == [field]
    assert api.get(f"/rings/{ring.pk}").json() == before


def test_rows_of_others_cannot_be_reached_by_their_id(api, ring, scenario, other_team):
    theirs = DikeRing.objects.create(team=other_team, code="9", name="Theirs", damage_initial=1)
    segment = Segment.objects.create(ring=theirs, **SEGMENT)
    grid = Discretization.objects.create(team=other_team, name="Theirs", year_offsets=[0])
    path, override = f"/scenarios/{scenario.pk}", {"parameter": "alpha", "value": 0.1}
    refusals = [
        api.patch(f"/rings/{ring.pk}", segments=[{"id": segment.pk, "alpha": 1}]),
        api.patch(path, discretization=grid.pk),
        api.patch(path, overrides=[override | {"segment": segment.pk}]),
    ]
    fields = [["segments[0].id"], ["discretization"], ["overrides[0].segment"]]
    assert list(map(fields_at_fault, refusals)) == fields


def test_scenario_takes_choices_rules_and_overrides(api, ring):
    grid = api.get(f"/rings/{ring.pk}/choices").json()["discretizations"][0]["id"]
    north = ring.segments.get(name="north").pk
    sent = {
        "name": "Wet",
        "discretization": grid,
        "standards": [{"from_year": 2050, "max_probability": 0.001}],
        "overrides": [{"segment": north, "parameter": "rise_cm_per_year", "value": 0.9}],
    }
    created = api.post(f"/rings/{ring.pk}/scenarios", **sent).json()
    assert created.items() >= sent.items()
    path = f"/scenarios/{created['id']}"
    assert api.patch(path, description="Why").json()["overrides"] == sent["overrides"]
    version = api.post(f"{path}/versions", message="First").json()
    assert version["document"]["segments"][0]["probability"]["rise_cm_per_year"] == 0.9
    faulty = [{"parameter": "alpha", "value": [1]}]
    assert fields_at_fault(api.patch(path, overrides=faulty)) == ["overrides[0].value"]
    twice = [{"parameter": "alpha", "value": 0.04}] * 2
    assert fields_at_fault(api.patch(path, overrides=twice)) == ["overrides[1].parameter"]
    assert fields_at_fault(api.patch(path, discretization=None)) == ["discretization"]
    assert api.patch(path, overrides=[]).json()["overrides"] == []


def test_true_is_not_read_as_one(api, ring):
    north = ring.segments.get(name="north")
    segments = [{"id": north.pk, "fixed_cost": True}]
    refused = api.patch(f"/rings/{ring.pk}", invented=False, damage_initial=True, segments=segments)
    assert sorted(fields_at_fault(refused)) == ["damage_initial", "segments[0].fixed_cost"]


@pytest.mark.parametrize("path", ["/rings/", "/ring", "/runs/1/results"])
def test_a_mistyped_address_is_answered_in_json(api, path):
    response = api.get(path)
    assert response.status_code == 404
    assert "/api/v1/openapi.json" in response.json()["detail"]


def test_a_new_scenario_starts_and_discounts_as_the_rings_first(api, scenario):
    low, high = map(presets.named_schedule, ("Constant 2.25%", "Constant 5.5%"))
    scenario.start_year, scenario.discount_schedule, scenario.investment_schedule = 2031, low, high
    scenario.save()

    def settings(**body):
        made = api.post(f"/rings/{scenario.ring_id}/scenarios", **body).json()
        return [made[key] for key in ("start_year", "discount_schedule", "investment_schedule")]

    assert settings(name="Alike") == [2031, low.pk, high.pk]
    assert settings(name="Own rate", discount_schedule=high.pk) == [2031, high.pk, None]
