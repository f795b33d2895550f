"""Times the audit page over a million invented changes, under each of its filters."""

import time

from tests.benchmarks.figures import note
from tests.benchmarks.installation import installation
from tests.benchmarks.pages import signed_in, slowest

SEGMENTS = 10_000
FILTERS = (
    "",
    "user=busy",
    "user=quiet",
    "field=alpha",
    "field=role",
    "field=renew_by_year",
    "since=2000-01-01",
    "until=2000-01-01",
    "before=99",
    "workers=yes",
)


def measure(database_url=None):
    with installation(database_url):
        (busy, ring), (quiet, _) = _member("busy"), _member("quiet")
        work = f"Audit page over {_fill_trail(ring, busy):,} changes"
        paths = [f"/audit/?{query}" for query in (f"ring={ring.pk}", *FILTERS)]
        yield slowest(f"{work}, the slowest filter", signed_in(busy), paths)
        yield slowest(f"{work}, for a team with few of them", signed_in(quiet), ["/audit/"])
        _give_to_workers()
        yield slowest(f"{work}, nearly all of them by workers", signed_in(busy), ["/audit/"])


def _give_to_workers():
    from planning.models import Change, Source

    Change._base_manager.filter(kind="segment").update(source=Source.WORKER)


def _member(name):
    """A user, and the ring of a team of their own."""
    from planning.models import DikeRing, Membership, Team, User

    team, user = Team.objects.create(name=name), User.objects.create_user(name)
    Membership.objects.create(team=team, user=user)
    return user, DikeRing.objects.create(team=team, code=name, name=name, damage_initial=1)


def _fill_trail(ring, user):
    from planning.models import Segment
    from planning.models.change import Change
    from planning.operations import audit
    from tests.planning.many_rows import repeat

    first = Change.objects.first().pk + 1
    values = {"initial_probability": 0.001, "alpha": 0.04, "fixed_cost": 8, "cost_per_cm": 0.5}
    rows = [Segment(ring=ring, name=f"s{n}", position=n, **values) for n in range(SEGMENTS)]

    def save(work):
        start = time.perf_counter()
        audit.save_all(rows, by=user, reason="Import")
        note(f"{work:<44}{time.perf_counter() - start:7.1f} s")

    save(f"Add {SEGMENTS:,} segments")
    for row in rows:
        row.alpha, row.fixed_cost, row.cost_per_cm = 0.05, 9, 0.6
    save("Change three fields of each")
    repeat(Change, first, Change.objects.first().pk, times=24)
    return Change.objects.count()
