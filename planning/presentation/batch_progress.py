"""How far batches are, counted over their rings."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Count, Q

from planning.models import RunState
from planning.models.batch import Batch, BatchEntry


@dataclass(frozen=True)
class Progress:
    waiting: int
    solving: int
    finished: int
    failed: int
    cancelled: int

    @property
    def ended(self) -> int:
        return self.finished + self.failed + self.cancelled

    @property
    def total(self) -> int:
        return self.ended + self.waiting + self.solving

    @property
    def is_active(self) -> bool:
        return self.ended < self.total


def state_of(batch: Batch, run_state: str | None, *, refused: bool) -> str:
    """A ring that has no run yet shares the fate of the batch's own job."""
    if run_state:
        return run_state
    if refused:
        return RunState.FAILED
    stopped = batch.state in (RunState.CANCELLED, RunState.FAILED)
    return batch.state if stopped else RunState.QUEUED


def progress_of(batches: Sequence[Batch]) -> list[Progress]:
    """In one query, however many batches and rings there are."""
    by_id = {batch.pk: batch for batch in batches}
    groups = BatchEntry.objects.filter(batch__in=by_id).order_by().values("batch", "run__state")
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for group in groups.annotate(
        refused=Count("pk", filter=~Q(error="")), others=Count("pk", filter=Q(error=""))
    ):
        batch, run_state = by_id[group["batch"]], group["run__state"]
        counts[batch.pk][state_of(batch, run_state, refused=True)] += group["refused"]
        counts[batch.pk][state_of(batch, run_state, refused=False)] += group["others"]
    return [
        Progress(
            waiting=counts[pk][RunState.QUEUED],
            solving=counts[pk][RunState.RUNNING],
            finished=counts[pk][RunState.FINISHED],
            failed=counts[pk][RunState.FAILED],
            cancelled=counts[pk][RunState.CANCELLED],
        )
        for pk in by_id
    ]
