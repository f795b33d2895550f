"""The tables that files may hold, their columns, and what is plausible in each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

Holds = Literal[
    "name", "text", "choice", "flag", "whole", "number", "money", "fraction", "probability"
]


@dataclass(frozen=True)
class Column:
    name: str
    holds: Holds
    aliases: str = ""
    """Other headings, apart by commas. Case, accents, spaces and punctuation do not count."""
    length: int = 0
    """The power of cm in its unit."""
    plausible: tuple[float, float] = (0, math.inf)
    """Bounds on its size, unless it is 0. Beyond them a wrong unit is the likelier cause."""
    signed: bool = False
    many: bool = False
    rare_from: float = math.inf
    """Too small to be plausible, and yet real: beside plausible values it only gets a note."""

    def doubts(self, value: float) -> bool:
        return value != 0 and not self.plausible[0] <= abs(value) <= self.plausible[1]


@dataclass(frozen=True)
class Layout:
    """A kind of table."""

    title: str
    required: tuple[str, ...]
    columns: tuple[Column, ...]


def seems_per_metre(values: Mapping[str, Any]) -> bool:
    """Whether one cm costs more in this row than the fixed cost of any heightening."""
    return 0 < (values.get("fixed_cost") or 0) < (values.get("cost_per_cm") or 0)


def _height(name: str, aliases: str = "", *, signed: bool = False, many: bool = False) -> Column:
    return Column(name, "number", aliases, 1, (4, 5_000), signed, many)


def _money(name: str, aliases: str = "", length: int = 0, most: float = 50_000) -> Column:
    # A thousand euros buys no works: such an amount is in millions under a heading in euros.
    return Column(name, "money", aliases, length, (0 if length else 0.001, most))


def _rate(name: str, aliases: str = "") -> Column:
    return Column(name, "fraction", aliases, plausible=(0, 0.2), signed=True)


def _year(name: str, aliases: str = "", *, many: bool = False) -> Column:
    return Column(name, "whole", aliases, plausible=(1800, 3500), many=many)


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
    "section id, section name, dike segment, dike section, trajectory",
)
PROBABILITY = Column(
    "probability",
    "probability",
    "p0, p, kans, overstromingskans, faalkans, overschrijdingskans, flood probability, "
    "initial probability, failure probability, annual probability, annual flood probability, "
    "probability of flooding, probability of failure, exceedance probability, pf, beginkans, "
    "initiele kans, huidige kans, jaarlijkse kans",
)
# Each of these gives the probability in another way.
CHANCES = (
    PROBABILITY,
    Column("return_period", "number", "terugkeertijd, herhalingstijd, terugkeerperiode"),
    Column("reliability_index", "number", "beta, β, betrouwbaarheidsindex", plausible=(0.5, 9)),
)
ALPHA = Column("alpha", "number", "alfa, α", -1, (0.001, 0.9))
RISE = Column(
    "rise_cm_per_year",
    "number",
    "rise, eta, η, stijging, waterstandstijging, waterstandsstijging, zeespiegelstijging, "
    "water level rise, sea level rise, water rise, rise rate, stijgsnelheid, waterstijging, "
    "stijging waterstand, peilstijging",
    1,
    (0.02, 3),
    signed=True,
    # Where a river's discharge is topped, OptimaliseRing has 0.009 beside 0.8 in one ring.
    rare_from=0.008,
)
GROWTH = _rate(
    "growth",
    "gamma, γ, groei, economische groei, schadegroei, groeivoet, groeipercentage, damage growth, "
    "economic growth, growth rate",
)
DAMAGE_FACTOR = Column("damage_factor", "fraction", "schadefactor")
COST = _money("cost", "kosten, costs, investering, investment, prijs, price")
FROM_YEAR = _year("from_year", "vanaf jaar, van jaar, vanaf")

RING_COLUMNS = (
    Column(
        "ring_name", "name", "name, naam, ringnaam, dijkringnaam, naam dijkring, dike ring name"
    ),
    Column(
        "damage",
        "money",
        "schade, v0, overstromingsschade, totale schade, economische schade, flood damage, "
        "initial damage, damages",
        plausible=(0.1, 2_000_000),
    ),
    GROWTH,
    Column("damage_per_cm", "number", "zeta, ζ, schade per cm", -1, (0, 0.05)),
    Column("reference_segment", "name", "referentietraject"),
    _rate("discount_rate", "discontovoet, disconto, rente, rentevoet, delta, δ, discount"),
    Column("compounding", "choice"),
    _year("start_year", "startjaar, basisjaar, beginjaar"),
    Column("horizon_years", "whole", "horizon"),
    _year("first_works_year", "eerste jaar werken"),
    Column("risk_rule", "choice", "risicoregel"),
    _year("grid_years", many=True),
    _height("grid_heights_cm", many=True),
)
RINGS = Layout("Rings", (), (RING, *RING_COLUMNS, Column("source", "text", "bron")))
SEGMENTS = Layout(
    "Segments",
    ("segment",),
    (
        RING,
        SEGMENT,
        *CHANCES,
        ALPHA,
        RISE,
        _money("fixed_cost", "c, vaste kosten, fixed costs, fixed"),
        _money(
            "cost_per_cm",
            "b, variabele kosten, kosten per cm, variable cost, variable costs, costs per cm",
            -1,
            500,
        ),
        Column("lambda", "number", "λ, labda", -1, (0, 0.05)),
        _money("cost_per_cm2", "kwadratische kosten, quadratic cost, kosten per cm2", -2, 5),
        _height("zero_from_cm", "nul vanaf cm"),
        _height("heights_cm", "hoogtes, hoogten", many=True),
        replace(_rate("upkeep_share", "onderhoud, onderhoudsaandeel, omega, ω"), signed=False),
        _money("upkeep_per_cm", "onderhoud per cm", -1, 50),
        DAMAGE_FACTOR,
        Column("min_interval_years", "whole", "min interval, minimale tussentijd"),
        _year("renew_by_year", "renew by, vervangen voor, uiterste jaar"),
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
        COST,
        _money("cost_with_heightening", "kosten met verhoging, kosten bij verhoging"),
        Column("probability_factor", "fraction", "kansfactor"),
        _height("equivalent_cm", "equivalente hoogte"),
        Column("required_by_heightening", "flag", "vereist bij verhoging"),
        Column("after_heightening", "flag", "na verhoging"),
    ),
)
POINTS = Layout(
    "Probability curves",
    ("segment", "year", "height_cm", "probability"),
    (
        RING,
        SEGMENT,
        _year("year", "jaar"),
        _height("height_cm", "hoogte, verhoging", signed=True),
        *CHANCES,
    ),
)
STEPS = Layout(
    "Cost curves",
    ("segment", "from_cm", "to_cm", "cost"),
    (RING, SEGMENT, _height("from_cm", "van"), _height("to_cm", "naar, tot"), COST),
)
BANDS = Layout(
    "Discount rates",
    ("after_years",),
    (
        RING,
        Column("after_years", "whole", "na jaren"),
        _rate("rate", "discount rate, discontovoet"),
        _rate("investment_rate", "discontovoet investering"),
    ),
)
STANDARDS = Layout(
    "Standards",
    ("from_year", "max_probability"),
    (RING, FROM_YEAR, Column("max_probability", "probability", "norm, maximale kans")),
)
BUDGETS = Layout(
    "Budgets",
    ("from_year", "to_year", "amount"),
    (RING, FROM_YEAR, _year("to_year", "tot jaar"), _money("amount", "bedrag, budget")),
)
CLIMATES = Layout(
    "Climate outlooks",
    ("climate_outlook",),
    (
        RING,
        Column("climate_outlook", "name", "klimaatscenario"),
        DAMAGE_FACTOR,
        _rate("extra_growth", "extra groei"),
        SEGMENT,
        *CHANCES,
        ALPHA,
        RISE,
    ),
)
ECONOMIES = Layout(
    "Economic outlooks",
    ("economic_outlook", "growth"),
    (RING, Column("economic_outlook", "name", "economisch scenario"), GROWTH),
)
LAYOUTS = (RINGS, SEGMENTS, MEASURES, POINTS, STEPS, BANDS, STANDARDS, BUDGETS, CLIMATES, ECONOMIES)
