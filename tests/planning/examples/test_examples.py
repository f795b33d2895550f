import json
import re
from io import StringIO

import pytest
from django.core.management import call_command

from planning.examples.loading import load_examples
from planning.forms.imports import ImportForm
from planning.models import DikeRing, DiscountSchedule, Run, Team, User
from planning.operations import jobs
from planning.operations.runs import result_of

pytestmark = pytest.mark.django_db


def command_output():
    output = StringIO()
    call_command("load_examples", stdout=output)
    return output.getvalue()


def run_of(code):
    return Run.objects.get(version__scenario__ring__code=code)


def test_the_examples_are_loaded_and_solved_and_twice_does_no_harm(cases):
    passwords = dict(re.findall(r"^  (\w+) +(\S+)$", command_output(), re.MULTILINE))

    assert passwords.keys() == {"admin", "analyst", "reviewer"}
    assert all(has_password(name, password) for name, password in passwords.items())
    assert DikeRing.objects.filter(invented=False, source__contains="Eijgenraam").count() == 21
    assert DikeRing.objects.get(code="demo", invented=True).segments.count() == 4
    assert set(Run.objects.values_list("status", flat=True)) == {"optimal"}
    assert DiscountSchedule.objects.filter(name="UK Green Book", team=None).exists()
    expected = json.loads((cases / "expected.json").read_text())["one-segment-ring-10"]
    assert run_of("10").objective == pytest.approx(expected["objective"], rel=1e-4)

    before = Run.objects.count(), DikeRing.objects.count()
    assert "password" not in command_output()
    assert (Run.objects.count(), DikeRing.objects.count()) == before
    assert has_password("analyst", passwords["analyst"])


def has_password(username, password):
    return User.objects.get(username=username).check_password(password)


def test_anti_piping_comes_alone_first_and_the_heightening_decades_later():
    load_examples()
    run = run_of("piping")
    jobs.perform_here(run)
    first, second, *_ = result_of(run).works
    assert (list(first.measures), first.to_cm) == (["anti-piping"], 0)
    assert second.to_cm > 0
    assert second.year - first.year >= 20


def test_an_account_that_exists_is_neither_changed_nor_let_in():
    stranger = User.objects.create_user("reviewer", password="their own")
    assert load_examples().keys() == {"admin", "analyst"}
    assert has_password("reviewer", "their own")
    assert not Team.objects.visible_to(stranger).exists()


def test_a_renamed_example_does_not_come_back():
    load_examples()
    ring = DikeRing.objects.get(code="10")
    ring.code = "10-old"
    ring.save()
    load_examples()
    assert not DikeRing.objects.filter(code="10").exists()


def test_a_first_start_gives_an_empty_team_in_which_imports_land_and_are_reviewed():
    load_examples()
    team = ImportForm(User.objects.get(username="analyst")).fields["team"].queryset.first()
    assert (team.name, team.rings.count()) == ("Analysts", 0)
    roles = dict(team.memberships.values_list("user__username", "role"))
    assert roles == {"admin": "manager", "analyst": "analyst", "reviewer": "reviewer"}


def test_nobody_is_let_into_a_team_that_had_that_name_already():
    theirs = Team.objects.create(name="Analysts")
    load_examples()
    assert not theirs.memberships.exists()
