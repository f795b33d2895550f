"""The process that takes runs from the queue, and forks a "work horse" to solve each."""

import fcntl
import itertools
import logging
import math
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from resource import struct_rusage
from types import FrameType
from typing import Any

import django_rq
from django.conf import settings
from django.db import DatabaseError, connections
from django.utils.module_loading import import_string
from redis import RedisError
from rq import Queue, Worker, worker_registration
from rq.job import Job

import solver
from dikesite.health import queue_is_up
from planning.operations import jobs
from planning.operations.jobs import reconciler

logger = logging.getLogger(__name__)

RECONCILE_SECONDS = 3
# What a run gets to finish at shutdown. After that it is cut off, and later solved again.
FINISH_SECONDS = 2
# A horse whose job was cancelled gets this long to stop by itself.
IDLE_BEATS_BEFORE_KILL = 2
# No worker can give a sign of life while the database is away. All get this long to do so after.
CATCH_UP_SECONDS = 15


class RunWorker(Worker):
    """RQ's forking worker, which also looks after lost runs and never outlasts a shutdown."""

    told_to_stop = False
    # An idle worker tries a lost queue again by itself, and RQ lets that pause grow to a minute.
    max_connection_wait_time = 1.0

    def __init__(self, queue: Queue, *, after_outage: bool = False) -> None:
        # A worker that waited for the queue has not seen whether the database was away too.
        self._database_failed_at = time.monotonic() if after_outage else -math.inf
        super().__init__(
            [queue],
            connection=queue.connection,
            serializer=queue.serializer,
            # An idle worker wakes 15 s before this time is up.
            worker_ttl=RECONCILE_SECONDS + 15,
            maintenance_interval=RECONCILE_SECONDS,
            job_monitoring_interval=RECONCILE_SECONDS,
        )

    def run_maintenance_tasks(self) -> None:
        super().run_maintenance_tasks()  # type: ignore[no-untyped-call]
        self._look_after_runs()

    def execute_job(self, job: Job, queue: Queue) -> None:
        self._idle_beats = 0
        self._horse_status = 0
        try:
            super().execute_job(job, queue)
        finally:
            # RQ fires no callback for a horse that is killed. If it ended well, this finds nothing.
            with self._database("release the job"):
                if self.told_to_stop:
                    reconciler.hand_back(self.name)
                else:
                    reconciler.abandon(self.name, _cause_of_death(self._horse_status))

    def wait_for_horse(self) -> tuple[int | None, int | None, struct_rusage | None]:
        pid, status, usage = super().wait_for_horse()
        self._horse_status = status or 0
        return pid, status, usage

    def maintain_heartbeats(self, *args: Any, **kwargs: Any) -> None:
        """Beat for the horse, which cannot while compiled code holds the interpreter."""
        with self._database("give a sign of life"):
            self._idle_beats = 0 if jobs.beat(self.name) else self._idle_beats + 1
        if self._idle_beats >= IDLE_BEATS_BEFORE_KILL:
            self._cut_off_run()
        # A solve needs no queue, so it goes on without one.
        with suppress(RedisError):
            super().maintain_heartbeats(*args, **kwargs)
            self._look_after_runs()

    def _look_after_runs(self) -> None:
        # A queue that was emptied or restarted has forgotten this worker.
        self.connection.hset(self.key, mapping=self.serialize())
        worker_registration.register(self)
        with self._database("look for lost runs"):
            since_failure = time.monotonic() - self._database_failed_at
            reconciler.reconcile(excuse_silence=since_failure < CATCH_UP_SECONDS)

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        self.told_to_stop = True
        timer = threading.Timer(FINISH_SECONDS, self._cut_off_run)
        timer.daemon = True
        timer.start()
        super().request_stop(signum, frame)  # type: ignore[no-untyped-call]

    def _cut_off_run(self) -> None:
        if self.horse_pid:
            self.kill_horse()

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        threading.Thread(target=_end_with_parent, args=[self.pid], daemon=True).start()
        super().main_work_horse(job, queue)

    @contextmanager
    def _database(self, purpose: str) -> Iterator[None]:
        """Outlives a database that is down, and keeps no connection for a horse to share."""
        try:
            yield
        except (DatabaseError, RedisError) as error:
            logger.warning("Could not %s: %s", purpose, error)
            if isinstance(error, DatabaseError):
                self._database_failed_at = time.monotonic()
        finally:
            connections.close_all()


def _cause_of_death(wait_status: int) -> str:
    code = os.waitstatus_to_exitcode(wait_status)
    if code == -signal.SIGKILL:
        return "The solver's process was killed, perhaps for lack of memory."
    if code < 0:
        return f"The solver's process died: {signal.strsignal(-code)}."
    if code == 0:
        return "The solver's process could not use the database."
    return f"The solver's process ended without a result, with status {code}."


def _end_with_parent(parent_pid: int) -> None:
    """A horse has a process group of its own, so it would outlive a worker that is killed."""
    while os.getppid() == parent_pid:
        time.sleep(0.25)
    os._exit(1)


def prepare_solver() -> None:
    """Import and compile once, here, so that every horse starts with the solver ready."""
    for kind in jobs.kinds():
        import_string(kind.task)
    # Workers that start together take turns: the first compiles and the others read its cache.
    with (settings.HOME.path / "compile.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        solver.warm_up()
    solver.preload()


def work() -> None:
    """Solve runs until told to stop, waiting out any time in which the queue is down."""
    prepare_solver()
    for outages in itertools.count():
        _wait_for_queue()
        connections.close_all()
        worker = RunWorker(django_rq.get_queue(), after_outage=outages > 0)
        try:
            worker.work(logging_level="WARNING")
        except RedisError as error:
            logger.warning("Lost the queue: %s", error)
        if worker.told_to_stop:
            return
        _restore_default_signals()
        time.sleep(1)


def _restore_default_signals() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _wait_for_queue() -> None:
    if not queue_is_up():
        logger.warning("Waiting for the queue. It is the one of `serve`, unless REDIS_URL is set.")
    while not queue_is_up():
        time.sleep(1)
