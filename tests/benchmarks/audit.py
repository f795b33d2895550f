"""Times an import of 10,000 segments, and the audit page over a million changes.

Run by hand, on an empty data folder: DIKESITE_HOME=$(mktemp -d) python -m tests.benchmarks.audit
"""

import os
import time

import django


def timed(label, work):
    start = time.perf_counter()
    work()
    print(f"{label:<44}{time.perf_counter() - start:7.2f} s", flush=True)


def main():
    from django.core.management import call_command
    from django.db import connection
    from django.test import Client

    from planning.models import DikeRing, Membership, Segment, Team, User
    from planning.models.change import Change
    from planning.operations import audit

    call_command("migrate", verbosity=0)
    if Change.objects.exists():
        raise SystemExit("This fills the trail with invented changes. Use an empty database.")
    clients = {}
    for name in ("busy", "quiet"):
        team, user = Team.objects.create(name=name), User.objects.create_user(name)
        Membership.objects.create(team=team, user=user)
        DikeRing.objects.create(team=team, code=name, name=name, damage_initial=1)
        clients[name] = Client(SERVER_NAME="localhost")
        clients[name].force_login(user)
    ring, user = DikeRing.objects.get(code="busy"), User.objects.get(username="busy")
    values = {"initial_probability": 0.001, "alpha": 0.04, "fixed_cost": 8, "cost_per_cm": 0.5}
    rows = [Segment(ring=ring, name=f"s{n}", position=n, **values) for n in range(10_000)]
    timed("add 10,000 segments", lambda: audit.save_all(rows, by=user, reason="Import"))
    for row in rows:
        row.alpha, row.fixed_cost, row.cost_per_cm = 0.05, 9, 0.6
    timed("change 3 fields of each", lambda: audit.save_all(rows, by=user, reason="Import"))

    columns = ", ".join(f'"{f.column}"' for f in Change._meta.fields if not f.primary_key)
    with connection.cursor() as cursor:
        for _ in range(24):
            cursor.execute(
                f"INSERT INTO planning_change ({columns}) SELECT {columns} FROM planning_change "
                "WHERE kind = 'segment' ORDER BY id LIMIT 40000"
            )
    print(f"{Change.objects.count():,} changes")
    clients["busy"].get("/audit/")
    filters = ("", f"ring={ring.pk}", "user=busy", "user=quiet", "field=alpha", "field=role")
    for query in (
        *filters,
        "field=renew_by_year",
        "since=2000-01-01",
        "until=2000-01-01",
        "before=99",
    ):
        timed(f"page ?{query}", lambda query=query: clients["busy"].get(f"/audit/?{query}"))
    timed("page of a team with few changes", lambda: clients["quiet"].get("/audit/"))


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dikesite.settings")
    django.setup()
    main()
