"""Monte Carlo: all uncertain parameters drawn together, with the plan solved again each time.

Start with `KIND`, below. `summary` turns the draws into figures.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext_lazy as _

import solver
from planning.studies import defaults
from planning.studies.distributions import draw, ranges_of
from planning.studies.kind import Json, Kind, Pace, Subject
from planning.studies.monte_carlo.form import MonteCarloForm
from planning.studies.monte_carlo.summary import law_of, present
from planning.studies.trials import Trial, compute_trials, sampled_years, split_trials, trials_of

PERCENTILES = (5, 25, 50, 75, 95)


def percentiles(values: Iterable[float | None]) -> list[float | None]:
    """By nearest rank, so each is a value that occurred. None stands for never, and ranks last."""
    known = [math.inf if value is None else value for value in values] or [math.inf]
    # As objects, so that years stay whole. No method that pandas offers is the nearest rank.
    band = np.percentile(np.array(known, dtype=object), PERCENTILES, method="inverted_cdf")
    return [None if value == math.inf else value for value in band]


def _of_known(values: Iterable[float | None]) -> list[float | None]:
    return percentiles(value for value in values if value is not None)


def split(subject: Subject, settings: Json) -> list[Json]:
    return split_trials(subject, settings["draws"])


def compute(subject: Subject, settings: Json, share: Json, pace: Pace) -> Json:
    ranges, data = ranges_of(settings), subject.document.to_json()
    cases = [draw(ranges, data, settings["seed"], n) for n in range(share["start"], share["stop"])]
    values = [[setting.value for setting in case] for case in cases]
    trials = compute_trials(subject, cases, settings, pace, law_of(settings))
    return trials | {"values": values}


def combine(subject: Subject, _settings: Json, parts: Sequence[Json]) -> Json:
    trials = [trial for part in parts for trial in trials_of(part)]
    solved = [trial for trial in trials if trial.status == "solved"]
    return {
        "values": [values for part in parts for values in part["values"]],
        "trials": [_shortened(trial).to_json() for trial in trials],
        "cost": percentiles(trial.cost for trial in solved),
        "first_year": percentiles(trial.first_year for trial in solved),
        "standard": _of_known(trial.standard for trial in solved),
        "standards": [
            {"year": year, "band": _of_known(trial.standards[index] for trial in solved)}
            for index, year in enumerate(sampled_years(subject.document))
        ],
        "segments": [
            _segment(segment, index, solved)
            for index, segment in enumerate(subject.document.segments)
        ],
    }


def _segment(segment: solver.Segment, index: int, solved: Sequence[Trial]) -> Json:
    firsts = [trial.first_works[index] for trial in solved]
    built = Counter(works.designs for works in firsts if works and works.designs)
    usual = [
        {"designs": list(names), "share": n / len(solved)} for names, n in built.most_common(1)
    ]
    return {
        **({"usual": usual[0]} if usual else {}),
        "name": segment.name,
        "year": percentiles(works.year if works else None for works in firsts),
        "raised_cm": percentiles(works.raised_cm for works in firsts if works),
    }


def _shortened(trial: Trial) -> Trial:
    """The bands hold the rest, and every page that shows the study reads all its draws."""
    year = trial.first_year
    earliest = tuple(works for works in trial.first_works if works and works.year == year)
    return replace(trial, standards=(), first_works=earliest)


KIND = Kind(
    "monte-carlo",
    40,
    _("Monte Carlo"),
    _("How sure are the first works and the optimal standard, and may the plan break the law?"),
    MonteCarloForm,
    split,
    compute,
    combine,
    present,
    defaults.of_ranges,
)
