"""What a worker does with a run."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import solver
from planning.models import Run
from planning.operations.documents import document_of
from planning.operations.jobs.attempts import Attempt
from planning.standards import STANDARD_YEAR


def solve_run(run: Run, attempt: Attempt) -> dict[str, Any]:
    """Solve, and return the columns to store. Each phase of the solver gets a line in the log."""
    phases: set[str] = set()

    def report(progress: solver.Progress) -> None:
        shown = _as_json(progress)
        if progress.phase in phases:
            attempt.report(shown)
        else:
            phases.add(progress.phase)
            attempt.note(_describe(shown), progress=shown)

    document = document_of(run.version)
    result = solver.solve(
        document,
        solver.Options(**run.options),
        on_progress=report,
        should_stop=attempt.should_stop,
    )
    last = solver.Progress(result.status, result.seconds, result.objective, result.bound)
    attempt.note(_describe(_as_json(last)))
    return result_columns(document, result)


def result_columns(document: solver.Document, result: solver.Result) -> dict[str, Any]:
    """The result, with the headline figures that lists show."""
    first_year = min((works.year for works in result.works), default=None)
    first_costs = [works.cost for works in result.works if works.year == first_year]
    return {
        "result": result.to_json(),
        "status": result.status,
        "objective": result.objective,
        "bound": _finite(result.bound),
        "investment": result.investment,
        "first_works_year": first_year,
        "first_works_cost": sum(first_costs) if first_costs else None,
        "flood_probability": flood_probability(document, result.works) if result.has_plan else None,
        "optimal_standard": solver.optimal_standard(document, result.works)
        if result.works
        else None,
    }


def flood_probability(document: solver.Document, works: Sequence[solver.Works]) -> float | None:
    """The ring's, in the middle of STANDARD_YEAR. None if the horizon leaves that year out."""
    series = solver.yearly_series(document, works)
    return dict(zip(series.years, series.ring_probability, strict=True)).get(STANDARD_YEAR)


def _as_json(progress: solver.Progress) -> dict[str, Any]:
    return {
        **asdict(progress),
        "objective": _finite(progress.objective),
        "bound": _finite(progress.bound),
        "gap": progress.gap,
    }


def _finite(value: float | None) -> float | None:
    """JSON has no infinity, which is where a solver's bounds start."""
    return float(value) if value is not None and math.isfinite(value) else None


def _describe(progress: dict[str, Any]) -> str:
    labels = {"objective": "best plan", "bound": "bound", "gap": "gap"}
    figures = [f"{labels[key]} {progress[key]:.7g}" for key in labels if progress[key] is not None]
    return ", ".join([f"{progress['phase']} at {progress['seconds']:.2f} s", *figures])
