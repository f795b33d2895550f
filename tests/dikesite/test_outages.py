"""What a user of `serve` is left with when the queue fails, or when everything is killed."""

import os
import re
import signal
import socket
import sqlite3
from contextlib import closing, contextmanager, suppress

import pytest
from django_rq.settings import QUEUES
from redis import Redis

from planning.models import Run
from planning.operations import jobs
from tests.dikesite.processes import descendants, needs_proc, still_alive
from tests.dikesite.test_serve import Server
from tests.elsewhere import Installation
from tests.planning.conftest import PASSWORD
from tests.released import RELEASES
from tests.visiting import Visitor
from tests.waiting import wait_until

pytestmark = needs_proc

ADD_LONG_RING = """
import json, pathlib, solver
from planning.models import User
from tests.planning.adopting import adopt_document
content = json.loads(pathlib.Path("tests/cases/large/segments-100.json").read_text())
by = User.objects.get(username="analyst")
team = by.memberships.get().team
print(adopt_document(solver.parse_document(content), team=team, by=by, code="long").pk)
"""


class Service(Installation):
    def start(self):
        self.server = Server(self.home, self.home.path / "log", "--port", "0", "--workers", "1")
        self.server.wait_until_healthy()
        self.url = re.search(r"http://127\.0\.0\.1:\d+", self.server.output)[0]

    def sql(self, query, *parameters):
        with closing(sqlite3.connect(self.home.database, timeout=30)) as database, database:
            return database.execute(query, parameters).fetchall()

    def of_run(self, run, columns):
        return self.sql(f"SELECT {columns} FROM planning_run WHERE id = ?", run)[0]

    def wait_until_idle(self):
        busy = "SELECT id FROM planning_run WHERE state IN ('queued', 'running')"
        wait_until(lambda: not self.sql(busy), seconds=180)

    def skip_the_silence(self):
        """Spares the test the half minute after which a worker is taken for dead."""
        self.sql("UPDATE planning_run SET heartbeat_at = '2000-01-01' WHERE state = 'running'")

    def queue_pid(self):
        with Redis(unix_socket_path=str(self.home.queue_socket)) as queue:
            return queue.info()["process_id"]


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    service = Service(tmp_path_factory.mktemp("outages"))
    service.manage("restore", RELEASES[-1] / "dikesite.backup")
    service.long_scenario = int(service.python(ADD_LONG_RING))
    service.skip_the_silence()
    try:
        service.start()
        yield service
    finally:
        service.server.stop()


@pytest.fixture
def user(service):
    service.wait_until_idle()
    return Visitor(service.url).sign_in("analyst", PASSWORD)


def edit_ring(user, **typed):
    page = user.form("/rings/1/edit/").send(typed, reason="New survey")
    assert page.response.status_code == 302


def solve(user, scenario=1, **options):
    response = user.press(f"/scenarios/{scenario}/solve/", **options)
    return int(re.fullmatch(r"/runs/(\d+)/", response.location)[1])


@contextmanager
def frozen(pid):
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


def hanging(service):
    return frozen(service.queue_pid())


@contextmanager
def refusing(service):
    # Or `serve` would start another at once.
    with frozen(service.server.process.pid):
        os.kill(queue := service.queue_pid(), signal.SIGKILL)
        wait_until(lambda: not still_alive([queue]))
        yield


def test_runs_that_were_under_way_in_a_backup_get_solved(service):
    service.wait_until_idle()
    assert service.sql("SELECT DISTINCT status FROM planning_run") == [("optimal",)]
    assert service.sql("SELECT max(attempts) FROM planning_run") == [(2,)]


@pytest.mark.parametrize(("outage", "damage"), [(refusing, "5100"), (hanging, "5200")])
def test_pages_work_and_runs_wait_while_the_queue_is_down(service, user, outage, damage):
    with outage(service):
        edit_ring(user, damage_initial=damage)
        run = solve(user)
        for path in ("/rings/", "/rings/1/", "/scenarios/1/", "/runs/", "/audit/", "/runs/1/"):
            assert user.get(path).status_code == 200, path
        assert b"Waiting" in user.get(f"/runs/{run}/").content
        assert service.of_run(run, "state") == ("queued",)
    service.wait_until_idle()
    assert service.of_run(run, "status") == ("optimal",)


def test_a_queue_that_hangs_is_tried_once_however_many_jobs_a_page_starts(monkeypatch):
    monkeypatch.setattr(jobs.lifecycle, "_ring_again_at", 0)
    monkeypatch.setattr(jobs.lifecycle, "LEAVE_ALONE_SECONDS", 3600)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        monkeypatch.setitem(QUEUES["default"], "URL", url)
        for _ in range(3):
            jobs.ring([Run(pk=1)])
        silent.setblocking(False)
        silent.accept()[0].close()
        with pytest.raises(BlockingIOError):
            silent.accept()


def test_killing_everything_in_a_solve_loses_nothing_that_was_saved(service, user):
    # With no gap allowed, this ring takes all the time that it gets.
    solving = solve(user, service.long_scenario, gap="0", time_limit="4")
    edit_ring(user, name="Saved just before", damage_initial="5300")
    waiting = solve(user)
    wait_until(lambda: "phase" in service.of_run(solving, "progress")[0])
    everything = {service.server.process.pid, *descendants(service.server.process.pid)}
    # Frozen first, so that none sees another die and tidies up.
    for number in (signal.SIGSTOP, signal.SIGKILL):
        for pid in everything:
            with suppress(ProcessLookupError):
                os.kill(pid, number)
    service.server.process.wait()
    wait_until(lambda: not still_alive(everything))
    assert service.of_run(solving, "state") == ("running",)
    [(head,)] = service.sql("SELECT sha256 FROM planning_link ORDER BY position DESC LIMIT 1")

    service.skip_the_silence()
    service.start()
    service.wait_until_idle()
    again = Visitor(service.url)
    again.cookies = user.cookies
    assert b"Saved just before" in again.get("/rings/1/").content
    assert service.of_run(solving, "state, attempts, objective > 0") == ("finished", 2, 1)
    assert service.of_run(waiting, "status") == ("optimal",)
    assert "intact" in service.manage("verify_audit", "--head", head)
