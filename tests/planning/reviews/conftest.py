import pytest

from planning.models import Role
from planning.operations.reviews import decisions


@pytest.fixture
def review(run, analyst):
    return decisions.submit(run, by=analyst, comment="For the programme")


@pytest.fixture
def second_reviewer(make_member):
    return make_member("second", Role.REVIEWER)


@pytest.fixture
def two_approvals(team):
    team.required_approvals = 2
    team.save()


@pytest.fixture
def change():
    """`change(row, user, field=value)` saves the row in that user's name."""

    def save(row, user, **values):
        row.refresh_from_db()
        for name, value in values.items():
            setattr(row, name, value)
        row.changed_by(user, "New figures").save()

    return save


@pytest.fixture
def next_review(scenario, analyst, change, solve_now):
    """The analyst speeds up the water level rise of segment north, solves and submits."""

    def submit(rise=0.7, scenario=scenario):
        change(scenario.ring.segments.first(), analyst, rise_cm_per_year=rise)
        return decisions.submit(solve_now(scenario), by=analyst)

    return submit
