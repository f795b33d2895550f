"""What an import would add, change and remove. Making the plan writes nothing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from planning import formatting
from planning.diffs import Change
from planning.files.contents import FileError, FileFault, Reading, RingData
from planning.models import DikeRing, Scenario, Segment, Team
from planning.models.version import fingerprint
from planning.operations.documents import SCENARIO_FIELDS
from planning.operations.importing.outlooks import merge_outlooks
from planning.operations.importing.rings import changed_ring, new_ring, ring_place
from planning.operations.importing.rows import Rows, same

ASSUMPTIONS = {*SCENARIO_FIELDS, "horizon_years", "grid", "discount"}
FIELD_OF = {
    "horizon_years": "discretization",
    "grid": "discretization",
    "discount": "discount_schedule",
}


@dataclass(frozen=True)
class RingPlan:
    data: RingData
    ring: DikeRing
    is_new: bool
    rows: Rows
    reference: Segment | None
    scenario_name: str
    """Of the scenario to add. Empty if there is none."""
    changes: Sequence[Change]
    """Of a stored ring."""
    kept: Sequence[str]

    @property
    def is_changed(self) -> bool:
        return not self.is_new and bool(self.changes)

    @property
    def new_segments(self) -> list[Segment]:
        return [segment for segment in self.rows.saved[Segment] if segment.pk is None]

    @property
    def measure_count(self) -> int:
        return sum(len(segment.measures) for segment in self.data.document.segments)

    @property
    def outlook_count(self) -> int:
        return len(self.data.climate_outlooks) + len(self.data.economic_outlooks)

    @property
    def assumptions(self) -> str:
        return _in_words(self.data.document)


@dataclass(frozen=True)
class ImportPlan:
    team: Team
    rings: Sequence[RingPlan]
    notes: Sequence[str]

    @property
    def added(self) -> list[RingPlan]:
        return [one for one in self.rings if one.is_new]

    @property
    def changed(self) -> list[RingPlan]:
        return [one for one in self.rings if one.is_changed]

    @property
    def unchanged(self) -> list[RingPlan]:
        return [one for one in self.rings if not (one.is_new or one.is_changed)]

    @property
    def removed_segments(self) -> int:
        return sum(isinstance(row, Segment) for one in self.rings for row in one.rows.removed)

    @property
    def changes_anything(self) -> bool:
        return len(self.unchanged) < len(self.rings)

    @property
    def keeps_anything(self) -> bool:
        """Something stays as it is, though the files differ from it or lack it."""
        return any(one.kept for one in self.rings)

    @property
    def fingerprint(self) -> str:
        """Differs once a ring has been edited, or the import would do anything else."""
        return fingerprint(
            [
                [one.data.code, one.ring.pk, one.ring.revision, one.assumptions]
                + [str(line) for change in one.changes for line in (change, *change.details)]
                for one in self.rings
            ]
        )

    @property
    def summary(self) -> str:
        added, changed, left = len(self.added), len(self.changed), len(self.unchanged)
        parts = [
            (added, ngettext("%(count)s new ring", "%(count)s new rings", added)),
            (changed, ngettext("%(count)s changed ring", "%(count)s changed rings", changed)),
            (left, ngettext("%(count)s unchanged ring", "%(count)s unchanged rings", left)),
        ]
        return ", ".join(text % {"count": formatting.number(n)} for n, text in parts if n)


def stored_rings(team: Team, reading: Reading) -> QuerySet[DikeRing]:
    # PostgreSQL cannot even look for a null character. The plan refuses such a code.
    codes = [data.code for data in reading.rings if "\0" not in data.code]
    return DikeRing.objects.filter(team=team, code__in=codes)


def plan_import(reading: Reading, team: Team, *, with_scenarios: bool = False) -> ImportPlan:
    """Raises FileError with all that the database would refuse.

    A stored ring's scenarios never change. `with_scenarios` says that the assumptions were chosen,
    and are no mere defaults: then a stored ring that has no scenario with them gets one.
    """
    rings = stored_rings(team, reading).prefetch_related(
        "segments__measures",
        "climate_outlooks__segments",
        "economic_outlooks",
        *(
            f"scenarios__{name}"
            for name in ("overrides", "discretization", "discount_schedule", "investment_schedule")
        ),
    )
    stored = {ring.code: ring for ring in rings}
    plans = [
        _plan(stored.get(data.code) or DikeRing(team=team), data, with_scenarios)
        for data in reading.rings
    ]
    twice = _("Ring %(ring)s stands in the files more than once.")
    codes = Counter(data.code for data in reading.rings)
    faults = [FileFault("", twice % {"ring": code}) for code, count in codes.items() if count > 1]
    if faults := [*faults, *chain.from_iterable(plan.rows.faults for plan in plans)]:
        raise FileError(faults)
    return ImportPlan(team, plans, reading.notes)


def assumptions_of(document: solver.Document) -> dict[str, Any]:
    """What a scenario takes from a document. Standard heights stay open, to grow with the ring."""
    content = document.model_dump(mode="json", exclude_none=True, include=ASSUMPTIONS)
    heights = document.grid.heights_cm
    standard = heights == solver.default_heights(heights[-1])
    if standard and heights == solver.fit_heights(document).grid.heights_cm:
        content["grid"]["heights_cm"] = []
    return content


def _plan(ring: DikeRing, data: RingData, with_scenarios: bool) -> RingPlan:
    rows, is_new = Rows(), ring.pk is None
    merge = (new_ring if is_new else changed_ring)(ring, data, rows)
    outlook_changes, outlooks_kept = merge_outlooks(ring, data, merge.segments, rows)
    changes, kept = [*merge.changes, *outlook_changes], [*merge.kept, *outlooks_kept]
    scenarios = [] if is_new else list(ring.scenarios.all())
    name = ""
    differences = {scenario: _differences(scenario, data.document) for scenario in scenarios}
    if all(differences.values()):
        assumptions = _in_words(data.document)
        if scenarios:
            nearest = min(scenarios, key=lambda scenario: len(differences[scenario]))
            assumptions += "; " + _("differs from %(scenario)s in: %(settings)s") % {
                "scenario": nearest.name,
                "settings": ", ".join(differences[nearest]),
            }
        if is_new or with_scenarios:
            name = _free_name(scenarios)
            changes.append(Change((_("scenario %(name)s") % {"name": name},), new=assumptions))
        elif scenarios:
            sentence = _(
                "The scenarios stay as they are, and none has all of the file’s assumptions "
                "(%(assumptions)s). To add one that has, state a start year when you import."
            )
            kept.append(sentence % {"assumptions": assumptions})
    for year in ("start_year", "first_works_year") if name else ():
        rows.check(Scenario(**{year: getattr(data.document, year)}), year, ring_place(data))
    return RingPlan(
        data, ring, is_new, rows, merge.reference, name, [] if is_new else changes, kept
    )


def _differences(scenario: Scenario, document: solver.Document) -> list[str]:
    """The labels of the years, heights, discounting and rules in which the two differ."""
    grid, schedule = scenario.discretization, scenario.discount_schedule
    investment = scenario.investment_schedule
    own = {
        **{name: getattr(scenario, name) for name in SCENARIO_FIELDS},
        "horizon_years": grid.horizon_years,
        "grid": {
            "years": [document.start_year + offset for offset in grid.year_offsets],
            "heights_cm": grid.heights_cm,
        },
        "discount": {
            "rates": schedule.rates,
            "investment_rates": investment.rates if investment else [],
            "compounding": schedule.compounding,
        },
    }
    given = document.model_dump(mode="json", include=ASSUMPTIONS)
    given["standards"] = assumptions_of(document)["standards"]
    if not grid.heights_cm:
        given["grid"] = assumptions_of(document)["grid"]
    fields = (FIELD_OF.get(key, key) for key in own if not same(own[key], given[key]))
    labels = {field.name: str(field.verbose_name) for field in Scenario._meta.fields}
    return [labels[name] for name in dict.fromkeys(fields)]


def _free_name(scenarios: Sequence[Scenario]) -> str:
    if not scenarios:
        return _("Base case")
    taken = {scenario.name for scenario in scenarios}
    names = (_("Import %(number)s") % {"number": n} for n in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def _in_words(document: solver.Document) -> str:
    rates = (f"{formatting.significant(100 * band.rate)}%" for band in document.discount.rates)
    return _("from %(year)s, discounted at %(rates)s, heights to %(height)s cm") % {
        "year": document.start_year,
        "rates": " / ".join(rates),
        "height": formatting.significant(document.grid.heights_cm[-1]),
    }
