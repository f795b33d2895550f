"""A team with one of everything, in which every text that a user can type is a script."""

from types import SimpleNamespace

import pytest

from planning import models
from planning.models import Membership, Role, Team, User
from planning.operations import jobs
from planning.operations.documents import presets
from planning.operations.reviews import decisions
from planning.operations.runs import solve_scenario
from planning.operations.runs.reproduction import reproduce
from planning.operations.teams import members
from planning.operations.teams.tokens import issue_token
from solver import parse_document
from tests.planning.adopting import adopt_document
from tests.planning.conftest import small_document

SCRIPT = "<script>alert('hidden')</script>"


@pytest.fixture
def world(db):
    w = SimpleNamespace(script=SCRIPT)
    _add_people(w)
    _add_ring(w)
    _add_plans(w)
    # The first page that offers the shipped grids and schedules would otherwise create them.
    presets.install()
    return w


def _add_people(w):
    w.team = Team.objects.create(name=SCRIPT)
    guests, others = (Team.objects.create(name=name) for name in ("Guests", "Others"))
    seats = {role.value: (w.team, role) for role in Role}
    seats |= {"guest": (guests, Role.MANAGER), "outsider": (others, Role.MANAGER)}
    w.users = {"superuser": User.objects.create_superuser("superuser")}
    for name, (team, role) in seats.items():
        # All are staff, or the admin would turn them away before it looks at their role.
        text = SCRIPT if team == w.team else ""
        w.users[name] = User.objects.create_user(name + text, first_name=text, is_staff=True)
        Membership.objects.create(team=team, user=w.users[name], role=role)
    w.secrets = {
        name: issue_token(user, name=user.first_name or name, lifetime=None)
        for name, user in w.users.items()
    }
    w.guests, w.account = guests, w.users["viewer"]
    w.member, w.token = w.account.memberships.get(), w.account.tokens.get()


def _add_ring(w):
    content = small_document() | {"name": SCRIPT}
    content["segments"][0] |= {"name": SCRIPT, "measures": [{"name": SCRIPT, "cost": 1.0}]}
    w.scenario = adopt_document(
        parse_document(content), team=w.team, by=w.users["analyst"], code=SCRIPT, source=SCRIPT
    )
    w.ring, w.grid, w.schedule = (
        w.scenario.ring,
        w.scenario.discretization,
        w.scenario.discount_schedule,
    )
    w.segment = w.ring.segments.get(name=SCRIPT)
    w.measure = w.segment.measures.get()
    w.climate = models.ClimateOutlook.objects.create(ring=w.ring, name=SCRIPT)
    w.economy = models.EconomicOutlook.objects.create(ring=w.ring, name=SCRIPT, growth=0.02)
    w.scenario.climate_outlook, w.scenario.description = w.climate, SCRIPT
    for row in (w.scenario, w.grid, w.schedule):
        row.name = SCRIPT
        row.changed_by(w.users["analyst"], SCRIPT).save()
    members.share_ring(w.ring, w.guests, by=w.users["manager"], reason=SCRIPT)
    w.share = w.ring.shares.get()


def _add_plans(w):
    """A plan in force, a newer one in review, one that is not submitted, and a waiting run."""
    analyst, runs = w.users["analyst"], []
    for rise in (0.5, 0.6, 0.7):
        w.segment.rise_cm_per_year = rise
        w.segment.changed_by(analyst, SCRIPT).save()
        runs.append(solve_scenario(w.scenario, by=analyst, message=SCRIPT))
        jobs.perform_here(runs[-1])
    first = decisions.submit(runs[0], by=analyst, comment=SCRIPT)
    decisions.approve(first, by=w.users["reviewer"], comment=SCRIPT)
    w.review = decisions.submit(runs[1], by=analyst, comment=SCRIPT)
    decisions.comment(w.review, by=analyst, text=SCRIPT)
    w.run, w.version = runs[2], runs[1].version
    w.reproduction = reproduce(w.run, by=analyst)
    w.queued_run = w.reproduction.repeat
