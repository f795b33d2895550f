"""One plan for many futures: the least mean regret, or the least maximum regret.

Start with `KIND`, below. `regrets` presents the outcome.
"""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

import solver
from planning.studies.futures import thawed
from planning.studies.kind import Json, Kind, Pace, Subject
from planning.studies.robust.form import RobustForm, obstacle
from planning.studies.robust.regrets import present
from planning.studies.robust.suggestions import default_factors


def split(_subject: Subject, _settings: Json) -> list[Json]:
    """One search serves all futures."""
    return [{}]


def compute(subject: Subject, settings: Json, _share: Json, pace: Pace) -> Json:
    documents = [thawed(future, subject.document) for future in settings["futures"]]
    limit = settings["time_limit"]
    result = solver.solve_robust(
        documents,
        settings["criterion"],
        solver.Options(gap=settings["gap"], time_limit=limit, confirm=False, explain=False),
        weights=[future["weight"] for future in settings["futures"]],
        on_progress=lambda progress: pace.report(min(progress.seconds / limit, 0.99)),
        should_stop=pace.should_stop,
    )
    tested = [solver.price_plan(document, subject.result.works) for document in documents]
    return {
        "robust": result.to_json(),
        "tested_costs": [pricing.objective for pricing in tested],
        "tested_breaks_rules": [bool(pricing.broken_rules) for pricing in tested],
    }


def combine(_subject: Subject, _settings: Json, results: Sequence[Json]) -> Json:
    return results[0]


KIND = Kind(
    key="robust",
    position=10,
    title=_("One plan for many futures"),
    question=_(
        "Nobody knows the sea level or the economy of 2100. Which plan does well whatever comes, "
        "and how much would this one be regretted?"
    ),
    form=RobustForm,
    split=split,
    compute=compute,
    combine=combine,
    present=present,
    defaults=default_factors,
    obstacle=obstacle,
)
