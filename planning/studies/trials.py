"""One solve of a varied document, cut down to what the studies compare."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pydantic import TypeAdapter

import solver
from planning.operations.documents.heights import high_enough
from planning.presentation.caveats import floods_repeat, with_one_flood_a_year
from planning.standards import STANDARD_YEAR
from planning.studies.kind import Json, Pace, Subject
from planning.studies.parameters import Setting, varied

MOST_YEARS = 60
CELLS_A_PART, SECONDS_A_PART, MOST_TRIALS_A_PART, MOST_PARTS = 450_000, 5, 100, 200


@dataclass(frozen=True)
class FirstWorks:
    """A segment's first works, on all its parts. The cost is undiscounted."""

    year: int
    raised_cm: float
    cost: float
    designs: tuple[str, ...] = ()

    @classmethod
    def of(cls, works: Sequence[solver.Works]) -> "FirstWorks | None":
        """From all the works of one segment."""
        if not works:
            return None
        year = min(one.year for one in works)
        first = [one for one in works if one.year == year]
        designs = tuple(sorted(one.design for one in first if one.design))
        return cls(year, max(one.to_cm for one in first), sum(one.cost for one in first), designs)


@dataclass(frozen=True)
class Trial:
    """`impossible`: the values make no valid document. `infeasible`: no plan obeys the rules.

    `stopped`: the time ran out before any plan was found.
    """

    status: Literal["solved", "impossible", "infeasible", "stopped"]
    reason: solver.Message | None = None
    cost: float | None = None
    first_works: tuple[FirstWorks | None, ...] = ()
    """By segment."""
    standard: float | None = None
    """The optimal standard in `standard_year`."""
    standards: tuple[float | None, ...] = ()
    """The same in `sampled_years`."""
    warning: solver.Message | None = None
    chosen_cost: float | None = None
    """What the chosen plan costs here."""
    breach_year: int | None = None
    """When the chosen plan first misses the law here."""
    doubt: float | None = None
    """Where the time ran out: the share of the cost that a better plan might save."""
    capped: bool = False
    """The model counts several floods a year for the chosen plan, and `chosen_cost` at most one."""

    @property
    def first_year(self) -> int | None:
        return min((works.year for works in self.first_works if works), default=None)

    @property
    def first_cost(self) -> float:
        """Of all works in the first year."""
        year = self.first_year
        return sum(works.cost for works in self.first_works if works and works.year == year)

    def to_json(self) -> Json:
        stored: Json = _STORED.dump_python(self, mode="json", exclude_defaults=True)
        return stored


_STORED = TypeAdapter(Trial)


@dataclass(frozen=True)
class Chosen:
    """A plan to carry out unchanged, and the law to hold it to."""

    works: Sequence[solver.Works]
    law: Sequence[solver.Standard]

    def breach_year(self, document: solver.Document) -> int | None:
        everywhere = tuple(segment.name for segment in document.segments)
        missed = (
            solver.first_year_missed(
                document,
                self.works,
                [solver.Limit(one.segments or everywhere, one.max_probability)],
                one.from_year,
            )
            for one in self.law
        )
        return min(filter(None, missed), default=None)


def standard_year(document: solver.Document) -> int:
    """The year that Dutch practice quotes, or the nearest within the horizon."""
    return min(max(STANDARD_YEAR, document.start_year), document.end_year - 1)


def sampled_years(document: solver.Document) -> list[int]:
    step = math.ceil(document.horizon_years / MOST_YEARS)
    years = range(document.start_year, document.end_year, step)
    return sorted({*years, standard_year(document), document.end_year - 1})


def read_plan(document: solver.Document, result: solver.Result) -> Trial:
    by_segment: dict[str, list[solver.Works]] = {one.name: [] for one in document.segments}
    for works in result.works:
        by_segment[works.segment].append(works)
    middle = solver.yearly_series(document, result.works).middle_probability
    return Trial(
        "solved",
        cost=result.objective,
        chosen_cost=result.objective,
        first_works=tuple(map(FirstWorks.of, by_segment.values())),
        standard=middle[standard_year(document) - document.start_year],
        standards=tuple(middle[year - document.start_year] for year in sampled_years(document)),
        warning=next(iter(result.warnings), None),
    )


def try_out(
    document: solver.Document,
    settings: Iterable[Setting],
    gap: float,
    chosen: Chosen,
    pace: Pace,
    time_limit: float | None = None,
) -> Trial:
    """A time limit ties the outcome to the machine, so a trial that reaches it says so."""
    try:
        document = varied(document, settings)
    except solver.DocumentError as error:
        return Trial("impossible", error.faults[0].message)
    options = solver.Options(gap=gap, time_limit=time_limit, confirm=False, explain=False)
    result = solver.solve(document, options, should_stop=pace.should_stop)
    if result.status == "infeasible" and (higher := high_enough(document, [document])) != document:
        result = solver.solve(higher, options, should_stop=pace.should_stop)
    breach_year = chosen.breach_year(document)
    if result.status == "infeasible":
        return Trial("infeasible", result.reason, breach_year=breach_year)
    kept = solver.price_plan(document, chosen.works)
    if time_limit and not kept.broken_rules and kept.objective < (result.objective or math.inf):
        # A solve that ended at its gap or its limit may not have reached the chosen plan.
        result = replace(result, objective=kept.objective, works=kept.works, warnings=())
    if not result.has_plan:
        return Trial("stopped", result.reason, breach_year=breach_year)
    doubt = None if result.status == "optimal" else (1.0 if result.gap is None else result.gap)
    found = read_plan(document, result)
    # Where the best plan repeats floods too, it has a warning, and both stay as the model has them.
    capped = floods_repeat(kept) and with_one_flood_a_year(kept) > (found.cost or 0)
    cost = with_one_flood_a_year(kept) if capped else kept.objective
    return replace(found, chosen_cost=cost, breach_year=breach_year, doubt=doubt, capped=capped)


def split_trials(subject: Subject, count: int) -> list[Json]:
    """Runs of consecutive trials, shorter for a larger ring."""
    document = subject.document
    heights = sum(len(document.heights_of(segment)) for segment in document.segments)
    size = min(CELLS_A_PART // (heights * len(document.grid.years)), MOST_TRIALS_A_PART)
    if subject.design_count:
        # Their number says little of how long a proof takes.
        size = min(size, int(SECONDS_A_PART / max(subject.result.seconds, 0.01)))
    size = max(size, math.ceil(count / MOST_PARTS))
    return [{"start": start, "stop": min(start + size, count)} for start in range(0, count, size)]


def compute_trials(
    subject: Subject,
    cases: Sequence[Sequence[Setting]],
    options: Json,
    pace: Pace,
    law: Sequence[solver.Standard] = (),
) -> Json:
    """`options` holds the study's `gap`, and for a ring with designs its `time_limit`."""
    chosen, trials = Chosen(subject.result.works, law), []
    gap, time_limit = options["gap"], options.get("time_limit")
    for done, settings in enumerate(cases, start=1):
        if pace.should_stop():
            break
        trials.append(try_out(subject.document, settings, gap, chosen, pace, time_limit).to_json())
        pace.report(done / len(cases))
    return {"trials": trials}


def join_trials(_subject: Subject, _settings: Json, parts: Sequence[Json]) -> Json:
    return {"trials": [trial for part in parts for trial in part["trials"]]}


def trials_of(result: Json) -> list[Trial]:
    return [_STORED.validate_python(stored) for stored in result["trials"]]
