"""The tables that files may hold, and their columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from planning.files.columns.reliability import INDEX, LENGTH
from planning.parameters import file_column, file_columns, in_part
from planning.parameters.columns import Column, height, money, rate, year
from planning.parameters.segment import SEGMENT_PARAMETERS


@dataclass(frozen=True)
class Layout:
    """A kind of table."""

    title: str
    required: tuple[str, ...]
    columns: tuple[Column, ...]
    yearly: bool = False
    """It also has a column of reliability indices for each year that a heading names."""


def seems_per_metre(values: Mapping[str, Any]) -> bool:
    """Whether one cm costs more in this row than the fixed cost of any heightening."""
    return 0 < (values.get("fixed_cost") or 0) < (values.get("cost_per_cm") or 0)


RING = Column(
    "ring",
    "name",
    "dijkring, dike ring, ring code, ring id, ringnummer, ring nr, dijkringnummer, dijkring nr, "
    "dijkring id, dijkringdeel, dijkringcode, ring number, ring no, dike ring id, dyke ring",
)
SEGMENT = Column(
    "segment",
    "name",
    "traject, dijktraject, dijkringtraject, normtraject, dijkvak, vak, trajectnaam, segment name, "
    "segment id, traject id, section, trajectnummer, traject nr, trajectcode, dijkvaknaam, "
    "dijkvaknummer, dijkvak id, vaknaam, vaknummer, vak id, naam traject, naam dijkvak, "
    "segmentnaam, segmentnummer, segment nr, segment no, segment number, segment code, "
    "section id, section name, dike segment, dike section, trajectory, legal trajectory, "
    "normtraject id, normtrajectnummer, normtrajectcode",
)
# Alone, its headings name the segments (see `trajectories`), so in a layout SEGMENT must follow it.
TRAJECTORY = Column("trajectory", "name")
# Each of these gives the probability in another way.
CHANCES = (
    file_column("initial_probability"),
    Column("return_period", "number", "terugkeertijd, herhalingstijd, terugkeerperiode"),
    Column("reliability_index", "number", "beta, β, betrouwbaarheidsindex", plausible=(0.5, 9)),
)
# The height that makes the probability ten times smaller, in place of alpha.
DECIMATION = Column(
    "decimation_height_cm",
    "number",
    "decimeringshoogte, decimeringshoogte cm, decimeerhoogte, decimatiehoogte, decimering, "
    "decimation height, decimate height, decimal height, h10",
    1,
    (2.5, 2300),
)
COST = file_column("cost")
FROM_YEAR = year("from_year", "vanaf jaar, van jaar, vanaf")
MECHANISM = Column("mechanism", "name", "mechanisme, faalmechanisme, failure mechanism, toetsspoor")
HEIGHT_MECHANISM = Column("height_mechanism", "name", "mechanisme hoogtecurve")
DESIGN = Column("design", "name", "ontwerp, design name, naam ontwerp")
# In place of a column for each year, a row for each.
IN_ONE_YEAR = (year("year", "jaar"), INDEX, *CHANCES[:2])

RING_COLUMNS = (
    Column(
        "ring_name", "name", "name, naam, ringnaam, dijkringnaam, naam dijkring, dike ring name"
    ),
    *file_columns(in_part("damage")),
    rate("discount_rate", "discontovoet, disconto, rente, rentevoet, delta, δ, discount"),
    *file_columns(in_part("discount") + in_part("")),
    year("grid_years", many=True),
    height("grid_heights_cm", many=True),
)
# What the formulas need comes before what is optional.
_OF_SEGMENT = file_columns(sorted(SEGMENT_PARAMETERS, key=lambda each: not each.curves))
RINGS = Layout("Rings", (), (RING, *RING_COLUMNS, Column("source", "text", "bron")))
SEGMENTS = Layout(
    "Segments",
    ("segment",),
    (
        RING,
        TRAJECTORY,
        SEGMENT,
        *CHANCES,
        *(each for each in _OF_SEGMENT if each not in CHANCES),
        DECIMATION,
        LENGTH,
        HEIGHT_MECHANISM,
        *RING_COLUMNS,
    ),
)
MEASURES = Layout(
    "Measures",
    ("segment", "measure", "cost"),
    (
        RING,
        SEGMENT,
        Column("measure", "name", "maatregel, measure name, name, naam, naam maatregel, ingreep"),
        *file_columns(in_part("segments.measures")),
    ),
)
POINTS = Layout(
    "Probability curves",
    ("segment", "year", "height_cm", "probability"),
    (
        RING,
        SEGMENT,
        year("year", "jaar"),
        height("height_cm", "hoogte, verhoging", signed=True),
        *CHANCES,
    ),
)
STEPS = Layout(
    "Cost curves",
    ("segment", "from_cm", "to_cm", "cost"),
    (RING, SEGMENT, height("from_cm", "van"), height("to_cm", "naar, tot"), COST),
)
BANDS = Layout(
    "Discount rates",
    ("after_years",),
    (
        RING,
        Column("after_years", "whole", "na jaren"),
        rate("rate", "discount rate, discontovoet"),
        rate("investment_rate", "discontovoet investering"),
    ),
)
STANDARDS = Layout(
    "Standards",
    ("from_year", "max_probability"),
    (
        RING,
        FROM_YEAR,
        Column("max_probability", "probability", "norm, maximale kans"),
        Column("for_segments", "text", "voor dijkvakken"),
    ),
)
BUDGETS = Layout(
    "Budgets",
    ("from_year", "to_year", "amount"),
    (RING, FROM_YEAR, year("to_year", "tot jaar"), money("amount", "bedrag, budget")),
)
CLIMATES = Layout(
    "Climate outlooks",
    ("climate_outlook",),
    (
        RING,
        Column("climate_outlook", "name", "klimaatscenario"),
        file_column("damage_factor"),
        file_column("extra_growth"),
        SEGMENT,
        *CHANCES,
        file_column("alpha"),
        DECIMATION,
        file_column("rise_cm_per_year"),
    ),
)
ECONOMIES = Layout(
    "Economic outlooks",
    ("economic_outlook", "growth"),
    (RING, Column("economic_outlook", "name", "economisch scenario"), file_column("damage_growth")),
)
MECHANISMS = Layout(
    "Mechanisms", ("mechanism", "rule"), (RING, MECHANISM, Column("rule", "choice", "regel"))
)
ASSESSMENTS = Layout(
    "Assessments", ("segment", "mechanism"), (RING, SEGMENT, MECHANISM, *IN_ONE_YEAR), yearly=True
)
DESIGNS = Layout(
    "Designs",
    ("segment", "design"),
    (
        RING,
        SEGMENT,
        DESIGN,
        COST,
        Column("part", "name", "onderdeel"),
        Column("builds_on", "text", "bouwt voort op"),
        MECHANISM,
        *IN_ONE_YEAR,
    ),
    yearly=True,
)
# Its year has a heading of its own, so that a pasted plan does not pass for a decision.
COMMITTED = Layout(
    "Committed works",
    ("segment", "committed_year"),
    (
        RING,
        SEGMENT,
        year("committed_year", "vastgelegd jaar"),
        DESIGN,
        height("to_cm", "naar, tot"),
    ),
)
LAYOUTS = (
    *(RINGS, SEGMENTS, MEASURES, POINTS, STEPS, BANDS, STANDARDS, BUDGETS, CLIMATES, ECONOMIES),
    *(MECHANISMS, ASSESSMENTS, DESIGNS, COMMITTED),
)
