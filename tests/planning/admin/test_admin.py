import pytest
from django.contrib import admin
from django.forms.models import model_to_dict
from django.urls import reverse

from planning.models import (
    Change,
    ClimateOutlook,
    DiscountSchedule,
    EconomicOutlook,
    Measure,
    Outline,
    Override,
    Regime,
    RingShare,
    Segment,
)
from planning.operations.documents import presets
from planning.operations.standards.assessments import start_assessments
from planning.operations.standards.editing import save_regime

DELETE = {"post": "yes", "reason": "Made by mistake"}


def url(row, page):
    arguments = [row.pk] if page in {"change", "delete", "history"} else []
    return reverse(f"admin:planning_{row._meta.model_name}_{page}", args=arguments)


@pytest.fixture
def sign_in(client):
    def as_staff(user):
        user.is_staff = True
        user.save()
        client.force_login(user)

    return as_staff


@pytest.fixture
def rows(queued_run, scenario, ring, team):
    """One row of each kind that belongs to a team."""
    segment = ring.segments.first()
    return [
        ring,
        segment,
        Measure.objects.create(segment=segment, name="wall", cost=3),
        ClimateOutlook.objects.create(ring=ring, name="Warm"),
        EconomicOutlook.objects.create(ring=ring, name="Boom", growth=0.03),
        scenario,
        scenario.discretization,
        scenario.discount_schedule,
        queued_run.version,
        queued_run,
        team,
    ]


def segment_form(segment, **changes):
    values = {key: value for key, value in model_to_dict(segment).items() if value is not None}
    measures = {"measures-TOTAL_FORMS": 0, "measures-INITIAL_FORMS": 0}
    return {**values, **measures, "reason": "New survey", **changes}


def test_every_page_opens_for_a_superuser(client, rows, superuser):
    client.force_login(superuser)
    for row in [*rows, superuser]:
        assert admin.site.is_registered(type(row))
        assert client.get(url(row, "changelist"), {"q": "north"}).status_code == 200
        assert client.get(url(row, "changelist")).context["cl"].result_count > 0
        assert client.get(url(row, "change")).status_code == 200
        assert client.get(url(row, "add")).status_code in {200, 403}


def test_another_team_sees_nothing(client, sign_in, rows, outsider):
    sign_in(outsider)
    for row in rows:
        assert row not in client.get(url(row, "changelist")).context["cl"].result_list
        for page in ("change", "delete", "history"):
            assert client.get(url(row, page)).status_code == 404, (row, page)


def test_a_viewer_reads_and_cannot_write(client, sign_in, rows, viewer):
    sign_in(viewer)
    for row in rows:
        assert client.get(url(row, "change")).status_code == 200
        for page in ("add", "change", "delete"):
            assert client.post(url(row, page)).status_code == 403, (row, page)


def test_a_shared_ring_is_read_only(client, sign_in, ring, outsider, other_team):
    RingShare.objects.create(ring=ring, team=other_team)
    sign_in(outsider)
    segment = ring.segments.first()
    assert client.get(url(segment, "change")).status_code == 200
    assert client.post(url(segment, "change"), segment_form(segment)).status_code == 403
    response = client.post(url(segment, "add"), segment_form(segment, name="intruder"))
    assert "ring" in response.context["adminform"].form.errors


def test_not_even_a_superuser_changes_a_version_or_a_run(client, queued_run, superuser):
    client.force_login(superuser)
    for row in (queued_run, queued_run.version):
        for page in ("add", "change", "delete"):
            assert client.post(url(row, page)).status_code == 403


def test_an_edit_is_audited_and_counts_as_a_save_of_the_ring(client, sign_in, ring, analyst):
    sign_in(analyst)
    segment, revision = ring.segments.first(), ring.revision
    assert client.post(url(segment, "change"), segment_form(segment, alpha=0.05)).status_code == 302
    latest = segment.history.latest()
    ring.refresh_from_db()
    assert (latest.alpha, latest.history_user) == (0.05, analyst)
    assert ring.revision > revision


def test_a_scenario_follows_its_renamed_reference_segment(client, sign_in, scenario, analyst):
    sign_in(analyst)
    Override.objects.create(scenario=scenario, parameter="reference_segment", value="east")
    east = Segment.objects.get(name="east")
    client.post(url(east, "change"), segment_form(east, name="polder"))
    assert scenario.overrides.get().value == "polder"


