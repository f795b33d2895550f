from django.db import connection
from django.test.utils import CaptureQueriesContext

from planning.models import DikeRing, Run
from planning.operations.teams.tokens import issue_token
from tests.planning.many_rows import LISTS, RINGS, RUNS_A_RING, add_rings


def test_lists_take_as_many_queries_for_20000_runs_as_for_two(client, run, reviewer):
    client.force_login(reviewer)
    headers = {"Authorization": f"Bearer {issue_token(reviewer, name='lists', lifetime=None)}"}

    def queries(path):
        with CaptureQueriesContext(connection) as captured:
            assert client.get(path, headers=headers).status_code == 200, path
        return len(captured)

    paths = [path for group in LISTS.values() for path in group]
    add_rings(run, 1, runs_a_ring=1)
    # A token's first use is written down.
    queries(paths[-1])
    few = {path: queries(path) for path in paths}
    add_rings(run, RINGS, RUNS_A_RING)
    assert (DikeRing.objects.count(), Run.objects.count()) == (1_002, 20_002)
    assert {path: queries(path) for path in paths} == few
