"""What an import would add, change and remove. Making the plan writes nothing."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning import formatting
from planning.diffs import Change
from planning.files.contents import FileError, FileFault, Reading, RingData
from planning.models import DikeRing, Scenario, Segment, Team
from planning.models.version import fingerprint
from planning.operations.importing.assumptions import destination_of, in_words
from planning.operations.importing.if_exists import IfExists, free_code
from planning.operations.importing.outlooks import merge_outlooks
from planning.operations.importing.rings import changed_ring, new_ring, ring_place
from planning.operations.importing.rows import Rows
from planning.operations.scenarios.main import main_scenarios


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
    stored_scenario: Scenario | None = None
    """The one that has the file's assumptions, where none is added."""
    becomes_main: bool = False
    stored_label: str = ""
    """The present code and name of a ring whose figures are replaced. Empty for any other."""
    drops_anything: bool = False
    """It loses something on which its table is silent."""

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
    def design_count(self) -> int:
        return sum(len(segment.designs) for segment in self.data.document.segments)

    @property
    def outlook_count(self) -> int:
        return len(self.data.climate_outlooks) + len(self.data.economic_outlooks)

    @property
    def assumptions(self) -> str:
        return in_words(self.data.document)


@dataclass(frozen=True)
class ImportPlan:
    team: Team
    rings: Sequence[RingPlan]
    notes: Sequence[str]
    if_exists: IfExists = IfExists.REPLACE

    @property
    def replaced(self) -> list[RingPlan]:
        return [one for one in self.rings if one.stored_label]

    @property
    def drops_anything(self) -> bool:
        return any(one.drops_anything for one in self.rings)

    @property
    def adds_designs(self) -> bool:
        return any(one.design_count for one in self.added)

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


def plan_import(
    reading: Reading,
    team: Team,
    *,
    with_scenarios: bool = False,
    if_exists: IfExists = IfExists.REPLACE,
) -> ImportPlan:
    """Raises FileError with all that the database would refuse.

    A stored ring's scenarios never change: one that has none with the file's assumptions gets one.
    `with_scenarios` says that the user chose assumptions, so that they are no mere defaults.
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
    mains, merging = main_scenarios(stored.values()), if_exists == IfExists.MERGE
    plans = []
    for data in reading.rings:
        ring = stored.get(data.code) or DikeRing(team=team)
        plans.append(_plan(ring, data, mains.get(ring.pk), chosen=with_scenarios, merging=merging))
    if if_exists == IfExists.NEW:
        plans = list(_beside(plans, team))
    twice = _("Ring %(ring)s stands in the files more than once.")
    codes = Counter(data.code for data in reading.rings)
    faults = [FileFault("", twice % {"ring": code}) for code, count in codes.items() if count > 1]
    if faults := [*faults, *chain.from_iterable(plan.rows.faults for plan in plans)]:
        raise FileError(faults)
    return ImportPlan(team, plans, reading.notes, if_exists)


def _plan(
    ring: DikeRing, data: RingData, main: Scenario | None, *, chosen: bool, merging: bool
) -> RingPlan:
    rows, is_new, label = Rows(), ring.pk is None, str(ring)
    merge = new_ring(ring, data, rows) if is_new else changed_ring(ring, data, rows, keep=merging)
    outlook_changes, outlooks_kept = merge_outlooks(ring, data, merge.segments, rows)
    figures = [*merge.changes, *outlook_changes]
    scenarios = [] if is_new else sorted(ring.scenarios.all(), key=lambda one: one != main)
    goal = destination_of(data.document, scenarios)
    changes = [*figures, *goal.changes]
    # Mere defaults do not displace the team's own assumptions, and a stored scenario has had
    # its chance to be chosen.
    becomes_main = bool(main and goal.new_name and (chosen or not data.by_default))
    if main and becomes_main:
        changes.append(Change((_("main scenario"),), main.name, goal.new_name))
    for year in ("start_year", "first_works_year") if goal.new_name else ():
        rows.check(Scenario(**{year: getattr(data.document, year)}), year, ring_place(data))
    return RingPlan(
        data,
        ring,
        is_new,
        rows,
        merge.reference,
        goal.new_name,
        [] if is_new else changes,
        [*merge.kept, *outlooks_kept],
        stored_scenario=goal.stored,
        becomes_main=becomes_main,
        stored_label=label if figures and not is_new else "",
        drops_anything=merge.drops_anything,
    )


def _beside(plans: Sequence[RingPlan], team: Team) -> Iterator[RingPlan]:
    """With a new ring in the place of each that would be replaced."""
    taken = {*team.rings.values_list("code", flat=True), *(one.data.code for one in plans)}
    for one in plans:
        if one.stored_label:
            taken.add(code := free_code(one.data.code, taken))
            name = code if one.data.name == one.data.code else one.data.name
            data = replace(one.data, code=code, name=name)
            yield _plan(DikeRing(team=team), data, None, chosen=False, merging=False)
        else:
            yield one
