"""A worker's hold on one job, through which the work reports and hears of a cancel."""

import logging
import math
import time
from collections.abc import Callable, Mapping
from typing import Any

from django.db import OperationalError, connection, transaction
from django.db.models import F, QuerySet, TextField, Value
from django.db.models.functions import Concat
from django.utils import timezone
from django.utils.module_loading import import_string

from planning.models import Job, RunState, User
from planning.operations import audit
from planning.operations.audit import hash_chain

logger = logging.getLogger(__name__)

# The solver may call thousands of times a second, and every write takes SQLite's one lock.
PAUSE_SECONDS = 0.5
# The work stands still while it tries to connect, which can take seconds.
RECONNECT_SECONDS = 3


class JobError(Exception):
    """The work cannot be done, for a reason that is written for the user."""


def log_line(line: str) -> str:
    return f"{timezone.now():%Y-%m-%d %H:%M:%S} UTC  {line}\n"


def logged(line: str) -> Concat:
    """The job's log with one more line, as an expression, so that no writer loses another's."""
    return _log_with(log_line(line))


def _log_with(text: str) -> Concat:
    return Concat(F("log"), Value(text), output_field=TextField())


@transaction.atomic
def move(
    jobs: QuerySet[Any], state: RunState, why: str = "", by: User | None = None, **columns: Any
) -> int:
    """Put these jobs in a state and count them. All changes of state pass here, to be recorded.

    Without `by` it is a worker's doing. The lock makes the queryset's conditions hold until the
    update, so that of two writers one wins.
    """
    locked = jobs.select_for_update(of=("self",)).order_by("pk")
    before = dict(locked.values_list("pk", "state"))
    moved = jobs.model._base_manager.filter(pk__in=before)
    moved.update(state=state, **columns)
    with audit.acting(by, why, None if by else audit.Source.WORKER):
        for job in moved.defer("result", "log"):
            if job.after_move:
                import_string(job.after_move)(job)
            else:
                audit.note(job, "state", before[job.pk], state.value)
            hash_chain.record(job)
    return len(before)


class Attempt:
    """Every write requires that the job is still this attempt's: not cancelled or handed on.

    The work goes on while the database is away. Its log is written when that is back.
    """

    def __init__(self, job: Job) -> None:
        self._job = job
        self._held = type(job)._base_manager.filter(
            pk=job.pk, state=RunState.RUNNING, worker=job.worker, attempts=job.attempts
        )
        self._lost = False
        self._unwritten = ""
        self._reported_at = self._asked_at = self._failed_at = -math.inf

    def note(self, line: str, **columns: Any) -> bool:
        """Add a line to the job's log, and to the service's."""
        self._unwritten += log_line(line)
        if held := self._write(**columns):
            logger.info("%s: %s", self._job, line)
        return held

    def report(self, progress: Mapping[str, Any]) -> None:
        """Show progress on the job's page. Reports in quick succession are skipped."""
        if time.monotonic() - self._reported_at >= PAUSE_SECONDS:
            self._reported_at = time.monotonic()
            self._write(progress=progress)

    def should_stop(self) -> bool:
        if not self._lost and time.monotonic() - self._asked_at >= PAUSE_SECONDS:
            self._asked_at = time.monotonic()
            self._ask(self._held.exists)
        return self._lost

    def lock(self) -> bool:
        """Whether the job is still held. If so, it stays that way until the transaction ends."""
        return self._held.select_for_update().exists()

    def end(self, state: RunState, line: str, **columns: Any) -> bool:
        now, log = timezone.now(), _log_with(self._unwritten + log_line(line))
        columns |= {"log": log, "finished_at": now, "heartbeat_at": now}
        if ended := bool(move(self._held, state, columns.get("error", ""), **columns)):
            logger.info("%s: %s", self._job, line)
        return ended

    def _write(self, **columns: Any) -> bool:
        if self._unwritten:
            columns["log"] = _log_with(self._unwritten)
        if self._ask(lambda: self._held.update(heartbeat_at=timezone.now(), **columns)):
            self._unwritten = ""
        return not self._lost

    def _ask(self, count_held: Callable[[], int]) -> bool:
        """Learn from a query whether the job is still held. False if there is no answer."""
        if time.monotonic() - self._failed_at < RECONNECT_SECONDS:
            return False
        try:
            self._lost = not count_held()
        except OperationalError as error:
            logger.warning("%s goes on without the database: %s", self._job, error)
            connection.close()
            self._failed_at = time.monotonic()
            return False
        return True
