"""The plans that VRTOOL's own runs found."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from django.utils.translation import gettext as _

from planning.files.baselines import KnownPlan, KnownWorks
from planning.files.sqlite_files import Value
from planning.files.vrtool.curves import whole_years
from planning.files.vrtool.designs import Catalogue, part_of
from planning.files.vrtool.measures import LeftOut, Result, Results
from planning.files.vrtool.sections import Section
from planning.files.vrtool.tables import Row, Tables

MAX_PLANS = 20  # Of one trajectory.
_KINDS: dict[Value, Literal["greedy", "by_section"]] = {1: "greedy", 2: "by_section"}
_CHOICES = "OptimizationSelectedMeasure"


class UnusableError(ValueError):
    """Why a run gives no plan, as a sentence."""


@dataclass(frozen=True)
class Step:
    """One measure. A step that combines measures has a row for each."""

    number: float
    total: float | None
    """Of cost and risk."""
    result: Result
    year: int
    """After time 0."""


@dataclass
class Run:
    row: Row
    steps: list[Step] = field(default_factory=list)
    """Those on the sections that are read."""
    is_whole: bool = True

    @property
    def name(self) -> str:
        return self.row.text("name") or self.row.text("id")

    @property
    def discount_rate(self) -> float | None:
        return self.row.optional("discount_rate", 0, 1)


def read_runs(tables: Tables, results: Results) -> list[Run]:
    if not tables.has("OptimizationRun"):
        return []
    rows = tables.by_id(
        "OptimizationRun", "name", "optimization_type_id", optional=["discount_rate"]
    )
    runs = {key: Run(row) for key, row in rows.items()}
    if not (tables.has("OptimizationStep") and tables.has(_CHOICES)):
        return list(runs.values())
    choice = "optimization_selected_measure_id"
    totals = ("total_lcc", "total_risk")
    steps = defaultdict(list)
    for row in tables.by_id("OptimizationStep", choice, "step_number", optional=totals).values():
        steps[row[choice]].append(row)
    columns = ("id", "optimization_run_id", "measure_result_id", "investment_year")
    for key, run_id, result_id, year in tables.stream(_CHOICES, *columns):
        if key not in steps or run_id not in runs:
            continue
        if result_id not in results.by_id:
            runs[run_id].is_whole = False
            continue
        for row in steps[key]:
            cost, risk = (row.optional(name, -math.inf, math.inf) for name in totals)
            step = Step(
                number=row.number("step_number", 0, math.inf),
                total=None if cost is None or risk is None else cost + risk,
                result=results.by_id[result_id],
                year=whole_years(year, _CHOICES, key, "investment_year"),
            )
            runs[run_id].steps.append(step)
    return list(runs.values())


def known_plans(
    runs: Sequence[Run], catalogues: Mapping[Section, Catalogue], start_year: int, notes: list[str]
) -> tuple[KnownPlan, ...]:
    """Of the runs on one trajectory. What is left out is added to `notes`."""
    plans: dict[str, KnownPlan] = {}
    for run in runs:
        try:
            if len(plans) == MAX_PLANS:
                raise UnusableError(_("A ring keeps %(limit)s plans.") % {"limit": MAX_PLANS})
            works = [
                KnownWorks(section.name, start_year + year, design)
                for section, steps in _last_steps(run, catalogues).items()
                for year, design in _works(steps, catalogues[section])
            ]
        except UnusableError as error:
            note = _("The plan of VRTOOL's run “%(run)s” is left out. %(cause)s")
            notes.append(note % {"run": run.name, "cause": error})
            continue
        name = (
            run.name if run.name not in plans else f"{run.name[:150]} ({run.row.text('id')[:20]})"
        )
        plans[name] = KnownPlan(name, tuple(works), _KINDS[run.row["optimization_type_id"]])
        if not run.is_whole:
            note = _("The plan of VRTOOL's run “%(run)s” lacks its works on sections left out.")
            notes.append(note % {"run": run.name})
    return tuple(plans.values())


def _last_steps(run: Run, catalogues: Mapping[Section, Catalogue]) -> dict[Section, list[Step]]:
    kind = _KINDS.get(run.row["optimization_type_id"])
    if kind is None:
        raise UnusableError(_("Its type is unknown."))
    last = math.inf
    if kind == "greedy":
        # The search goes on well past its best plan.
        if not (priced := [(s.total, s.number) for s in run.steps if s.total is not None]):
            raise UnusableError(_("Its steps have no totals, which tell where to stop."))
        last = min(priced)[1]
    found: dict[Section, list[Step]] = {}
    for step in sorted(run.steps, key=lambda step: -step.number):
        if step.number <= last and step.result.section in catalogues:
            own = found.setdefault(step.result.section, [])
            if not own or own[0].number == step.number:
                own.append(step)
    return {section: found[section] for section in catalogues if section in found}


def _works(steps: Sequence[Step], catalogue: Catalogue) -> Iterator[tuple[int, str]]:
    """A measure that follows another on its part makes the design that combines the two."""
    standing: dict[str, frozenset[Result]] = defaultdict(frozenset)
    built = {}
    timed = [(step.year + step.result.measure.delay, step.result) for step in steps]
    for year, result in sorted(timed, key=lambda pair: pair[0]):
        if result.left_out is not LeftOut.AS_TODAY:
            part = part_of(result)
            standing[part] |= {_undelayed(result, catalogue)}
            built[year, part] = standing[part]
    for (year, _part), results in built.items():
        if results not in catalogue.designs:
            cause = _("Its works on section %(section)s are not among the designs.")
            raise UnusableError(cause % {"section": catalogue.section.name})
        yield year, catalogue.designs[results]["name"]


def _undelayed(result: Result, catalogue: Catalogue) -> Result:
    if not result.measure.delay:
        return result
    twins = [
        one
        for one in catalogue.results
        if (one.measure.type, one.parameters) == (result.measure.type, result.parameters)
    ]
    return min(twins, key=lambda one: abs((one.cost or 0) - (result.cost or 0)), default=result)
