from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection

from planning.models import Change, DikeRing, Membership, Role, User
from planning.operations.teams import members


@pytest.fixture
def post(client, manager):
    client.force_login(manager)
    return lambda path, **form: client.post(path, {"reason": "Board decision", **form})


def latest_change():
    change = Change.objects.first()
    assert (change.user.username, change.reason) == ("manager", "Board decision")
    return change.kind, change.action, change.field


def test_manager_adds_changes_and_removes_a_member_on_the_record(post, team, outsider):
    post(f"/teams/{team.pk}/members/add/", username="outsider", role="viewer")
    assert latest_change() == ("membership", "created", "")
    member = team.memberships.get(user=outsider)
    post(f"/members/{member.pk}/role/", seen="viewer", role="analyst")
    assert latest_change() == ("membership", "changed", "role")
    assert team.memberships.get(user=outsider).role == Role.ANALYST
    post(f"/members/{member.pk}/remove/")
    assert latest_change() == ("membership", "deleted", "")
    assert not team.memberships.filter(user=outsider).exists()


@pytest.mark.parametrize(("name", "cause"), [("nobody", "No account"), ("manager", "already")])
def test_unknown_or_present_member_is_refused_at_the_field(post, team, name, cause):
    page = post(f"/teams/{team.pk}/members/add/", username=name, role="viewer")
    assert cause in page.context["form"].errors["username"][0]


def test_manager_creates_a_plain_account_on_the_record(post, team):
    passwords = dict.fromkeys(("password1", "password2"), "sluice-and-spillway")
    path = f"/teams/{team.pk}/members/new/"
    assert post(path, username="MANAGER", role="viewer", **passwords).context["form"].errors
    post(path, username="new", role="reviewer", is_superuser="on", **passwords)
    user = User.objects.get(username="new")
    assert user.check_password("sluice-and-spillway") and not user.is_superuser
    assert user.memberships.get().role == Role.REVIEWER
    lines = Change.objects.filter(user__username="manager", reason="Board decision")
    assert {line.kind for line in lines} == {"user", "accountstep", "membership"}


def test_role_that_changed_meanwhile_is_not_overwritten_unseen(post, analyst):
    path = f"/members/{analyst.memberships.get().pk}/role/"
    form = post(path, seen="viewer", role="reviewer").context["form"]
    assert "in the meantime" in form.non_field_errors()[0]
    assert analyst.memberships.get().role == Role.ANALYST
    post(path, **form.data)
    assert analyst.memberships.get().role == Role.REVIEWER


def test_last_active_manager_stays(post, manager, make_member):
    path, second = f"/members/{manager.memberships.get().pk}", make_member("second", Role.MANAGER)
    User.objects.filter(pk=second.pk).update(is_active=False)
    assert "last manager" in post(f"{path}/remove/").text
    assert "last manager" in post(f"{path}/role/", seen="manager", role="viewer").text
    User.objects.filter(pk=second.pk).update(is_active=True)
    assert post(f"{path}/remove/").url == "/teams/"


def test_two_managers_who_step_down_at_once_leave_one(transactional_db, manager, make_member):
    start = Barrier(2)

    def step_down(user):
        member = Membership.objects.select_related("team").get(user=user)
        start.wait()
        try:
            members.change_role(member, Role.VIEWER, by=user, reason="Retiring")
        except (ValidationError, PermissionDenied):
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(step_down, [manager, make_member("second", Role.MANAGER)]))
    assert sorted(outcomes) == [False, True]
    assert Membership.objects.filter(role=Role.MANAGER).count() == 1


def test_manager_requires_two_approvals(post, team):
    assert post(f"/teams/{team.pk}/approvals/", required_approvals=3).context["form"].errors
    post(f"/teams/{team.pk}/approvals/", required_approvals=2)
    team.refresh_from_db()
    assert team.required_approvals == 2
    assert latest_change() == ("team", "changed", "required_approvals")


def test_shared_ring_is_visible_until_the_sharing_stops(post, ring, outsider, other_team):
    path, visible = f"/rings/{ring.pk}/share/", DikeRing.objects.visible_to(outsider)
    post(path, team=other_team.name)
    assert visible.exists() and latest_change() == ("ringshare", "created", "")
    for name in (other_team.name, ring.team.name, "Unknown"):
        assert post(path, team=name).context["form"].errors["team"]
    post(f"/shares/{ring.shares.get().pk}/remove/")
    assert not visible.exists() and latest_change() == ("ringshare", "deleted", "")
