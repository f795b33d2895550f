"""Saving, comparing, branching, restoring and archiving, through the pages."""

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from planning.models import Measure, Scenario
from planning.operations.documents import document_of
from planning.operations.scenarios.versions import save_version
from tests.planning.adopting import adopt_document

RISE = "0.45 → 0.70 cm/year"


@pytest.fixture
def press(client, analyst):
    client.force_login(analyst)
    return lambda route, row, **data: client.post(reverse(route, args=[row.pk]), data, follow=True)


@pytest.fixture
def north(version, ring):
    """Edited since the version was saved."""
    segment = ring.segments.get(name="north")
    segment.rise_cm_per_year = 0.7
    segment.save()
    return segment


def test_the_scenario_says_how_its_inputs_moved_on_until_they_are_saved(
    client, press, scenario, north
):
    assertContains(client.get(scenario.get_absolute_url()), RISE)
    assertContains(press("scenario-save", scenario, message=" "), "This field is required")
    saved = press("scenario-save", scenario, message="New sea levels")
    assertContains(saved, "Saved as version 2.")
    assertNotContains(saved, RISE)
    assertContains(client.get(scenario.versions.first().get_absolute_url()), RISE)


def test_any_two_visible_versions_have_a_diff(
    client, version, north, analyst, viewer, outsider, other_team
):
    second = save_version(version.scenario, by=analyst, message="Higher")
    theirs = adopt_document(document_of(version), team=other_team, by=outsider)
    hidden = save_version(theirs, by=outsider, message="Ours")
    client.force_login(viewer)
    url = reverse("version-diff", args=[version.pk])
    assertContains(client.get(url, {"from": second.pk}), "0.70 → 0.45 cm/year")
    assertContains(client.get(url), "Compare version 1 with")
    for other in (hidden.pk, "one", 10**30):
        assert client.get(url, {"from": other}).status_code == 404


def test_a_branch_that_would_differ_asks_first_and_keeps_the_input(press, version, north):
    Measure.objects.create(segment=north, name="<b>grass</b>", cost=2)
    asked = press("version-branch", version, name="Twig")
    assertContains(asked, "Segment north, measure &lt;b&gt;grass&lt;/b&gt;")
    assertContains(asked, 'value="Twig"')
    assertContains(press("version-branch", version, name="Twig", accept_differences=1), "Branched")


def test_a_restore_that_came_second_goes_through_on_the_next_press(press, version, scenario, north):
    refused = press("version-restore", version, message="Back", revision=99)
    assertContains(refused, "Somebody else changed this")
    revision = refused.context["form"]["revision"].value()
    done = press("version-restore", version, message="Back", revision=revision)
    assertContains(done, "Restored version 1 as version 2.")


def test_solving_restored_inputs_reuses_the_result_and_says_so(press, run, scenario, north):
    revision = Scenario.objects.get().revision
    press("version-restore", run.version, message="Back", revision=revision)
    assertContains(press("scenario-solve", scenario), "This result is reused")


def test_an_old_version_is_solved_as_it_was_saved(press, version, north):
    assert press("version-solve", version).context["run"].version == version


def test_an_archived_scenario_can_come_back(press, scenario):
    assertContains(press("scenario-archive", scenario), "Unarchive")
    assert not press("scenario-unarchive", scenario).context["scenario"].archived
