"""Which of many versions no longer hold their scenario's numbers, in a fixed number of queries."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError

import solver
from planning.diffs import document_changes
from planning.models import ScenarioVersion
from planning.operations.documents import build_document

CHOSEN = (
    "ring__reference_segment",
    "discretization",
    "discount_schedule",
    "investment_schedule",
    "climate_outlook",
    "economic_outlook",
)
CHILDREN = ("ring__segments__measures", "overrides", "climate_outlook__segments")


def out_of_date(version_ids: Iterable[int]) -> set[int]:
    """The ids of those for which `versions.is_out_of_date` holds."""
    versions = (
        ScenarioVersion.objects.filter(pk__in=list(version_ids))
        .select_related(*(f"scenario__{path}" for path in CHOSEN))
        .prefetch_related(*(f"scenario__{path}" for path in CHILDREN))
    )
    return {version.pk for version in versions if _differs(version)}


def _differs(version: ScenarioVersion) -> bool:
    try:
        today = build_document(version.scenario, prefetched=True, fitted=_fitted(version)).to_json()
    except ValidationError:
        return True
    return today != version.document and bool(document_changes(version.document, today))


def _fitted(version: ScenarioVersion) -> list[float]:
    """The version's heights, if today's grid fitted them.

    Fitting takes most of the time, and gives the same heights unless another input differs too.
    """
    heights: list[float] = version.document["grid"]["heights_cm"]
    grid_id = (version.choices.get("discretization") or {}).get("id")
    same_grid = grid_id == version.scenario.discretization_id
    ladder = solver.default_heights(max(heights[-1], solver.default_heights()[-1]))
    return heights if same_grid and heights == list(ladder) else []
