"""An account that a contributor can sign in with is not a second pair of eyes."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from planning.models import AccountStep, Change, User
from planning.operations.reviews import decisions
from planning.operations.teams.custody import Custody, confirm_account
from planning.operations.teams.members import add_member

SECRET = "only-for-this-test-7"


@pytest.fixture
def create(team):
    def make(name, by, role="manager"):
        account = User(username=name, password="!")
        add_member(team, account, role, by=by, reason="New colleague")
        return account

    return make


@pytest.fixture
def confirm(team):
    return lambda account, by: confirm_account(account, by=by, reason="Met them", team=team)


@pytest.fixture
def managers_plan(ring, manager, change, next_review):
    change(ring, manager, damage_initial=600)
    return next_review()


def holders(account):
    return set(User.objects.filter(pk__in=Custody().keyholders(account.pk)))


def test_a_created_account_approves_its_creators_work_only_once_confirmed(
    managers_plan, create, manager, make_member, client, team
):
    new, other = create("new", manager, "reviewer"), make_member("other", "manager")
    with pytest.raises(PermissionDenied, match="hand in this plan: manager"):
        decisions.approve(managers_plan, by=new)
    assert decisions.waiting_for(managers_plan) == [other]
    client.force_login(other)
    assert "Cannot approve yet: new." in client.get(managers_plan.get_absolute_url()).text
    path = reverse("member-confirm", args=[new.memberships.get().pk])
    assert path in client.get(reverse("team", args=[team.pk])).text
    client.post(path, {"reason": "Met in person"})
    decisions.approve(managers_plan, by=new)
    line = Change.objects.visible_to(manager).filter(kind="accountstep").first()
    assert (line.user, line.reason, line.new["kind"]) == (other, "Met in person", "confirmed")


def test_it_approves_the_work_of_others_at_once(review, create, manager):
    assert decisions.objection_to_approval(review, create("new", manager)) == ""


def test_submitting_is_work_too(run, create, manager):
    review = decisions.submit(run, by=manager)
    assert "confirm" in decisions.objection_to_approval(review, create("new", manager))


def test_nobody_in_the_creators_reach_can_confirm(create, confirm, manager, reviewer, outsider):
    first, second = create("first", manager), create("second", manager)
    third = create("third", first)
    assert holders(third) == {manager, first}
    for by in (manager, first, second, third, reviewer, outsider):
        with pytest.raises(PermissionDenied):
            confirm(first, by)
    confirm(third, second)
    assert holders(third) == {manager}


def test_two_accounts_cannot_vouch_each_other_free(create, confirm, manager):
    left, right = (create(f"by-{name}", create(name, manager)) for name in "ab")
    confirm(left, right)
    confirm(right, left)
    assert holders(left) == holders(right) == {manager}


def test_confirming_a_link_of_a_chain_frees_the_rest_from_its_start(
    create, confirm, manager, superuser
):
    first = create("first", manager)
    second = create("second", first)
    confirm(first, superuser)
    assert (holders(first), holders(second)) == (set(), {first})
    with pytest.raises(ValidationError, match="needs no confirmation"):
        confirm(first, superuser)
    confirm(second, manager)
    assert holders(second) == set()


def test_a_removed_row_or_member_frees_no_account(create, manager):
    new = create("new", manager)
    AccountStep.objects.all().delete()
    manager.memberships.all().delete()
    assert holders(new) == {manager}


def test_the_admin_notes_accounts_and_passwords_and_confirms(client, superuser, reviewer):
    passwords = {"password1": SECRET, "password2": SECRET, "usable_password": "true"}
    inline = {"memberships-TOTAL_FORMS": 0, "memberships-INITIAL_FORMS": 0}
    client.force_login(superuser)
    client.post(reverse("admin:planning_user_add"), {"username": "new", **passwords, **inline})
    client.post(reverse("admin:auth_user_password_change", args=[reviewer.pk]), passwords)
    new = User.objects.get(username="new")
    assert holders(new) == holders(reviewer) == {superuser}
    form = {"username": "new", "is_active": "on", "confirm": "on", "reason": "Met", **inline}
    for by, left in ((superuser, {superuser}), (User.objects.create_superuser("second"), set())):
        client.force_login(by)
        answer = client.post(reverse("admin:planning_user_change", args=[new.pk]), form)
        assert (answer.status_code, holders(new)) == (302, left)


def test_the_api_lists_and_confirms(create, manager, superuser, team, api_as):
    create("new", manager)
    _, new = api_as(manager).get(f"/teams/{team.pk}/members").json()["items"]
    assert new["keyholders"] == ["manager"]
    path = f"/members/{new['id']}/confirmations"
    assert api_as(manager).post(path, reason="Trust me").status_code == 403
    assert api_as(superuser).post(path, reason="Met").json()["keyholders"] == []
    assert api_as(superuser).post(path, reason="Met").status_code == 409
