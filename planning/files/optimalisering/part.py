"""The mapping from the tool's parameters to a document and its outlooks."""

import math
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.files.contents import ClimateOutlookData, EconomicOutlookData, SegmentClimateData
from planning.files.optimalisering import tables as t
from planning.files.optimalisering.tables import Key, Tables, UnusableError
from planning.files.tool_settings import QUADRATIC_COSTS, ToolSettings

HORIZON_YEARS = 300
MOST_PEOPLE = 100_000_000
MAX_NAME_LENGTH = 200
# Of the table of costs: the columns that go into a segment as they are.
PLAIN_COLUMNS = {"Omega": "upkeep_share"}


@dataclass(frozen=True)
class Part:
    """One ring part under one set of settings. Missing or senseless data raise UnusableError."""

    tables: Tables
    key: Key
    segments: tuple[Key, ...]
    tool: ToolSettings
    start_year: int

    def document(self, discount_rate: float) -> solver.Document:
        climate = self.tool.climate
        lowest = min(self.segments, key=lambda key: self.tables.number(t.SEGMENTS, key, "H0"))
        per_cm = self._of_damage_function("Zeta") + self._of_damage_function("Nu")
        discount: dict[str, Any] = {"rates": [{"after_years": 0, "rate": discount_rate}]}
        if self.tool.investment_rate not in (None, discount_rate):
            discount["investment_rates"] = [{"after_years": 0, "rate": self.tool.investment_rate}]
        data = {
            "format": 1,
            "name": t.code_of(self.key),
            "start_year": self.start_year,
            "horizon_years": HORIZON_YEARS,
            "grid": {
                "years": solver.default_years(self.start_year, HORIZON_YEARS),
                "heights_cm": solver.default_heights(),
            },
            "discount": discount,
            "damage": {
                "initial": self._damage() * self._damage_factor(climate),
                "growth": self._growth(climate, self.tool.economy),
                "per_cm": per_cm,
                "reference_segment": str(lowest[-1]) if per_cm else None,
            },
            "segments": [self._segment(key) for key in self.segments],
        }
        try:
            return solver.parse_document(data)
        except solver.DocumentError as error:
            raise UnusableError(" ".join(map(str, error.faults))) from error

    def climate_outlook(self, climate: int) -> ClimateOutlookData:
        """Damage and growth are relative to the chosen climate, which the ring itself holds."""
        chosen, economy = self.tool.climate, self.tool.economy
        return ClimateOutlookData(
            name=self._outlook_name(t.CLIMATES, climate),
            segments=tuple(self._curve(key, climate) for key in self.segments),
            damage_factor=self._damage_factor(climate) / self._damage_factor(chosen),
            extra_growth=_tidy(self._growth(climate, economy) - self._growth(chosen, economy)),
        )

    def economic_outlook(self, economy: int) -> EconomicOutlookData:
        """With the chosen climate's share of the growth, since it replaces the ring's own."""
        growth = self._growth(self.tool.climate, economy)
        return EconomicOutlookData(self._outlook_name(t.ECONOMIES, economy), growth)

    def _outlook_name(self, layout: t.Layout, number: int) -> str:
        return f"{number}. {self.tables.label(layout, (number,))}".strip()[:MAX_NAME_LENGTH]

    def _segment(self, key: Key) -> dict[str, Any]:
        def parameter(column: str, markup: float = 1.0) -> float:
            return markup * self.tables.number(t.COSTS, (*key, self.tool.cost_set), column)

        cost: dict[str, str | float]
        if self.tool.cost_form == QUADRATIC_COSTS:
            cost = {
                "kind": "quadratic",
                "fixed": _tidy(parameter("c_kwad", self.tool.cost_markup)),
                "per_cm": _tidy(parameter("b_kwad", self.tool.cost_markup)),
                "per_cm2": _tidy(parameter("a_kwad", self.tool.cost_markup)),
            }
        else:
            cost = {
                "kind": "exponential",
                "fixed": _tidy(parameter("C_exp", self.tool.cost_markup)),
                "per_cm": _tidy(parameter("b_exp", self.tool.cost_markup)),
                "lambda": parameter("Lambda_exp"),
            }
        curve = self._curve(key, self.tool.climate)
        return {
            "name": curve.segment,
            "probability": {
                "kind": "exponential",
                "initial": curve.initial_probability,
                "alpha": curve.alpha,
                "rise_cm_per_year": curve.rise_cm_per_year,
            },
            "cost": cost,
            **{key: parameter(column) for column, key in PLAIN_COLUMNS.items()},
        }

    def _curve(self, key: Key, climate: int) -> SegmentClimateData:
        initial, alpha, rise = (
            self.tables.number(t.PROBABILITIES, (*key, climate), column)
            for column in t.PROBABILITIES.values
        )
        initial *= self.tables.number(t.SEGMENTS, key, "Factor")
        initial *= self._grown(alpha * rise, "BeginJaar_p")
        if not 0 < initial <= 1 or alpha <= 0:
            cause = _(
                "Segment %(segment)s has a flood probability of %(probability).3g in %(year)s and "
                "an alpha of %(alpha).3g. Both must be above 0, and the probability at most 1."
            )
            values = {"probability": initial, "alpha": alpha, "year": self.start_year}
            raise UnusableError(cause % {"segment": key[-1], **values})
        return SegmentClimateData(str(key[-1]), _tidy(initial), alpha, rise)

    def _damage(self) -> float:
        """Of a flood at today's crest, in the year of the tool's data (million)."""
        casualties, affected = (
            self.tables.number(t.CASUALTIES, (*self.key, self.tool.casualty_estimate), column)
            for column in t.CASUALTIES.values
        )
        if not all(0 <= people <= MOST_PEOPLE for people in (casualties, affected)):
            cause = _("Slachtoffers and Getroffenen must be numbers of people, from 0 to %(most)s.")
            raise UnusableError(cause % {"most": formatting.number(MOST_PEOPLE)})
        tool = self.tool
        # Only a part that needs its inhabitants is left out for lack of them.
        inhabitants = (
            self.tables.number(t.PARTS, self.key, "Inwoners") if tool.per_inhabitant else 0
        )
        factor_key = (*self.key, self.tool.ring_factor)
        return _tidy(
            self.tables.number(t.RING_FACTORS, factor_key, "AanpassingsFactor")
            * (
                tool.damage_markup * self._material_damage()
                + tool.per_casualty * casualties**tool.risk_aversion
                + tool.per_person_affected * affected
                + tool.per_inhabitant * inhabitants
            )
        )

    def _material_damage(self) -> float:
        """A damage function without amounts of its own takes those on which the others agree."""
        row = (*self.key, self.tool.damage_estimate)
        if not self.tables.has(t.DAMAGE, own := (*row, self.tool.damage_function)):
            others = ((*row, function) for function in self.tables.ids(t.DAMAGE))
            amounts = {self.tables.number(t.DAMAGE, key, "Schade") for key in others}
            if len(amounts) == 1:
                return amounts.pop()
        return self.tables.number(t.DAMAGE, own, "Schade")

    def _damage_factor(self, climate: int) -> float:
        """For the water that stands above the crest in a flood, and for growth until the start."""
        alpha = min(self._of_segments("Alpha_overstromingskans", climate))
        if (nu := self._of_damage_function("Nu")) >= alpha or alpha <= 0:
            cause = _("Alpha (%(alpha)s) must be above 0 and above Nu (%(nu)s).")
            raise UnusableError(cause % {"nu": nu, "alpha": alpha})
        growth = self._growth(climate, self.tool.economy)
        return alpha / (alpha - nu) * self._grown(growth, "BeginJaar_s")

    def _growth(self, climate: int, economy: int) -> float:
        gamma = self.tables.number(t.GROWTH, (*self.key, economy), "Gamma")
        growth = gamma + self._of_damage_function("Psi") * max(self._of_segments("Eta", climate))
        if not -1 < growth < 1:
            cause = _("The damage grows by %(growth).3g a year. Gamma and Psi must be fractions.")
            raise UnusableError(cause % {"growth": growth})
        return _tidy(growth)

    def _grown(self, rate: float, year_column: str) -> float:
        """The factor from the year of the tool's data to the start year."""
        exponent = rate * (self.start_year - self.tables.number(t.YEARS, (), year_column))
        # Far beyond what any check lets pass, but still a float.
        return math.exp(max(-300, min(exponent, 300)))

    def _of_segments(self, column: str, climate: int) -> list[float]:
        return [
            self.tables.number(t.PROBABILITIES, (*key, climate), column) for key in self.segments
        ]

    def _of_damage_function(self, column: str) -> float:
        key = (*self.key, self.tool.damage_function)
        return self.tables.number(t.DAMAGE_FUNCTIONS, key, column)


def _tidy(value: float) -> float:
    """Without the noise of float arithmetic, which people would meet in forms and workbooks."""
    return float(f"{value:.13g}")
