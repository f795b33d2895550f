"""Sees to it that every job ends, whatever happens to the queue or to a worker."""

import logging
from datetime import timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from planning.models import Job, RunState, Upload
from planning.operations.jobs import lifecycle
from planning.operations.jobs.attempts import logged, move

logger = logging.getLogger(__name__)

# A worker gives a sign of life every few seconds.
LONGEST_SILENCE = timedelta(seconds=30)
MAX_ATTEMPTS = 3


def reconcile(*, excuse_silence: bool = False) -> None:
    """Retry the jobs of silent workers, and ring again for those that the queue has lost."""
    # No job, but this is the one round that is made all the time.
    Upload.objects.discard_expired()
    for kind in lifecycle.kinds():
        if not excuse_silence:
            silent = _running(kind).filter(heartbeat_at__lt=timezone.now() - LONGEST_SILENCE)
            _retry_or_fail(silent, "The worker stopped giving signs of life.")
        if waiting := list(
            lifecycle.rows(kind).filter(state=RunState.QUEUED).only("pk").order_by("pk")
        ):
            lifecycle.ring(lifecycle.unheard(waiting))


def abandon(worker: str, cause: str) -> None:
    """The process that did this worker's job has died."""
    for kind in lifecycle.kinds():
        _retry_or_fail(_running(kind).filter(worker=worker), cause)


def hand_back(worker: str) -> None:
    """The worker is shutting down. That is no fault of its job, so it costs no attempt."""
    line = "The worker was shut down. Waiting for another."
    for kind in lifecycle.kinds():
        held = _running(kind).filter(worker=worker)
        move(held, RunState.QUEUED, line, attempts=F("attempts") - 1, progress={}, log=logged(line))


def _running(kind: type[Job]) -> QuerySet[Job]:
    return lifecycle.rows(kind).filter(state=RunState.RUNNING)


def _retry_or_fail(orphans: QuerySet[Job], cause: str) -> None:
    for job in orphans.only("attempts"):
        # The update repeats the conditions, in case another worker has acted in the meantime.
        orphan = orphans.filter(pk=job.pk, attempts=job.attempts)
        if job.attempts < MAX_ATTEMPTS:
            line = f"{cause} Trying again."
            changed = move(orphan, RunState.QUEUED, line, progress={}, log=logged(line))
            lifecycle.enqueue(job)
        else:
            line = f"{cause} Gave up after {job.attempts} attempts."
            changed = move(
                orphan,
                RunState.FAILED,
                line,
                error=line,
                finished_at=timezone.now(),
                log=logged(line),
            )
        if changed:
            logger.warning("%s: %s", job, line)
