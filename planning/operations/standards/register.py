"""Installing the shipped regimes, and finding the standards of a ring by its code."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from django.db import DEFAULT_DB_ALIAS, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import QuerySet

from planning.models import DikeRing, Regime, Standard
from planning.standards import LIMIT, OLD, SHIPPED, SIGNAL, plain


@transaction.atomic
def install() -> None:
    """Bring the shipped regimes in line with their tables.

    In bulk, and so outside the audit trail: they are part of the product, and nobody's edit.
    """
    for shipped in SHIPPED:
        stored = Regime.objects.shipped().filter(key=shipped.key)
        if not stored.update(**shipped.fields):
            Regime.objects.bulk_create([Regime(key=shipped.key, **shipped.fields)])
        regime, wanted = stored.get(), shipped.values()
        for standard in regime.standards.all():
            period = wanted.pop((standard.ring_code, standard.trajectory), None)
            if period is None:
                standard.delete()
            elif period != standard.return_period:
                regime.standards.filter(pk=standard.pk).update(return_period=period)
        Standard.objects.bulk_create(
            Standard(regime=regime, ring_code=code, trajectory=trajectory, return_period=period)
            for (code, trajectory), period in wanted.items()
        )


def install_after_migrate(using: str, **_: Any) -> None:
    """Not after a partial migration, whose tables may not fit the models."""
    executor = MigrationExecutor(transaction.get_connection(using))
    ours = executor.loader.graph.leaf_nodes("planning")
    if using == DEFAULT_DB_ALIAS and not executor.migration_plan(ours):
        install()


def codes_of(ring_code: str) -> tuple[str, ...]:
    """The codes that a ring answers to, the closest first.

    Part 16/1 lies in ring 16. OptimaliseRing's 36-1 is a compartment of ring 36, and has nothing
    to do with trajectory 36-1.
    """
    code = plain(ring_code)
    ring = code.partition("/")[0]
    return tuple(dict.fromkeys((code, ring, re.sub(r"^([0-9]+[a-z]?)-[0-9]+$", r"\1", ring))))


class Register:
    """Standards in memory, to look up any number of rings after one query."""

    def __init__(self, standards: QuerySet[Standard] | list[Standard]) -> None:
        if not isinstance(standards, list):
            standards = list(standards.prefetch_related("regime__team").order_by("regime", "pk"))
        self._by_ring: dict[Regime, dict[str, list[Standard]]] = {}
        self._by_trajectory: dict[Regime, dict[str, Standard]] = defaultdict(dict)
        for standard in standards:
            code, trajectory = plain(standard.ring_code), plain(standard.trajectory)
            self._by_ring.setdefault(standard.regime, {}).setdefault(code, []).append(standard)
            # Only a name such as 16-1 says where it lies. Any ring may have a "north".
            if trajectory.startswith(f"{code}-"):
                self._by_trajectory[standard.regime][trajectory] = standard

    def of(
        self, ring_code: str, trajectories: Collection[str] = ()
    ) -> dict[Regime, list[Standard]]:
        """The ring's values, and those of any other trajectories that its segments lie in."""
        found = {}
        for regime, rings in self._by_ring.items():
            own = next((rings[code] for code in codes_of(ring_code) if code in rings), [])
            named = (self._by_trajectory[regime].get(plain(name)) for name in trajectories)
            if standards := list(dict.fromkeys([*own, *filter(None, named)])):
                found[regime] = standards
        return found


@dataclass(frozen=True)
class Span:
    """The shortest and the longest return period (years) among a ring's values."""

    shortest: float
    longest: float

    @classmethod
    def of(cls, standards: Iterable[Standard]) -> "Span | None":
        periods = [standard.return_period for standard in standards]
        return cls(min(periods), max(periods)) if periods else None

    @property
    def strictest(self) -> float:
        """As a probability per year."""
        return 1 / self.longest

    @property
    def loosest(self) -> float:
        return 1 / self.shortest


@dataclass(frozen=True)
class LegalStandards:
    """None where the law has no value for the ring."""

    old: Span | None
    signal: Span | None
    limit: Span | None


def legal_standards(rings: Iterable[DikeRing]) -> dict[int, LegalStandards]:
    """The shipped standards by ring id, in a constant number of queries.

    A ring whose segments all lie in known trajectories gets the range of just those.
    """
    codes = {ring.pk: ring.code for ring in rings}
    assigned: dict[int, list[str]] = defaultdict(list)
    for pk, name in DikeRing.objects.filter(pk__in=codes).values_list("pk", "segments__trajectory"):
        assigned[pk].append(name or "")
    register = Register(Standard.objects.filter(regime__team=None))
    found = {}
    for pk, code in codes.items():
        spans = {
            regime.key: Span.of(applying(standards, assigned[pk]))
            for regime, standards in register.of(code, assigned[pk]).items()
        }
        found[pk] = LegalStandards(spans.get(OLD), spans.get(SIGNAL), spans.get(LIMIT))
    return found


def own_standard(standards: Iterable[Standard], trajectory: str) -> Standard | None:
    """The value for a segment in this trajectory: the trajectory's, or else the whole ring's."""
    by_name = {plain(standard.trajectory): standard for standard in standards}
    return by_name.get(plain(trajectory)) or by_name.get("")


def applying(standards: list[Standard], trajectories: Collection[str]) -> list[Standard]:
    """Those that may hold for segments in these trajectories: all, if one is not placed."""
    own = [own_standard(standards, name) for name in trajectories]
    return [one for one in standards if one in own] if own and all(own) else standards
