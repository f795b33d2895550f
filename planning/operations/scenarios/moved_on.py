"""Which of many versions no longer hold their scenario's numbers, in a fixed number of queries."""

from collections.abc import Iterable
from threading import Lock

import pydantic
from cachetools import LRUCache, cached
from django.core.exceptions import ValidationError

import solver
from planning.diffs import document_changes
from planning.models import ScenarioVersion
from planning.models.catalogue import hash_of
from planning.operations.documents import build_document, unchecked_content
from planning.operations.documents.catalogues import packed_json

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
    if not (ids := list(version_ids)):
        return set()
    versions = (
        ScenarioVersion.objects.filter(pk__in=ids)
        .select_related(*(f"scenario__{path}" for path in CHOSEN))
        .prefetch_related(*(f"scenario__{path}" for path in CHILDREN))
    )
    return {version.pk for version in versions if _differs(version)}


def _numbers(version: ScenarioVersion) -> object:
    """All that `_differs` depends on, which is quicker to gather than to check and compare."""
    try:
        today = repr(unchecked_content(version.scenario, prefetched=True))
    except ValidationError:
        today = ""
    grid = version.scenario.discretization
    return version.sha256, version.pk, grid.pk, bool(grid.heights_cm), hash_of(today)


@cached(LRUCache(4096), key=_numbers, lock=Lock())
def _differs(version: ScenarioVersion) -> bool:
    scenario, then = version.scenario, version.packed
    try:
        if then["grid"]["heights_cm"]:
            today = packed_json(build_document(scenario, prefetched=True, fitted=_fitted(version)))
        else:
            # Checking it would read every design, and what equals a version is sound.
            today = unchecked_content(scenario, prefetched=True)
        return today != then and bool(document_changes(then, today))
    except (ValidationError, pydantic.ValidationError):
        return True


def _fitted(version: ScenarioVersion) -> list[float]:
    """The version's heights, if today's grid fitted them.

    Fitting takes most of the time, and gives the same heights unless another input differs too.
    """
    heights: list[float] = version.packed["grid"]["heights_cm"]
    grid_id = (version.choices.get("discretization") or {}).get("id")
    same_grid = grid_id == version.scenario.discretization_id
    ladder = solver.default_heights(max(heights[-1], solver.default_heights()[-1]))
    return heights if same_grid and heights == list(ladder) else []
