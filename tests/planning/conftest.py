"""A team with a member in each role, and a small invented ring with a scenario and a run."""

import json

import pytest
from django.utils import translation

import solver
from planning.models import Membership, Role, Team, User
from planning.operations import jobs
from planning.operations.runs import solve_scenario
from planning.operations.scenarios.versions import save_version
from tests.planning.adopting import adopt_document

PASSWORD = "a-password-for-tests"


def small_document():
    return {
        "format": 1,
        "name": "Small invented ring",
        "start_year": 2025,
        "horizon_years": 100,
        "grid": {
            "years": [2025, 2030, 2040, 2050, 2065, 2085],
            "heights_cm": [0, 30, 60, 100, 150],
        },
        "discount": {"rates": [{"after_years": 0, "rate": 0.04}]},
        "damage": {"initial": 4500.0, "growth": 0.015},
        "segments": [
            {
                "name": name,
                "probability": {
                    "kind": "exponential",
                    "initial": initial,
                    "alpha": alpha,
                    "rise_cm_per_year": rise,
                },
                "cost": {"kind": "exponential", "fixed": fixed, "per_cm": 0.5, "lambda": 0.003},
            }
            for name, initial, alpha, rise, fixed in [
                ("north", 0.001, 0.035, 0.45, 8.0),
                ("east", 0.0004, 0.045, 0.6, 12.0),
            ]
        ],
    }


@pytest.fixture(autouse=True)
def _back_to_english():
    """A request leaves its language active in this thread, and so for the next test."""
    yield
    translation.deactivate()


@pytest.fixture
def team(db):
    return Team.objects.create(name="Water board")


@pytest.fixture
def other_team(db):
    return Team.objects.create(name="Another water board")


@pytest.fixture
def make_member(team):
    """`make_member("name", Role.ANALYST)`, of `team` unless another is given."""

    def make(username, role, team=team):
        user = User.objects.create_user(username, f"{username}@example.org", PASSWORD)
        Membership.objects.create(team=team, user=user, role=role)
        return user

    return make


@pytest.fixture
def viewer(make_member):
    return make_member("viewer", Role.VIEWER)


@pytest.fixture
def analyst(make_member):
    return make_member("analyst", Role.ANALYST)


@pytest.fixture
def reviewer(make_member):
    return make_member("reviewer", Role.REVIEWER)


@pytest.fixture
def manager(make_member):
    return make_member("manager", Role.MANAGER)


@pytest.fixture
def outsider(make_member, other_team):
    """A manager of another team."""
    return make_member("outsider", Role.MANAGER, other_team)


@pytest.fixture
def superuser(db):
    return User.objects.create_superuser("superuser", "superuser@example.org", PASSWORD)


@pytest.fixture
def adopt(team, analyst, cases):
    """`adopt("small-everything")` or `adopt({...})` gives the scenario of a new ring."""

    def make(content, **ring_fields):
        if isinstance(content, str):
            ring_fields.setdefault("code", content)
            content = json.loads((cases / f"{content}.json").read_text())
        return adopt_document(solver.parse_document(content), team=team, by=analyst, **ring_fields)

    return make


@pytest.fixture
def scenario(adopt):
    """Of ring 13a, with segments north and east. It has no version yet."""
    return adopt(small_document(), code="13a", invented=True)


@pytest.fixture
def ring(scenario):
    return scenario.ring


@pytest.fixture
def version(scenario, analyst):
    return save_version(scenario, by=analyst, message="First figures")


@pytest.fixture
def solve_now(analyst):
    """`solve_now(scenario, options=...)` gives the run, solved in this process."""

    def solve(scenario, **arguments):
        run = solve_scenario(scenario, **{"by": analyst, **arguments})
        jobs.perform_here(run)
        return run

    return solve


@pytest.fixture
def queued_run(version, analyst):
    return solve_scenario(version.scenario, by=analyst)


@pytest.fixture
def run(version, solve_now):
    """Finished, with an optimal plan."""
    run = solve_now(version.scenario)
    assert run.status == "optimal", run.error
    return run
