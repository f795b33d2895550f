import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from planning.formatting import unbroken
from planning.models import DikeRing
from planning.operations import jobs
from planning.operations.reviews import decisions
from planning.operations.runs import start_run
from planning.presentation import RunReport
from planning.views.paging import PAGE_SIZE
from tests.planning.conftest import PASSWORD, small_document


@pytest.fixture
def add_rings(team):
    def add(*codes, team=team):
        for code in codes:
            DikeRing.objects.create(team=team, code=code, name=f"Polder {code}", damage_initial=1)

    return add


def codes(client, **query):
    return [ring.code for ring in client.get(reverse("rings"), query).context["page"]]


def test_signing_in_leads_to_the_rings_and_signing_out_away(client, viewer):
    form = {"username": "viewer", "password": PASSWORD}
    assert client.post(reverse("login"), form, follow=True).request["PATH_INFO"] == "/rings/"
    client.post(reverse("logout"))
    assert client.get(reverse("rings")).url.startswith(reverse("login"))


def test_a_wrong_password_is_explained_and_keeps_the_name(client, viewer):
    response = client.post(reverse("login"), {"username": "viewer", "password": "wrong"})
    assertContains(response, "Please enter a correct username and password")
    assertContains(response, 'value="viewer"')


def test_the_list_holds_own_rings_in_natural_order(client, viewer, add_rings, other_team):
    add_rings("100", "13a", "2", "13")
    add_rings("7", team=other_team)
    client.force_login(viewer)
    assert codes(client) == ["2", "13", "13a", "100"]


def test_search_needs_every_word(client, viewer, add_rings):
    add_rings("13a", "14")
    client.force_login(viewer)
    assert codes(client, q="13A polder") == ["13a"]
    assert codes(client, q="%") == []
    assert codes(client, q="14\0") == ["14"]


def test_paging_keeps_the_search_and_survives_a_bad_number(client, viewer, add_rings):
    add_rings(*map(str, range(PAGE_SIZE + 1)))
    client.force_login(viewer)
    assertContains(client.get(reverse("rings"), {"q": "polder"}), "?q=polder&amp;page=2")
    assert codes(client, page=99) == [str(PAGE_SIZE)]
    assert len(codes(client, page="x")) == PAGE_SIZE


def plans(client):
    rows = client.get(reverse("rings")).context["rows"]
    return [(ring, segments, advice.run) for ring, segments, advice in rows]


def test_a_ring_shows_its_latest_plan_unless_that_is_archived(client, viewer, run, solve_now):
    scenario = run.version.scenario
    latest = solve_now(scenario)
    client.force_login(viewer)
    assert plans(client) == [(scenario.ring, 2, latest)]
    headline = unbroken(RunReport(latest).headline)
    assertContains(client.get(scenario.ring.get_absolute_url()), headline)
    scenario.archived = True
    scenario.save()
    assertContains(client.get(reverse("rings")), "No plan yet")


def test_a_ring_does_not_repeat_the_plan_in_force(client, analyst, reviewer, run, solve_now):
    decisions.approve(decisions.submit(run, by=analyst), by=reviewer)
    scenario = run.version.scenario
    assert solve_now(scenario) != run
    client.force_login(analyst)
    assertNotContains(client.get(scenario.ring.get_absolute_url()), "has a newer plan")
    scenario.ring.segments.update(fixed_cost=50)
    solve_now(scenario)
    assertContains(client.get(scenario.ring.get_absolute_url()), "has a newer plan")


@pytest.mark.parametrize("route", ["rings", "runs"])
def test_lists_take_a_constant_number_of_queries(client, viewer, run, adopt, solve_now, route):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get(reverse(route))
        return len(captured)

    client.force_login(viewer)
    with_one = queries()
    for code in "ab":
        solve_now(adopt(small_document(), code=code))
    assert queries() == with_one


def test_the_ring_page_shows_segments_and_measures(client, viewer, adopt):
    ring = adopt("small-everything").ring
    client.force_login(viewer)
    tables = client.get(ring.get_absolute_url()).text
    for segment in ring.segments.all():
        for row in (segment, *segment.measures.all()):
            assert f'<th scope="row">{row.name}</th>' in tables


def test_only_editors_are_offered_a_new_scenario(client, viewer, analyst, ring):
    link = reverse("scenario-new", args=[ring.pk])
    client.force_login(analyst)
    assertContains(client.get(ring.get_absolute_url()), link)
    client.force_login(viewer)
    assertNotContains(client.get(ring.get_absolute_url()), link)


@pytest.mark.parametrize("route", ["ring", "ring-runs"])
def test_another_teams_ring_is_not_found(client, outsider, ring, route):
    client.force_login(outsider)
    assert client.get(reverse(route, args=[ring.pk])).status_code == 404


def test_solving_an_old_version_leaves_the_advice(client, version, ring, analyst, solve_now):
    ring.damage_initial *= 2
    ring.save()
    version.scenario.refresh_from_db()
    current = solve_now(version.scenario)
    jobs.perform_here(old := start_run(version, by=analyst))
    assert old.pk > current.pk
    assert old.objective < current.objective

    client.force_login(analyst)
    assert plans(client) == [(ring, 2, current)]
    page = client.get(ring.get_absolute_url()).context
    assert (page["advice"].run, page["scenarios"]) == (current, [(version.scenario, current)])


def test_a_plan_is_out_of_date_while_the_numbers_differ(client, run, ring, viewer):
    def marks():
        pages = [client.get(row.get_absolute_url()).text for row in (ring, run.version.scenario)]
        return [page.lower().count("out of date") for page in pages]

    client.force_login(viewer)
    ring.source = "Another report"
    ring.save()
    assert marks() == [0, 0]
    ring.damage_initial *= 2
    ring.save()
    assert marks() == [2, 1]