def test_a_reference_segment_and_the_last_segment_stay(client, sign_in, scenario, analyst):
    sign_in(analyst)
    north, east = scenario.ring.segments.all()
    Override.objects.create(scenario=scenario, parameter="reference_segment", value="east")
    assert "is the reference segment" in client.post(url(east, "delete"), DELETE, follow=True).text
    scenario.overrides.get().delete()
    client.post(url(east, "delete"), DELETE)
    assert "at least one segment" in client.post(url(north, "delete"), DELETE, follow=True).text
    assert list(scenario.ring.segments.all()) == [north]


def test_a_name_that_is_taken_gets_a_message(client, sign_in, ring, analyst):
    sign_in(analyst)
    north = Segment.objects.get(name="north")
    response = client.post(url(north, "change"), segment_form(north, name="east"))
    assert "already exists" in response.text


def test_a_name_for_all_teams_that_is_taken_gets_a_message(client, superuser):
    client.force_login(superuser)
    presets.install()
    for row in (presets.default_schedule(), presets.default_grid()):
        assert "This name is taken." in client.post(url(row, "add"), {"name": row.name}).text


def test_a_parameter_overridden_twice_gets_a_message(client, superuser, scenario):
    client.force_login(superuser)
    form = {key: value for key, value in model_to_dict(scenario).items() if value}
    form |= {"overrides-TOTAL_FORMS": 2, "overrides-INITIAL_FORMS": 0, "reason": "Steeper"}
    for row in range(2):
        form |= {f"overrides-{row}-parameter": "alpha", f"overrides-{row}-value": 0.04}
    assert "Another row overrides this already." in client.post(url(scenario, "change"), form).text


def test_only_a_superuser_edits_what_every_team_uses(client, sign_in, manager):
    sign_in(manager)
    schedule = presets.default_schedule()
    form = {
        "name": "For all",
        "rates": '[{"after_years": 0, "rate": 0.1}]',
        "compounding": "annual",
    }
    assert client.post(url(schedule, "change"), form).status_code == 403
    assert "team" in client.post(url(schedule, "add"), form).context["adminform"].form.errors
    assert DiscountSchedule.objects.count() == 1


def test_accounts_are_for_superusers(client, sign_in, manager):
    sign_in(manager)
    assert client.get(url(manager, "changelist")).status_code == 403


def test_an_emptied_list_is_stored_as_an_empty_list(client, sign_in, ring, analyst):
    sign_in(analyst)
    segment = ring.segments.first()
    segment.heights_cm = [0, 50]
    segment.save()
    client.post(url(segment, "change"), segment_form(segment, heights_cm=""))
    segment.refresh_from_db()
    assert segment.heights_cm == []


def test_a_form_does_not_undo_what_was_saved_while_it_was_open(client, sign_in, ring, analyst):
    sign_in(analyst)
    segment = ring.segments.first()
    page, typed = url(segment, "change"), segment_form(segment, fixed_cost=9)
    action = client.get(page).context["form_url"]
    segment.alpha = 0.05
    segment.save()
    refused = client.post(page + action, typed)
    assert "0.035 per cm → 0.05 per cm" in refused.text
    assert refused.context["adminform"].form["fixed_cost"].value() == "9"
    assert client.post(page + refused.context["form_url"], typed).status_code == 302


def test_what_is_in_use_is_not_deleted_and_the_page_says_why(client, rows, superuser, analyst):
    client.force_login(superuser)
    ring, *_, scenario, grid, schedule, _version, _run, team = rows
    for row in (ring, scenario, grid, schedule, team):
        assert "Cannot delete" in client.post(url(row, "delete"), DELETE).text, row
        row.refresh_from_db()
    assert client.post(url(analyst, "delete"), DELETE).status_code == 403


def test_a_ring_without_versions_and_then_its_team_can_be_deleted(
    client, ring, scenario, team, analyst, superuser
):
    Outline.objects.create(ring=ring, file_name="ring.geojson", sha256="0")
    regime = Regime(team=team, name="Draft", definition="d", source="s")
    save_regime(regime, {("13a", ""): 4000}, by=analyst)
    start_assessments(scenario, by=analyst)
    client.force_login(superuser)
    for row in (ring, team):
        assert client.post(url(row, "delete"), DELETE).status_code == 302, row
    assert Change.objects.filter(kind="standard", action="deleted", user=superuser).exists()
