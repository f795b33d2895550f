"""The headings of the Dutch template. Each is among those that its column is read under."""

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
}
DUTCH_TITLES = {
    "Segments": "Dijkvakken",
    "Measures": "Maatregelen",
    "Probability curves": "Kanscurven",
    "Cost curves": "Kostencurven",
}
