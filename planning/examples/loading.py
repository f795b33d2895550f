"""Loading the first teams, accounts and example rings. What is there already is left alone."""

import secrets
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction

from planning.examples import rings
from planning.models import DikeRing, Membership, Role, Run, Team, User
from planning.operations.audit import acting
from planning.operations.documents import presets
from planning.operations.runs import solve_scenario
from planning.operations.runs.batches import gather_runs
from planning.operations.scenarios.from_document import add_ring
from planning.operations.scenarios.versions import create_scenario
from planning.operations.standards.assessments import queue_examples

TEAM = "Examples"
# Forms offer teams by name, so this one comes before the examples.
OWN_TEAM = "Analysts"
ROLES = {"admin": Role.MANAGER, "analyst": Role.ANALYST, "reviewer": Role.REVIEWER}


@transaction.atomic
@acting(reason="The examples as they ship.")
def load_examples() -> dict[str, str]:
    """Add and queue what is missing. Returns the passwords of the accounts that it made."""
    presets.install()
    team = Team.objects.get_or_create(name=TEAM)[0]
    passwords = {
        username: _add_account(username, team)
        for username in ROLES
        if not User.objects.filter(username=username).exists()
    }
    if "analyst" in passwords:
        _add_own_team(passwords)
    # A team's history keeps the codes of rings that were renamed or deleted on purpose.
    loaded = set(DikeRing.history.filter(team=team).values_list("code", flat=True))
    runs = {
        example.code: _add_example(example, team, _author(team))
        for example in rings.all_examples()
        if example.code not in loaded
    }
    # The published rings share their assumptions, so their runs make a batch with no more solving.
    if country := [run for one in rings.published_rings() for run in runs.get(one.code, ())]:
        gather_runs("The published rings, each as one segment", country, by=_author(team))
    if runs:
        queue_examples(team, _author(team))
    return passwords


def password_notice(passwords: dict[str, str]) -> str:
    lines = [f"  {username:<10}{password}" for username, password in passwords.items()]
    heading = "Sign in with one of these accounts. The passwords are shown only this once."
    return "\n".join(["", heading, "", *lines, ""])


def _add_account(username: str, team: Team) -> str:
    password = secrets.token_urlsafe(12)
    is_admin = username == "admin"
    user = User.objects.create_user(
        username, password=password, is_staff=is_admin, is_superuser=is_admin
    )
    Membership(team=team, user=user, role=ROLES[username]).changed_by(None, "Example.").save()
    return password


def _add_own_team(usernames: Iterable[str]) -> None:
    """An empty team, in which a real ring does not meet the example that has its code."""
    team, is_new = Team.objects.get_or_create(name=OWN_TEAM)
    # A team that had this name already is somebody else's.
    for user in User.objects.filter(username__in=list(usernames)) if is_new else ():
        membership = Membership(team=team, user=user, role=ROLES[user.username])
        membership.changed_by(None, "A team for your own rings.").save()


def _author(team: Team) -> User:
    """The example analyst, or a superuser where that name was somebody else's already."""
    active = User.objects.filter(is_active=True).order_by("pk")
    analyst = active.filter(memberships__team=team, memberships__role=Role.ANALYST).first()
    if author := analyst or active.filter(is_superuser=True).first():
        return author
    raise ValidationError(
        "The examples need an author. Make one with `manage.py createsuperuser`, then try again."
    )


def _add_example(example: rings.Example, team: Team, by: User) -> list[Run]:
    ring = add_ring(
        example.content,
        team=team,
        by=by,
        code=example.code,
        source=example.source,
        invented=example.invented,
        **({"section_norms": example.section_norms} if example.section_norms else {}),
    )
    grid = presets.default_grid()
    if example.periods:
        grid = presets.grid_with(example.periods.stop, example.periods, [], team=team, by=by)
    runs = []
    for question in example.questions:
        scenario = create_scenario(
            ring,
            by=by,
            name=question.name,
            description=question.description,
            start_year=example.start_year,
            discretization=grid,
            discount_schedule=presets.schedule_with(
                question.rates, question.compounding, team=team, by=by
            ),
            standards=list(question.standards),
        )
        runs.append(solve_scenario(scenario, by=by, message="The example as it ships."))
    return runs
