"""Run a large model in a process of its own.

Neither Pyomo's building nor HiGHS's presolve can be interrupted, but a process can be ended. That
is what makes the time limit and the stop button hold, and it gives the memory back as well.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import IO, Any

from solver.clock import POLL_SECONDS, Clock
from solver.formulations.task import Task
from solver.problem.objective import Outcome

GRACE_SECONDS = 1.0
"""How long past the time limit HiGHS may take to hand over its plan."""


def run_apart(task: Task, clock: Clock) -> Outcome:
    # The file has no name, so nothing is left behind if both processes are killed.
    with tempfile.TemporaryFile(buffering=0) as exchange:
        _write(exchange, (task, time.time() + clock.remaining))
        root = str(Path(__file__).resolve().parents[2])
        command = [sys.executable, "-P", "-m", __name__, str(exchange.fileno())]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([root, *sys.path])}
        with subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            env=environment,
            pass_fds=[exchange.fileno()],
        ) as child:
            try:
                while child.poll() is None:
                    if clock.is_up() and not -GRACE_SECONDS < clock.remaining <= 0:
                        return Outcome(None, 0.0)
                    time.sleep(POLL_SECONDS / 4)
            finally:
                child.kill()
        if child.returncode:
            raise RuntimeError(
                f"HiGHS's process ended with status {child.returncode}. It may have run out of "
                "memory: full preprocessing needs far less."
            )
        outcome: Outcome = _read(exchange)
        return outcome


def _write(exchange: IO[bytes], content: object) -> None:
    exchange.seek(0)
    exchange.write(pickle.dumps(content))


def _read(exchange: IO[bytes]) -> Any:
    exchange.seek(0)
    return pickle.loads(exchange.read())


def _end_with_parent() -> None:
    """Standard input closes when the parent ends, however it ends."""
    os.read(0, 1)
    os._exit(1)


def _serve(exchange: IO[bytes]) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    from solver.formulations.highs import run_highs

    _write(exchange, run_highs(*_read(exchange)))
    os._exit(0)  # Taking a large model apart would cost seconds.


if __name__ == "__main__":
    _serve(os.fdopen(int(sys.argv[1]), "r+b", buffering=0))
