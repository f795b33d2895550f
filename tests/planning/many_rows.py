"""A large installation, quickly: invented copies of one solved ring, past the audit trail."""

from django.db import connection
from django.db.models import QuerySet

from planning.models import DikeRing, Run, Scenario
from planning.models.change import Change
from planning.models.review import Review

RINGS, RUNS_A_RING = 1_000, 20
LISTS = {
    "rings": ("/rings/", "/rings/?page=20", "/rings/?q=ring"),
    "runs": ("/runs/", "/runs/?page=400", "/runs/?q=ring", "/compare/"),
    "inbox and reviews": ("/inbox/", "/reviews/"),
    "batches": ("/batches/",),
    "audit": ("/audit/",),
    "API": tuple(
        f"/api/v1/{name}" for name in ("rings", "scenarios", "versions", "runs", "reviews", "audit")
    ),
}


def add_rings(run, count, runs_a_ring):
    """Each like the ring of `run`, with its runs, an open review and lines in the trail."""
    version, scenario = run.version, run.version.scenario
    ring, first = scenario.ring, DikeRing.objects.count()
    codes = [f"{number:05}" for number in range(first, first + count)]
    rings = _copies(ring, [{"code": c, "sort_key": c, "name": f"Invented ring {c}"} for c in codes])
    for segment in ring.segments.all():
        _copies(segment, [{"ring_id": one.pk} for one in rings])
    scenarios = _copies(scenario, [{"ring_id": one.pk, "head_id": None} for one in rings])
    versions = _copies(version, [{"scenario_id": one.pk} for one in scenarios])
    for one, head in zip(scenarios, versions, strict=True):
        one.head = head
    QuerySet(Scenario).bulk_update(scenarios, ["head"])
    runs = _copies(run, [{"version_id": one.pk} for one in versions])
    repeat(Run, runs[0].pk, runs[-1].pk, times=runs_a_ring - 1)
    QuerySet(Review).bulk_create(
        Review(
            ring=one,
            version_id=solved.version_id,
            run=solved,
            required_approvals=1,
            submitted_by=run.started_by,
        )
        for one, solved in zip(rings, runs, strict=True)
    )
    line = Change.objects.filter(ring=ring, kind="segment").first()
    lines = _copies(line, [{"ring_id": one.pk} for one in rings])
    repeat(Change, lines[0].pk, lines[-1].pk, times=runs_a_ring - 1)


def repeat(model, first_id, last_id, *, times):
    """Copy a range of rows inside the database."""
    table = model._meta.db_table
    columns = ", ".join(f'"{f.column}"' for f in model._meta.fields if not f.primary_key)
    with connection.cursor() as cursor:
        for _ in range(times):
            cursor.execute(
                f"INSERT INTO {table} ({columns}) SELECT {columns} FROM {table} "
                "WHERE id BETWEEN %s AND %s",
                [first_id, last_id],
            )


def _copies(row, differences):
    model = type(row)
    values = {f.attname: getattr(row, f.attname) for f in model._meta.fields if not f.primary_key}
    # A plain queryset, since those of versions, reviews and changes refuse bulk writes.
    return QuerySet(model).bulk_create(model(**values | own) for own in differences)
