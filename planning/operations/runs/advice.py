"""Which plan speaks for a ring or a scenario, in as many queries for many rings as for one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db.models import Max

from planning.models import DikeRing, Review, Run, Scenario
from planning.models.run import RunQuerySet
from planning.operations.scenarios.main import main_scenarios
from planning.operations.scenarios.moved_on import out_of_date


@dataclass(frozen=True)
class RingAdvice:
    """The plan in force, or else that of the main scenario."""

    main: Scenario | None
    in_force: Review | None
    run: Run | None
    from_batch: Run | None
    """Without a `run`: the ring's latest plan in a batch. That is worth showing, but no advice."""
    out_of_date: bool
    """The inputs of the `shown` plan have moved on."""

    @property
    def shown(self) -> Run | None:
        return self.run or self.from_batch


def current_plans(runs: RunQuerySet) -> RunQuerySet:
    """The runs that have a plan, are not archived, and do not repeat an old run."""
    return runs.answers().filter(objective__isnull=False, version__scenario__archived=False)


def latest_plans(runs: RunQuerySet) -> list[int]:
    """For each scenario, the id of the latest of its current plans.

    A scenario speaks by its newest version that has a plan, though an older one was solved since.
    """
    plans = current_plans(runs).order_by()
    newest = plans.values("version__scenario").annotate(last=Max("version")).values("last")
    groups = plans.filter(version__in=newest).values("version__scenario")
    return list(groups.annotate(last=Max("pk")).values_list("last", flat=True))


def advice_of(rings: Sequence[DikeRing]) -> dict[int, RingAdvice]:
    """By ring id."""
    mains = main_scenarios(rings)
    in_force = {r.ring_id: r for r in Review.objects.filter(ring__in=rings).in_force().for_lists()}
    of_mains = latest_plans(Run.objects.filter(version__scenario__in=mains.values()))
    runs = _by_ring(of_mains)
    runs |= _by_ring(review.run_id for review in in_force.values())
    without = [ring for ring in rings if ring.pk not in runs]
    batched = _latest_in_batches(without) if without else {}
    shown = runs | batched
    moved_on = out_of_date(run.version_id for run in shown.values())
    return {
        ring.pk: RingAdvice(
            main=mains.get(ring.pk),
            in_force=in_force.get(ring.pk),
            run=runs.get(ring.pk),
            from_batch=batched.get(ring.pk),
            out_of_date=ring.pk in shown and shown[ring.pk].version_id in moved_on,
        )
        for ring in rings
    }


def _by_ring(run_ids: Iterable[int]) -> dict[int, Run]:
    ids = list(run_ids)
    runs = Run.objects.for_lists().filter(pk__in=ids) if ids else ()
    return {run.version.scenario.ring_id: run for run in runs}


def _latest_in_batches(rings: Sequence[DikeRing]) -> dict[int, Run]:
    plans = Run.objects.answers().filter(
        objective__isnull=False,
        version__scenario__archived=True,
        batch_entries__ring__in=rings,
        batch_entries__batch__attempts__gt=0,
    )
    latest = plans.order_by().values("version__scenario__ring").annotate(last=Max("pk"))
    return _by_ring(latest.values_list("last", flat=True))
