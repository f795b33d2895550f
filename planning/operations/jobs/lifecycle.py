"""The life of a job: queued, claimed by one worker, and ended exactly once.

The database is the truth and the queue only a doorbell, so a ring too many does no harm and a ring
that is lost is made up for by the reconciler. Any subclass of `Job` gets all of this.
"""

import hashlib
import logging
import math
import os
import platform
import secrets
import time
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import django_rq
from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string
from redis import RedisError
from redis import TimeoutError as RedisTimeoutError

import solver
from planning.models import Job, RunState, User
from planning.models.job import ACTIVE_STATES
from planning.operations.audit import hash_chain
from planning.operations.jobs.attempts import RECONNECT_SECONDS, Attempt, JobError, logged, move

logger = logging.getLogger(__name__)

LIBRARIES = ("highspy", "numba", "numpy", "pyomo")
# A user waits while a page rings. A queue that hangs gets this long, and is then left alone for a
# while, or a page that starts many jobs would wait for each.
RING_SECONDS = 0.5
LEAVE_ALONE_SECONDS = 5
_ring_again_at = -math.inf
# A result waits this long for a database that is away, and is then computed anew.
DELIVER_SECONDS = 600


def kinds() -> list[type[Job]]:
    return [model for model in apps.get_models() if issubclass(model, Job)]


def rows(kind: type[Job]) -> QuerySet[Job]:
    return kind._base_manager.all()


@cache
def library_versions() -> dict[str, str]:
    """What a result was computed with. Only a result of the same versions is reused."""
    return {
        "solver": _solver_digest(),
        "python": platform.python_version(),
        **{name: metadata.version(name) for name in LIBRARIES},
    }


def _solver_digest() -> str:
    """Its source tells two solvers apart even between releases."""
    files = sorted(Path(solver.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


def enqueue(*jobs: Job) -> None:
    """Tell the workers, once the rows are committed. If the queue is down the jobs wait."""
    transaction.on_commit(lambda: ring(jobs))


def ring(jobs: Iterable[Job]) -> None:
    global _ring_again_at
    if time.monotonic() < _ring_again_at:
        return
    queue = django_rq.get_queue(commit_mode="auto")
    # The pool is this call's own, and has no connection yet.
    queue.connection.connection_pool.connection_kwargs.update(
        socket_timeout=RING_SECONDS, socket_connect_timeout=RING_SECONDS
    )
    for job in jobs:
        try:
            queue.enqueue_call(
                f"{__package__}.{'give_way_or_perform' if job.gives_way else 'perform'}",
                args=[job._meta.label_lower, job.pk],
                # RQ would mix up the records of two rings that shared an id.
                job_id=f"{_bell_name(job)}-{secrets.token_hex(4)}",
                # The solver keeps its own time limit, and would swallow RQ's.
                timeout=-1,
                result_ttl=60,
                failure_ttl=3600,
            )
        except RedisError as error:
            logger.info("%s waits, since the queue is down: %s", job, error)
            if isinstance(error, RedisTimeoutError):
                _ring_again_at = time.monotonic() + LEAVE_ALONE_SECONDS
            return


def unheard(jobs: Iterable[Job]) -> list[Job]:
    """Those of the jobs that the queue does not hold."""
    held = {name.rpartition("-")[0] for name in django_rq.get_queue().get_job_ids()}
    return [job for job in jobs if _bell_name(job) not in held]


def _bell_name(job: Job) -> str:
    return f"{job._meta.model_name}-{job.pk}"


def claim(kind: type[Job], pk: int, worker: str) -> Job | None:
    """Take a waiting job. Of all workers that try, one gets it."""
    now = timezone.now()
    with transaction.atomic():
        waiting = rows(kind).filter(pk=pk, state=RunState.QUEUED)
        won = move(
            waiting,
            RunState.RUNNING,
            worker=worker,
            attempts=F("attempts") + 1,
            started_at=now,
            heartbeat_at=now,
            progress={},
            library_versions=library_versions(),
        )
        return rows(kind).get(pk=pk) if won else None


def give_way_or_perform(label: str, pk: int) -> None:
    """A waiting job that does not give way takes this turn, and this one rings again."""
    for kind in kinds():
        waiting = rows(kind).filter(state=RunState.QUEUED).only("pk").order_by("pk")
        if not kind.gives_way and (first := waiting.first()):
            ring(rows(apps.get_model(label)).filter(pk=pk, state=RunState.QUEUED).only("pk"))
            perform(kind._meta.label_lower, first.pk)
            return
    perform(label, pk)


def perform(label: str, pk: int) -> None:
    """Do a job, unless it is taken or over."""
    job = claim(apps.get_model(label), pk, _this_worker())
    if job is None:
        return
    attempt = Attempt(job)
    attempt.note(f"Attempt {job.attempts} started.")
    try:
        _deliver(job, attempt, _outcome_of(job, attempt))
    except JobError as error:
        attempt.end(RunState.FAILED, f"Failed: {error}", error=str(error))
    except OperationalError:
        raise  # No fault of the job: the database is busy or away, so it is tried again.
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        if attempt.end(RunState.FAILED, f"Failed: {cause}", error=cause):
            logger.exception("%s failed.", job)


def _outcome_of(job: Job, attempt: Attempt) -> Mapping[str, Any]:
    """What the rules or the solver refuse fails a job in their own words."""
    try:
        outcome: Mapping[str, Any] = import_string(job.task)(job, attempt)
    except ValidationError as error:
        raise JobError(" ".join(error.messages)) from error
    except (solver.NotApplicableError, solver.DocumentError) as error:
        raise JobError(str(error)) from error
    return outcome


def _deliver(job: Job, attempt: Attempt, outcome: Mapping[str, Any]) -> None:
    deadline = time.monotonic() + DELIVER_SECONDS
    while True:
        try:
            with transaction.atomic():
                if not attempt.end(RunState.FINISHED, "Finished.", **outcome):
                    _keep_if_cancelled(job, outcome)
            return
        except OperationalError as error:
            # A caller's transaction does not survive a new connection.
            if connection.in_atomic_block or time.monotonic() >= deadline:
                raise
            logger.warning("%s waits for the database: %s", job, error)
            connection.close()
            time.sleep(RECONNECT_SECONDS)


def _keep_if_cancelled(job: Job, outcome: Mapping[str, Any]) -> None:
    """Whoever cancels has waited long enough, and still wants to see how far the work got."""
    cancelled = rows(type(job)).filter(
        pk=job.pk, state=RunState.CANCELLED, worker=job.worker, attempts=job.attempts
    )
    if cancelled.update(log=logged("Stopped, and kept the best result so far."), **outcome):
        hash_chain.record(job)


def perform_here(job: Job) -> None:
    """Do a waiting job in this process, with no queue, and read its outcome."""
    perform(job._meta.label_lower, job.pk)
    job.refresh_from_db()


def _this_worker() -> str:
    return os.environ.get("RQ_WORKER_ID") or f"process {os.getpid()}"


def cancel(jobs: QuerySet[Any], *, by: User) -> int:
    """Cancel those that are not over yet, and count them. Their workers notice and stop."""
    return move(
        jobs.filter(state__in=ACTIVE_STATES),
        RunState.CANCELLED,
        by=by,
        finished_at=timezone.now(),
        log=logged(f"Cancelled by {by.get_username()}."),
    )


def beat(worker: str) -> bool:
    """Record that the worker lives. False if it holds no job, as after a cancel."""
    held = (rows(kind).filter(state=RunState.RUNNING, worker=worker) for kind in kinds())
    return sum(jobs.update(heartbeat_at=timezone.now()) for jobs in held) > 0
