"""A thousand draws on ring 16, with the form's own distributions, on two real workers."""

import time

import solver
from tests.benchmarks.figures import Figure
from tests.benchmarks.installation import installation, serving
from tests.benchmarks.rings import ring
from tests.waiting import wait_until

DRAWS, SECONDS = 1000, 60


def measure():
    with installation():
        from planning.models import Membership, Role, Team, User
        from planning.operations.runs import solve_scenario
        from planning.studies.lifecycle import start_study
        from tests.planning.adopting import adopt_document
        from tests.planning.studies.filling import settings_of

        team, user = Team.objects.create(name="Benchmark"), User.objects.create_user("benchmark")
        Membership.objects.create(team=team, user=user, role=Role.ANALYST)
        scenario = adopt_document(solver.parse_document(ring(16)), team=team, by=user, code="16")
        with serving(workers=2):
            run = solve_scenario(scenario, by=user)
            wait_until(lambda: run.refresh_from_db() or not run.is_active, seconds=300)
            settings = settings_of(run, "monte-carlo", draws=DRAWS)
            started = time.perf_counter()
            study = start_study(run, "monte-carlo", settings, by=user)
            wait_until(lambda: not run.studies.active().exists(), seconds=20 * SECONDS)
            seconds = time.perf_counter() - started
        study.refresh_from_db()
        if study.error:
            raise RuntimeError(study.error)
        solved = sum(trial["status"] == "solved" for trial in study.result["trials"])
    yield Figure(
        f"Ring 16, {DRAWS:,} draws of {len(settings['ranges'])} parameters",
        f"{SECONDS} s on two workers",
        f"{seconds:.1f} s, {solved:,} proven to {settings['gap']:.2%}",
        seconds <= SECONDS and solved == DRAWS,
    )
