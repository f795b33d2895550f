"""`manage.py serve`, as a user runs it: its own process, data folder, SQLite and queue."""

import os
import re
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest
from django.conf import settings
from redis import Redis

from dikesite.home import Home
from tests.dikesite.manual import bare_environment
from tests.dikesite.processes import descendants, needs_proc, still_alive
from tests.released import RELEASES, unpack_database
from tests.waiting import wait_until

pytestmark = needs_proc


class Server:
    def __init__(self, home, log, *arguments):
        self.log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [sys.executable, settings.BASE_DIR / "manage.py", "serve", *arguments],
                env={**bare_environment(), "DIKESITE_HOME": str(home.path)},
                cwd=log.parent,
                stdout=output,
                stderr=output,
            )

    @property
    def output(self):
        return self.log.read_text()

    def status_of(self, path):
        assert self.process.poll() is None, self.output
        if not (address := re.search(r"http://(127\.0\.0\.1:\d+)/", self.output)):
            return None
        with closing(HTTPConnection(address[1], timeout=60)) as connection:
            connection.request("GET", path)
            return connection.getresponse().status

    def wait_until_healthy(self):
        wait_until(lambda: self.status_of("/healthz") == 200, seconds=300)

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        return self.process.wait(60)


@pytest.fixture(scope="module")
def used_home(tmp_path_factory):
    """One home for the tests that need no first start, too long to hold a socket."""
    home = Home(tmp_path_factory.mktemp("serve") / ("a long name " * 10 + "é"))
    home.create()
    unpack_database(RELEASES[-1], home)
    return home


@pytest.fixture
def serve(tmp_path):
    servers = []

    def start(home, port=0):
        log = tmp_path / f"{len(servers)}.log"
        servers.append(Server(home, log, "--port", str(port), "--workers", "1"))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


def run_outcomes(home):
    """Each run's outcome or cause of failure, which is empty until it has ended."""
    with closing(sqlite3.connect(home.database)) as database:
        return [text for (text,) in database.execute("SELECT status || error FROM planning_run")]


def test_the_first_start_prints_passwords_once_and_solves_the_examples(serve, tmp_path):
    home = Home(tmp_path / "my data")
    first = serve(home)
    first.wait_until_healthy()
    accounts = dict(re.findall(r"^  (\w+) +(\S{12,})$", first.output, re.MULTILINE))
    assert accounts.keys() >= {"admin", "analyst", "reviewer"}
    assert first.status_of("/admin/login/") == 200
    assert first.status_of("/static/plotly/plotly.min.js") == 200
    wait_until(lambda: all(run_outcomes(home)), seconds=300)
    statuses = run_outcomes(home)
    assert len(statuses) >= 22
    assert set(statuses) == {"optimal"}
    assert first.stop() == 0

    second = serve(home)
    second.wait_until_healthy()
    assert "password" not in second.output
    assert run_outcomes(home) == statuses


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=lambda number: number.name)
def test_stopping_ends_every_process(serve, used_home, number):
    server = serve(used_home)
    server.wait_until_healthy()
    started = descendants(server.process.pid)
    assert len(started) >= 3
    assert server.stop(number) == 0
    assert not still_alive(started)
    assert "Traceback" not in server.output


def test_no_process_outlives_a_server_that_is_killed(serve, used_home):
    server = serve(used_home)
    server.wait_until_healthy()
    started = descendants(server.process.pid)
    assert len(started) >= 3
    server.stop(signal.SIGKILL)
    wait_until(lambda: not still_alive(started))


def test_the_service_recovers_from_the_death_of_its_queue(serve, used_home):
    server = serve(used_home)
    server.wait_until_healthy()
    with Redis(unix_socket_path=str(used_home.queue_socket)) as queue:
        os.kill(queue.info()["process_id"], signal.SIGKILL)
    wait_until(lambda: "The queue ended" in server.output)
    server.wait_until_healthy()


def test_a_second_server_on_the_same_data_is_refused(serve, used_home):
    first = serve(used_home)
    first.wait_until_healthy()
    second = serve(used_home)
    assert second.process.wait(60) == 1
    assert "already running" in second.output
    assert first.status_of("/healthz") == 200


def test_a_taken_port_is_named_with_the_way_out(serve, used_home):
    with socket.create_server(("127.0.0.1", 0)) as occupant:
        port = occupant.getsockname()[1]
        server = serve(used_home, port)
        assert server.process.wait(60) == 1
    assert f"Port {port} is already in use. Choose another with --port" in server.output
    assert "Traceback" not in server.output
