"""Times the list pages and the API's lists, with 1,000 invented rings and 20,000 runs."""

from tests.benchmarks.installation import installation
from tests.benchmarks.pages import signed_in, slowest


def measure(database_url=None):
    with installation(database_url):
        from planning.examples.loading import load_examples
        from planning.models import Run, User
        from planning.operations import jobs
        from tests.planning.many_rows import LISTS, RINGS, RUNS_A_RING, add_rings

        # The examples give the accounts, and a run with a result and a log of real size.
        load_examples()
        run = Run.objects.filter(version__scenario__ring__code="demo").last()
        jobs.perform_here(run)
        add_rings(run, RINGS, RUNS_A_RING)
        # No superuser, who would be spared the test of what is visible.
        client = signed_in(User.objects.get(username="reviewer"))
        for name, paths in LISTS.items():
            work = f"Lists with {RINGS:,} rings and {RINGS * RUNS_A_RING:,} runs: {name}"
            yield slowest(work, client, paths)
