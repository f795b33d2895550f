"""The headings of the Dutch template. Each is among those that its column is read under."""

from django.utils.translation import get_language

from planning.parameters import PARAMETERS

DUTCH_HEADINGS = {
    **{p.column.name: p.dutch_heading for p in PARAMETERS.values() if p.column and p.dutch_heading},
    "ring": "Dijkring",
    "ring_name": "Naam dijkring",
    "trajectory": "Normtraject",
    "segment": "Dijkvak",
    "discount_rate": "Discontovoet",
    "measure": "Maatregel",
    "year": "Jaar",
    "height_cm": "Verhoging (cm)",
    "from_cm": "Van (cm)",
    "to_cm": "Naar (cm)",
    "length_m": "Lengte (m)",
    "start_year": "Startjaar",
    "horizon_years": "Horizon",
    "mechanism": "Faalmechanisme",
    "rule": "Regel",
    "design": "Ontwerp",
    "part": "Onderdeel",
    "builds_on": "Bouwt voort op",
    "committed_year": "Vastgelegd jaar",
}
DUTCH_TITLES = {
    "Segments": "Dijkvakken",
    "Measures": "Maatregelen",
    "Probability curves": "Kanscurven",
    "Cost curves": "Kostencurven",
    "Mechanisms": "Faalmechanismen",
    "Assessments": "Beoordeling",
    "Designs": "Ontwerpen",
    "Committed works": "Vastgelegde werken",
}


def spoken(column: str) -> str:
    """A template's heading, in the active language."""
    return DUTCH_HEADINGS.get(column, column) if _is_dutch() else column


def spoken_title(title: str) -> str:
    return DUTCH_TITLES[title] if _is_dutch() else title


def _is_dutch() -> bool:
    return (get_language() or "").startswith("nl")
