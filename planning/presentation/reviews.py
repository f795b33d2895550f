"""A plan in review, set beside the plan that it would replace."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.diffs import Change, document_changes
from planning.models import Run
from planning.models.review import Comment, Decision, Review
from planning.presentation.runs import RunReport


@dataclass(frozen=True)
class Figure:
    """One result of both plans, as text. The difference is empty where it would mean nothing."""

    name: str
    old: str
    new: str
    difference: str = ""


@dataclass(frozen=True)
class SegmentWorks:
    segment: str
    old: list[solver.Works]
    new: list[solver.Works]


@dataclass(frozen=True)
class Comparison:
    """How a run differs from the plan of `baseline`."""

    baseline: Review
    run: Run

    @cached_property
    def changes(self) -> list[Change]:
        return document_changes(self.baseline.version.packed, self.run.version.packed)

    @property
    def figures(self) -> list[Figure]:
        old, new = self.baseline.run, self.run
        return [
            _money(_("Total cost"), lambda run: run.objective, old, new),
            _money(_("Investment and upkeep"), lambda run: run.investment, old, new),
            _money(_("Expected flood damage"), _expected_damage, old, new),
            Figure(
                _("First works"),
                *(str(run.first_works_year or formatting.MISSING) for run in (old, new)),
            ),
            _money(_("Cost of the first works"), lambda run: run.first_works_cost, old, new),
            Figure(
                _("Flood probability in 2050"),
                *(formatting.probability(run.flood_probability) for run in (old, new)),
            ),
            Figure(_("Legal verdict"), _verdict(old), _verdict(new)),
            Figure(
                _("Remaining gap"),
                *(formatting.percent(RunReport(run).gap, 2) for run in (old, new)),
            ),
        ]

    @property
    def valued_alike(self) -> bool:
        """Present values compare only at the same start year, horizon and discount rates."""
        old, new = self.baseline.version.packed, self.run.version.packed
        return all(
            old.get(key) == new.get(key) for key in ("start_year", "horizon_years", "discount")
        )

    @cached_property
    def changed_works(self) -> list[SegmentWorks]:
        """The segments whose years, heights, measures or designs differ."""
        old, new = _works_by_segment(self.baseline.run), _works_by_segment(self.run)
        rows = [SegmentWorks(name, old.get(name, []), new.get(name, [])) for name in new | old]
        return [row for row in rows if _steps(row.old) != _steps(row.new)]


def baseline_of(review: Review) -> Review | None:
    """The plan in force; for a review that has ended, the one in force when it was decided."""
    others = Review.objects.filter(ring=review.ring_id).select_related("version__scenario", "run")
    if review.is_open:
        return others.in_force().first()
    if review.approved_at:
        return others.filter(superseded_at=review.approved_at).first()
    return others.in_force(review.decisions.latest("pk").created_at).first()


def thread_of(review: Review) -> list[Decision | Comment]:
    entries: list[Decision | Comment] = [
        *review.decisions.select_related("author"),
        *review.comments.select_related("author"),
    ]
    return sorted(entries, key=lambda entry: entry.created_at)


def _money(name: str, read: Callable[[Run], float | None], old: Run, new: Run) -> Figure:
    before, after = read(old), read(new)
    difference = ""
    if before is not None and after is not None:
        # Less than a euro is the rounding of the computer's arithmetic.
        change = round(after - before, 6)
        difference = ("+" if change > 0 else "") + formatting.money(change) if change else ""
    return Figure(name, formatting.money(before), formatting.money(after), difference)


def _verdict(run: Run) -> str:
    law = RunReport(run).law
    return law.label if law else formatting.MISSING


def _expected_damage(run: Run) -> float | None:
    result = RunReport(run).result
    return result.expected_damage if result else None


def _works_by_segment(run: Run) -> dict[str, list[solver.Works]]:
    grouped: dict[str, list[solver.Works]] = {}
    result = RunReport(run).result
    for works in result.works if result else ():
        grouped.setdefault(works.segment, []).append(works)
    return grouped


def _steps(works: list[solver.Works]) -> set[tuple[int, float, frozenset[str], str | None]]:
    return {(one.year, one.to_cm, frozenset(one.measures), one.design) for one in works}
