"""Two batches side by side, on the rings that they share."""

from dataclasses import dataclass, replace

from django.urls import reverse
from django.utils.translation import gettext as _

from planning import formatting
from planning.operations.rings.coverage import coverage
from planning.presentation.batch_progress import progress_of
from planning.presentation.charts import Chart
from planning.presentation.country import Country, Row, decades_chart
from planning.presentation.coverage import Note, notes_on, qualified, reasons_left_out
from planning.presentation.first_years import DECIDED_YEARS


@dataclass(frozen=True)
class Pair:
    a: Row
    b: Row
    left_out: str = ""
    """Why its two plans are not in the totals."""

    @property
    def counts(self) -> bool:
        return bool(self.a.plan and self.b.plan) and not self.left_out

    @property
    def url(self) -> str:
        if self.a.plan and self.b.plan and self.a.plan != self.b.plan:
            return f"{reverse('comparison')}?run={self.a.plan.pk}&run={self.b.plan.pk}"
        return self.a.ring.get_absolute_url()

    @property
    def years_later(self) -> int | None:
        a, b = (row.plan.first_works_year if row.plan else None for row in (self.a, self.b))
        return b - a if a and b else None

    @property
    def extra_cost(self) -> float | None:
        a, b = (row.plan.objective if row.plan else None for row in (self.a, self.b))
        return None if a is None or b is None else b - a


class CountryComparison:
    """Sums count only the rings that have a plan in both, so that like is set against like.

    Among those, each area counts once, with the inclusion of the first batch.
    """

    def __init__(self, a: Country, b: Country) -> None:
        self.a, self.b = a, b
        others = {row.ring.pk: row for row in b.rows}
        pairs = [Pair(row, others[row.ring.pk]) for row in a.rows if row.ring.pk in others]
        self.planned = a.planned.keys() & b.planned.keys()
        shared = (pair.a.ring for pair in pairs if pair.a.ring.pk in self.planned)
        self.coverage = coverage(shared, a.coverage.inclusion)
        reasons = reasons_left_out(self.coverage)
        self.pairs = [replace(pair, left_out=reasons.get(pair.a.ring.pk, "")) for pair in pairs]
        self.counted = [ring.pk for ring in self.coverage.counted]
        self._works = [one.works_of(self.counted) for one in (a, b)]
        self._start_year = min(a.batch.start_year, b.batch.start_year)

    @property
    def notes(self) -> list[Note]:
        return notes_on(self.coverage)

    @property
    def totals(self) -> dict[str, float]:
        a, b = (
            sum(one.planned[pk].objective or 0 for pk in self.counted) for one in (self.a, self.b)
        )
        return {
            _("Rings in the totals"): len(self.counted),
            _("Total cost, A (€ million)"): a,
            _("Total cost, B (€ million)"): b,
        }

    @property
    def differences(self) -> list[tuple[str, str, str]]:
        a, b = self.a.assumptions, self.b.assumptions
        return [(label, a[label], b[label]) for label in a if a[label] != b[label]]

    @property
    def warnings(self) -> list[str]:
        a, b = self.a.batch, self.b.batch
        warnings = []
        if (a.start_year, a.discount_schedule_id) != (b.start_year, b.discount_schedule_id):
            warnings.append(
                _(
                    "The start years or the discounting differ, so the total costs are not "
                    "directly comparable. The standards, years and costs of works are."
                )
            )
        if any(progress.is_active for progress in progress_of([a, b])):
            warnings.append(_("Some rings are still being solved. Reload to see more."))
        if left_out := len(self.a.rows) + len(self.b.rows) - len(self.pairs) - len(self.planned):
            text = _("Rings that lack a plan in either batch are left out of the sums: %(count)s.")
            warnings.append(text % {"count": formatting.number(left_out)})
        return warnings

    @property
    def headline(self) -> str:
        if not self.planned:
            return _("No ring has a plan in both batches")
        if not self.counted:
            return _("Only invented rings have a plan, so there are no totals")
        year = self._start_year + DECIDED_YEARS
        a, b = (formatting.money(float(one.cost[one.year < year].sum())) for one in self._works)
        text = _("Before %(year)s, the works cost %(a)s under A and %(b)s under B")
        return qualified(text % {"year": year, "a": a, "b": b}, self.coverage)

    @property
    def verdict(self) -> str:
        counted = [pair for pair in self.pairs if pair.counts]
        years = [(pair.a.first_works_or_never, pair.b.first_works_or_never) for pair in counted]
        known = [(a, b) for a, b in years if a and b]
        if not known:
            return ""
        earlier, later = sum(b < a for a, b in known), sum(b > a for a, b in known)
        return _(
            "Under B the first works come earlier for %(earlier)s of the rings, later for "
            "%(later)s, and in the same year for %(same)s."
        ) % {"earlier": earlier, "later": later, "same": len(known) - earlier - later}

    @property
    def chart(self) -> Chart | None:
        a, b = self._works
        works = {f"A: {self.a.batch.name}": a, f"B: {self.b.batch.name}": b}
        return decades_chart(works, self._start_year) if self.counted else None
