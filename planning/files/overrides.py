"""A document with the user's own start year, discount rate or greatest height."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

import solver
from planning.files.contents import ReadSettings
from planning.formatting import percent


def apply_settings(document: solver.Document, settings: ReadSettings) -> solver.Document:
    """Raises `solver.DocumentError`. Periods move with the start year; other years stay."""
    if settings == ReadSettings(columns=settings.columns):
        return document
    content = document.to_json()
    if settings.start_year is not None:
        shift = settings.start_year - document.start_year
        content["start_year"] = settings.start_year
        starts = {year + shift for year in document.grid.years}
        horizon = range(settings.start_year, document.end_year + shift)
        starts |= {works.year for works in document.committed_works if works.year in horizon}
        content["grid"]["years"] = sorted(starts)
        if document.first_works_year == document.start_year:
            content["first_works_year"] = settings.start_year
    if settings.discount_rate is not None:
        rates = [{"after_years": 0, "rate": settings.discount_rate}]
        content["discount"] |= {"rates": rates, "investment_rates": []}
    if settings.max_height_cm is not None and document.grid.heights_cm:
        _limit_heights(content, settings.max_height_cm)
    return solver.parse_document(content)


def replaced(document: solver.Document, settings: ReadSettings) -> Iterator[str]:
    """A note for each assumption of the file's own that a setting takes the place of."""
    if settings.start_year not in (None, document.start_year):
        yield _(
            "The start year %(new)s replaces the file's %(old)s. The periods move with it, and the "
            "initial probabilities and damage now hold for %(new)s. The years of standards, "
            "budgets, curves, renewals and later first works stay."
        ) % {"new": settings.start_year, "old": document.start_year}
    bands = (*document.discount.rates, *document.discount.investment_rates)
    rate = settings.discount_rate
    if rate is not None and any(band.rate != rate for band in bands):
        own = ", ".join(dict.fromkeys(percent(band.rate) for band in bands))
        remark = _("The discount rate %(new)s replaces the file's %(old)s.")
        yield remark % {"new": percent(rate), "old": own}


def _limit_heights(content: dict[str, Any], top_cm: float) -> None:
    def within(heights: Sequence[float]) -> list[float]:
        return [height for height in heights if height <= top_cm]

    own = content["grid"]["heights_cm"]
    higher = [height for height in solver.default_heights(top_cm) if height > own[-1]]
    content["grid"]["heights_cm"] = within([*own, *higher])
    for segment in content["segments"]:
        segment["heights_cm"] = within(segment["heights_cm"])
        if steps := segment.get("cost", {}).get("steps"):
            segment["cost"]["steps"] = [step for step in steps if step["to_cm"] <= top_cm]
