"""OptimaliseRing's 66 parts as one batch, through a real queue and two workers."""

import time
from pathlib import Path

from tests.benchmarks.figures import Figure, note
from tests.benchmarks.installation import installation, serving
from tests.waiting import wait_until

DATABASE = Path(__file__).resolve().parents[3] / "shared" / "outside" / "optimalisering-2011.mdb"
PARTS, TARGET_SECONDS = 66, 60


def imported_team():
    from planning.files.contents import ReadSettings
    from planning.management.reading_flags import read_paths
    from planning.models import Membership, Role, Team, User
    from planning.operations.importing import Delivery, import_rings

    team, user = Team.objects.create(name="Benchmark"), User.objects.create_user("analyst")
    Membership.objects.create(team=team, user=user, role=Role.ANALYST)
    settings = ReadSettings()
    reading = read_paths([DATABASE], settings)
    import_rings(Delivery([DATABASE.name], settings, reading), team, by=user)
    return team, user


def solved_batch(team, user):
    """All the team's rings, under the assumptions that they were imported with."""
    from planning.models.batch import Batch
    from planning.operations.runs.batches import ASSUMPTIONS, OUTLOOKS, start_batch
    from planning.presentation.batch_progress import progress_of

    rings = list(team.rings.all())
    imported = rings[0].scenarios.first()
    batch = Batch(
        team=team,
        name="All parts",
        **{name: getattr(imported, name) for name in ASSUMPTIONS},
        **{name: str(getattr(imported, name) or "") for name in OUTLOOKS},
    )
    start_batch(batch, rings, by=user)
    wait_until(lambda: not progress_of([batch])[0].is_active, 10 * TARGET_SECONDS)
    return batch


def measure():
    if not DATABASE.exists():
        note("The country is skipped: it needs the reference data in ../shared.")
        return
    with installation():
        team, user = imported_team()
        with serving(workers=2):
            start = time.perf_counter()
            batch = solved_batch(team, user)
            seconds = time.perf_counter() - start
        proven = batch.entries.filter(run__status="optimal").count()
    yield Figure(
        "The 66 imported parts as a batch, on two workers",
        f"{TARGET_SECONDS} s",
        f"{seconds:.0f} s, {proven} proven optimal",
        proven == PARTS and seconds <= TARGET_SECONDS,
    )
