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

from solver.clock import POLL_SECONDS, Clock
from solver.formulations.task import Task
from solver.problem import Outcome

GRACE_SECONDS = 1.0
"""How long past the time limit HiGHS may take to hand over its plan."""


def run_apart(task: Task, clock: Clock) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="dikesite-") as folder:
        exchange = Path(folder, "task.pickle")
        exchange.write_bytes(pickle.dumps((task, time.time() + clock.remaining)))
        root = str(Path(__file__).resolve().parents[2])
        command = [sys.executable, "-P", "-m", __name__, str(exchange)]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([root, *sys.path])}
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, env=environment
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
        outcome: Outcome = pickle.loads(exchange.read_bytes())
        return outcome


def _end_with_parent() -> None:
    """Standard input closes when the parent ends, however it ends."""
    os.read(0, 1)
    os._exit(1)


def _serve(exchange: Path) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    from solver.formulations.highs import run_highs

    exchange.write_bytes(pickle.dumps(run_highs(*pickle.loads(exchange.read_bytes()))))
    os._exit(0)  # Taking a large model apart would cost seconds.


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
