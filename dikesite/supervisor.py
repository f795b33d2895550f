"""Keeps child processes running, and ends them with their parent."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self

from dikesite import tether

logger = logging.getLogger(__name__)

FIRST_RESTART_DELAY_SECONDS = 0.5
LONGEST_RESTART_DELAY_SECONDS = 30.0


@dataclass(frozen=True)
class Program:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    inherited_descriptors: Sequence[int] = ()


class Child:
    """One program, in a process group of its own so that Ctrl-C reaches only the supervisor."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self._restart_delay = FIRST_RESTART_DELAY_SECONDS
        self._start()

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", tether.__file__, *self.program.command],
            stdin=subprocess.PIPE,
            env={**os.environ, **self.program.environment},
            pass_fds=self.program.inherited_descriptors,
            start_new_session=True,
        )
        self._started_at = time.monotonic()
        self._restart_at: float | None = None

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def restart_if_dead(self) -> None:
        """A program that keeps dying is started again less and less often."""
        now = time.monotonic()
        if self._restart_at is not None:
            if now >= self._restart_at:
                self._start()
        elif not self.running:
            self.ask_to_stop()
            self.wait()
            if now - self._started_at > LONGEST_RESTART_DELAY_SECONDS:
                self._restart_delay = FIRST_RESTART_DELAY_SECONDS
            logger.warning(
                "The %s ended with status %d, and starts again in %g s.",
                self.program.name,
                self._process.returncode,
                self._restart_delay,
            )
            self._restart_at = now + self._restart_delay
            self._restart_delay = min(2 * self._restart_delay, LONGEST_RESTART_DELAY_SECONDS)

    def ask_to_stop(self) -> None:
        if self._process.stdin:
            self._process.stdin.close()

    def wait(self) -> None:
        """Wait for the program to end, then end whatever it left behind."""
        if self._restart_at is not None:
            return  # Done already, and its id may be another process's by now.
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(tether.GRACE_SECONDS + 1)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()


class Supervisor:
    """A set of children that are stopped together when the `with` block ends."""

    def __init__(self) -> None:
        self._children: list[Child] = []

    def start(self, program: Program) -> Child:
        self._children.append(Child(program))
        return self._children[-1]

    def restart_the_dead(self) -> None:
        for child in self._children:
            child.restart_if_dead()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for child in self._children:
            child.ask_to_stop()
        for child in self._children:
            child.wait()
