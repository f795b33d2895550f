"""A document with the user's own start year, discount rate or greatest height."""

from collections.abc import Sequence
from typing import Any

import solver
from planning.files.contents import ReadSettings


def apply_settings(document: solver.Document, settings: ReadSettings) -> solver.Document:
    """Raises `solver.DocumentError`. Periods move with the start year; other years stay."""
    if settings == ReadSettings():
        return document
    content = document.to_json()
    if settings.start_year is not None:
        shift = settings.start_year - document.start_year
        content["start_year"] = settings.start_year
        content["grid"]["years"] = [year + shift for year in document.grid.years]
        if document.first_works_year == document.start_year:
            content["first_works_year"] = settings.start_year
    if settings.discount_rate is not None:
        rates = [{"after_years": 0, "rate": settings.discount_rate}]
        content["discount"] |= {"rates": rates, "investment_rates": []}
    if settings.max_height_cm is not None:
        _limit_heights(content, settings.max_height_cm)
    return solver.parse_document(content)


def _limit_heights(content: dict[str, Any], top_cm: float) -> None:
    def within(heights: Sequence[float]) -> list[float]:
        return [height for height in heights if height <= top_cm]

    own = content["grid"]["heights_cm"]
    higher = [height for height in solver.default_heights(top_cm) if height > own[-1]]
    content["grid"]["heights_cm"] = within([*own, *higher])
    for segment in content["segments"]:
        segment["heights_cm"] = within(segment["heights_cm"])
        if steps := segment["cost"].get("steps"):
            segment["cost"]["steps"] = [step for step in steps if step["to_cm"] <= top_cm]
