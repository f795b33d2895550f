import pytest
from django.contrib.auth.models import AnonymousUser

from planning.models import DikeRing, RingShare, Run, Scenario, ScenarioVersion, Segment
from planning.operations.teams.permissions import may_edit

KINDS = [DikeRing, Segment, Scenario, ScenarioVersion, Run]


def seen_by(user):
    return [kind.objects.visible_to(user).count() for kind in KINDS]


pytestmark = pytest.mark.usefixtures("queued_run")


def test_members_and_superusers_see_a_ring_and_all_that_belongs_to_it(viewer, superuser):
    assert seen_by(viewer) == seen_by(superuser) == [1, 2, 1, 1, 1]


def test_outsiders_and_those_signed_out_or_deactivated_see_nothing(outsider, viewer):
    viewer.is_active = False
    assert seen_by(outsider) == seen_by(AnonymousUser()) == seen_by(viewer) == [0] * 5


def test_a_share_shows_a_ring_and_grants_no_edit(ring, outsider, other_team):
    RingShare.objects.create(ring=ring, team=other_team)
    assert seen_by(outsider) == [1, 2, 1, 1, 1]
    assert not may_edit(outsider, ring)
