"""One solve of a varied document, cut down to what the studies compare."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pydantic import TypeAdapter

import solver
from planning.operations.documents.heights import high_enough
from planning.standards import STANDARD_YEAR
from planning.studies.kind import Json, Pace, Subject
from planning.studies.parameters import Setting, varied

MOST_YEARS = 60
CELLS_A_PART, MOST_TRIALS_A_PART, MOST_PARTS = 450_000, 100, 200


@dataclass(frozen=True)
class FirstWorks:
    """A segment's first works. The cost is undiscounted."""

    year: int
    raised_cm: float
    cost: float


@dataclass(frozen=True)
class Trial:
    """`impossible`: the values make no valid document. `infeasible`: no plan obeys the rules."""

    status: Literal["solved", "impossible", "infeasible"]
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
    firsts = {
        works.segment: FirstWorks(works.year, works.to_cm, works.cost)
        for works in reversed(result.works)
    }
    middle = solver.yearly_series(document, result.works).middle_probability
    return Trial(
        "solved",
        cost=result.objective,
        chosen_cost=result.objective,
        first_works=tuple(firsts.get(segment.name) for segment in document.segments),
        standard=middle[standard_year(document) - document.start_year],
        standards=tuple(middle[year - document.start_year] for year in sampled_years(document)),
        warning=next(iter(result.warnings), None),
    )


def try_out(
    document: solver.Document, settings: Iterable[Setting], gap: float, chosen: Chosen, pace: Pace
) -> Trial:
    """There is no time limit, which would tie the outcome to the machine."""
    try:
        document = varied(document, settings)
    except solver.DocumentError as error:
        return Trial("impossible", error.faults[0].message)
    options = solver.Options(gap=gap, confirm=False, explain=False)
    result = solver.solve(document, options, should_stop=pace.should_stop)
    if result.status == "infeasible" and (higher := high_enough(document, [document])) != document:
        result = solver.solve(higher, options, should_stop=pace.should_stop)
    breach_year = chosen.breach_year(document)
    if not result.has_plan:
        return Trial("infeasible", result.reason, breach_year=breach_year)
    chosen_cost = solver.price_plan(document, chosen.works).objective
    return replace(read_plan(document, result), chosen_cost=chosen_cost, breach_year=breach_year)


def split_trials(document: solver.Document, count: int) -> list[Json]:
    """Runs of consecutive trials, shorter for a larger ring."""
    heights = sum(len(document.heights_of(segment)) for segment in document.segments)
    size = min(CELLS_A_PART // (heights * len(document.grid.years)), MOST_TRIALS_A_PART)
    size = max(size, math.ceil(count / MOST_PARTS))
    return [{"start": start, "stop": min(start + size, count)} for start in range(0, count, size)]


def compute_trials(
    subject: Subject,
    cases: Sequence[Sequence[Setting]],
    gap: float,
    pace: Pace,
    law: Sequence[solver.Standard] = (),
) -> Json:
    chosen, trials = Chosen(subject.result.works, law), []
    for done, settings in enumerate(cases, start=1):
        if pace.should_stop():
            break
        trials.append(try_out(subject.document, settings, gap, chosen, pace).to_json())
        pace.report(done / len(cases))
    return {"trials": trials}


def join_trials(_subject: Subject, _settings: Json, parts: Sequence[Json]) -> Json:
    return {"trials": [trial for part in parts for trial in part["trials"]]}


def trials_of(result: Json) -> list[Trial]:
    return [_STORED.validate_python(stored) for stored in result["trials"]]
