import os
import signal
import sys

from dikesite.supervisor import Program, Supervisor
from tests.dikesite.processes import needs_proc, still_alive
from tests.waiting import wait_until

pytestmark = needs_proc


def reporting(file, before="pass", pid="os.getpid()"):
    """A program that adds a process id to the file, then sleeps."""
    script = (
        f"import os, signal, subprocess, time; {before}; "
        f"print({pid}, file=open({str(file)!r}, 'a'), flush=True); time.sleep(300)"
    )
    file.touch()
    return Program("sleeper", [sys.executable, "-c", script])


def pids(file):
    return [int(line) for line in file.read_text().split()]


def test_a_child_that_dies_is_started_again(tmp_path):
    file = tmp_path / "pids"
    with Supervisor() as supervisor:
        supervisor.start(reporting(file))
        [first] = wait_until(lambda: pids(file))
        os.kill(first, signal.SIGKILL)
        wait_until(lambda: supervisor.restart_the_dead() or len(pids(file)) == 2)
        assert still_alive(pids(file)) == {pids(file)[1]}
    assert not still_alive(pids(file))


def test_a_child_that_ignores_the_request_to_stop_is_killed(tmp_path):
    file = tmp_path / "pids"
    with Supervisor() as supervisor:
        supervisor.start(reporting(file, before="signal.signal(signal.SIGTERM, signal.SIG_IGN)"))
        assert still_alive(wait_until(lambda: pids(file)))
    wait_until(lambda: not still_alive(pids(file)))


def test_what_a_child_leaves_behind_is_ended_too(tmp_path):
    file = tmp_path / "pids"
    with Supervisor() as supervisor:
        supervisor.start(reporting(file, pid="subprocess.Popen(['sleep', '300']).pid"))
        assert still_alive(wait_until(lambda: pids(file)))
    wait_until(lambda: not still_alive(pids(file)))
