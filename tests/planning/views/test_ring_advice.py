import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from planning.models import Change, ClimateOutlook, DikeRing, Override, SegmentClimate
from planning.operations.documents import presets
from planning.operations.reviews import decisions
from planning.operations.runs.advice import advice_of
from planning.operations.scenarios.main import choose_main, main_scenario
from planning.operations.scenarios.moved_on import out_of_date
from planning.operations.scenarios.versions import (
    create_scenario,
    draft_for,
    is_out_of_date,
    save_version,
    set_archived,
)
from planning.operations.standards.assessments import default_scenario
from tests.planning.views.test_ring_editing import NEW_SEGMENT


def advice(ring):
    return advice_of([ring])[ring.pk]


@pytest.fixture
def pages(client, viewer):
    def texts(ring):
        client.force_login(viewer)
        return [client.get(url).text for url in (reverse("rings"), ring.get_absolute_url())]

    return texts


def test_a_what_if_does_not_become_the_advice(ring, run, strict_run, pages):
    assert advice(ring).run == run
    assert all("Main scenario: Base case, version 1" in page for page in pages(ring))


def test_a_what_if_does_not_stand_in_for_an_unsolved_main_scenario(ring, variant, pages):
    variant("What if")
    assert advice(ring).shown is None
    assert "no advice until its main scenario has a plan" in pages(ring)[1]


def test_the_team_chooses_and_the_trail_says_who(ring, run, strict_run, client, analyst):
    strict = strict_run.version.scenario
    client.force_login(analyst)
    client.post(reverse("scenario-make-main", args=[strict.pk]))
    assert (advice(ring).run, default_scenario(ring)) == (strict_run, strict)
    choose_main(run.version.scenario, by=analyst, reason="Back to the base")
    line = Change.objects.filter(kind="mainscenario", ring=ring).latest("pk")
    assert (line.user, line.old, line.new) == (analyst, "Strict", "Base case")
    assert "Back to the base" in client.get(reverse("audit"), {"ring": ring.pk}).text


def test_only_editors_choose_and_never_an_archived_scenario(scenario, analyst, reviewer):
    with pytest.raises(PermissionDenied):
        choose_main(scenario, by=reviewer)
    set_archived(scenario, True, by=analyst)
    with pytest.raises(ValidationError, match="Unarchive"):
        choose_main(scenario, by=analyst)


def test_archiving_the_main_scenario_names_its_successor(ring, scenario, analyst, client):
    chosen = create_scenario(ring, by=analyst, name="Chosen")
    choose_main(chosen, by=analyst)
    client.force_login(analyst)
    page = client.post(reverse("scenario-archive", args=[chosen.pk]), follow=True)
    assert "“Base case” is now the ring’s main scenario." in page.text
    set_archived(chosen, False, by=analyst)
    assert main_scenario(ring) == chosen


def test_the_plan_in_force_goes_first_and_is_marked_when_inputs_move_on(
    ring, strict_run, analyst, reviewer, change, pages
):
    decisions.approve(decisions.submit(strict_run, by=analyst), by=reviewer)
    assert (advice(ring).run, advice(ring).out_of_date) == (strict_run, False)
    change(ring, analyst, damage_initial=9000)
    listed, own = pages(ring)
    assert "Strict, version 1" in listed
    assert "Out of date" in listed
    assert "This plan stays in force until another is approved." in own
    set_archived(strict_run.version.scenario, True, by=analyst)
    assert advice(ring).run == strict_run


def test_lists_judge_inputs_as_the_scenario_does(ring, scenario, analyst, change):
    north = ring.segments.first()
    outlook = ClimateOutlook.objects.create(ring=ring, name="Warm", damage_factor=2)
    climate = SegmentClimate.objects.create(outlook=outlook, segment=north, rise_cm_per_year=1)
    warm = create_scenario(
        ring,
        by=analyst,
        name="Warm",
        climate_outlook=outlook,
        overrides=[Override(parameter="fixed_cost", value=3)],
    )
    versions = [save_version(one, by=analyst, message="First") for one in (warm, scenario)]
    for row, field, value, expected in [
        (ring, "source", "Another report", [False, False]),
        (climate, "rise_cm_per_year", 2, [True, False]),
        (north, "fixed_cost", 99, [False, True]),
        (ring, "damage_initial", 1e6, [True, True]),
        (scenario, "discretization", presets.default_grid(), [False, True]),
    ]:
        before = getattr(row, field)
        change(row, analyst, **{field: value})
        marked = out_of_date(version.pk for version in versions)
        assert [version.pk in marked for version in versions] == expected, field
        for version in versions:
            version.refresh_from_db()
        assert [is_out_of_date(version) for version in versions] == expected, field
        change(row, analyst, **{field: before})


def test_a_batch_shows_where_there_is_no_advice_at_no_more_queries(
    rings, start, finish, solve_now, pages
):
    own = solve_now(rings[0].scenarios.get())
    batch = finish(start())
    assert (advice(rings[0]).run, advice(rings[0]).from_batch) == (own, None)
    assert advice(rings[1]).from_batch == batch.entries.get(ring=rings[1]).run
    listed, page = pages(rings[1])
    assert "No plan yet" not in listed
    assert listed.count("Not the ring’s advice") == 2
    assert str(batch) in page
    with CaptureQueriesContext(connection) as two:
        advice_of(rings[:2])
    with CaptureQueriesContext(connection) as three:
        advice_of(rings)
    assert len(two) == len(three)


def test_a_ring_made_by_hand_gets_one_base_case(visit, team):
    visit("ring-new").save(code="7", name="Polder", damage_initial="1,200", damage_growth="2%")
    ring = DikeRing.objects.get(team=team, code="7")
    visit("segments-edit", ring).save({f"segment-new-{k}": v for k, v in NEW_SEGMENT.items()})
    assert main_scenario(ring).name == "Base case"
    visit("segment-edit", ring.segments.get()).save(fixed_cost="11")
    assert [scenario.name for scenario in ring.scenarios.all()] == ["Base case"]


def test_a_first_scenario_takes_nothing_from_a_batch(rings, start, finish):
    finish(start(rings[1:2]))
    ring = rings[1]
    ring.scenarios.filter(archived=False).delete()
    draft, made = draft_for(ring), ring.scenarios.get()
    assert draft.start_year != made.start_year
    assert draft.discount_schedule == presets.default_schedule()


def test_the_api_reads_and_chooses(api, ring, run, strict_run, rings):
    assert api.get(f"/rings/{ring.pk}/advice").json()["run"] == run.pk
    path, strict = f"/rings/{ring.pk}/main-scenario", strict_run.version.scenario
    assert api.post(path, scenario=strict.pk, reason="The law").json() == {
        "basis": "main_scenario",
        "run": strict_run.pk,
        "name": "Strict, version 1",
        "out_of_date": False,
        "review": None,
        "main_scenario": strict.pk,
        "batch_run": None,
    }
    assert api.post(path, scenario=rings[0].scenarios.get().pk, reason="No").status_code == 422
