"""A file's years, heights, discounting and rules, and the scenario that has or gets them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.diffs import Change
from planning.models import Scenario
from planning.operations.documents import SCENARIO_FIELDS
from planning.operations.importing.rows import same

ASSUMPTIONS = {*SCENARIO_FIELDS, "horizon_years", "grid", "discount"}
FIELD_OF = {
    "horizon_years": "discretization",
    "grid": "discretization",
    "discount": "discount_schedule",
}


@dataclass(frozen=True)
class Destination:
    """Either a stored scenario that gives the file's plan, or the name of one to add."""

    stored: Scenario | None = None
    new_name: str = ""
    changes: Sequence[Change] = ()


def destination_of(document: solver.Document, scenarios: Sequence[Scenario]) -> Destination:
    """Of scenarios that suit equally well, the first is taken."""
    live = [one for one in scenarios if not one.archived]
    # Fitting the heights is the dearest step, and a new ring has nothing to compare them with.
    own = assumptions_of(document) if live else {}
    differences = {one: _differences(one, document, own) for one in live}
    nearest = min(differences, key=lambda one: len(differences[one]), default=None)
    if nearest and not differences[nearest]:
        return Destination(nearest)
    name, words = _free_name(scenarios), in_words(document)
    if nearest:
        words += "; " + _("differs from %(scenario)s in: %(settings)s") % {
            "scenario": nearest.name,
            "settings": ", ".join(differences[nearest]),
        }
    return Destination(None, name, [Change((_("scenario %(name)s") % {"name": name},), new=words)])


def assumptions_of(document: solver.Document) -> dict[str, Any]:
    """What a scenario takes from a document. Standard heights stay open, to grow with the ring."""
    content = document.model_dump(mode="json", exclude_none=True, include=ASSUMPTIONS)
    heights = document.grid.heights_cm
    standard = heights and heights == solver.default_heights(heights[-1])
    if standard and heights == solver.fit_heights(document).grid.heights_cm:
        content["grid"]["heights_cm"] = []
    return content


def in_words(document: solver.Document) -> str:
    rates = (f"{formatting.significant(100 * band.rate)}%" for band in document.discount.rates)
    if not document.grid.heights_cm:
        values = {"year": document.start_year, "rates": " / ".join(rates)}
        return _("from %(year)s, discounted at %(rates)s") % values
    return _("from %(year)s, discounted at %(rates)s, heights to %(height)s cm") % {
        "year": document.start_year,
        "rates": " / ".join(rates),
        "height": formatting.significant(document.grid.heights_cm[-1]),
    }


def _differences(
    scenario: Scenario, document: solver.Document, assumptions: dict[str, Any]
) -> list[str]:
    """The labels of all by which the scenario's plan could differ from the document's."""
    grid, schedule = scenario.discretization, scenario.discount_schedule
    investment = scenario.investment_schedule
    own = {
        **{name: getattr(scenario, name) for name in SCENARIO_FIELDS},
        "first_works_year": scenario.first_works_year or document.start_year,
        "horizon_years": grid.horizon_years,
        "grid": {
            "years": [document.start_year + offset for offset in grid.year_offsets],
            "heights_cm": grid.heights_cm,
        },
        "discount": {
            "rates": schedule.rates,
            "investment_rates": investment.rates if investment else [],
            "compounding": schedule.compounding,
        },
        "climate_outlook": scenario.climate_outlook_id,
        "economic_outlook": scenario.economic_outlook_id,
    }
    given = document.model_dump(mode="json", include=ASSUMPTIONS)
    given["first_works_year"] = document.first_works_year or document.start_year
    given["standards"] = assumptions["standards"]
    given["risk_sampling"] = document.risk_sampling
    given["committed_works"] = assumptions.get("committed_works", [])
    if not grid.heights_cm:
        given["grid"] = assumptions["grid"]
    fields = (FIELD_OF.get(key, key) for key in own if not same(own[key], given.get(key)))
    labels = {field.name: str(field.verbose_name) for field in Scenario._meta.fields}
    overrides = [_("overrides")] if scenario.overrides.all() else []
    return [*(labels[name] for name in dict.fromkeys(fields)), *overrides]


def _free_name(scenarios: Sequence[Scenario]) -> str:
    if not scenarios:
        return _("Base case")
    taken = {scenario.name for scenario in scenarios}
    names = (_("Import %(number)s") % {"number": n} for n in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)
