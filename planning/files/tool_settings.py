"""The settings of OptimaliseRing, which pick rows from its database and put a price on them."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from planning.parameters.numbers import NUMBER, PERCENTAGE, Notation


@dataclass(frozen=True)
class ToolSettings:
    """Each whole number is a row's id in the database. The defaults are the tool's own."""

    climate: int = 17
    economy: int = 3
    damage_function: int = 2
    damage_estimate: int = 2
    casualty_estimate: int = 2
    cost_set: int = 1
    ring_factor: int = 1
    cost_form: int = 1
    cost_markup: float = 1.11
    damage_markup: float = 1.6
    per_casualty: float = 6.7
    """In millions, as are the next two."""
    per_person_affected: float = 0.012
    per_inhabitant: float = 0.0
    risk_aversion: float = 1.0
    """The power to which the number of casualties is raised."""
    investment_rate: float | None = None
    """None discounts investment as damage is."""


@dataclass(frozen=True)
class ToolSetting:
    """One field of ToolSettings, for a form or a command to offer."""

    name: str
    label: StrOrPromise

    @property
    def default(self) -> float | None:
        default: float | None = getattr(ToolSettings, self.name)
        return default

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"


@dataclass(frozen=True)
class ToolOption(ToolSetting):
    choices: Mapping[int, StrOrPromise]
    """As the tool ships them. A database may have others."""

    def describe(self, settings: ToolSettings) -> str:
        choice = getattr(settings, self.name)
        return f"{self.label}: {self.choices.get(choice, choice)}"


@dataclass(frozen=True)
class ToolAmount(ToolSetting):
    hint: StrOrPromise
    least: float
    most: float
    """Beyond these, a wrong unit is the likelier cause."""
    notation: Notation = NUMBER

    def fault(self, value: float | None) -> str:
        if value == self.default or (value is not None and self.least <= value <= self.most):
            return ""
        bounds = {"least": self.notation.write(self.least), "most": self.notation.write(self.most)}
        return gettext("Enter a value from %(least)s to %(most)s.") % bounds

    def check(self, value: float) -> None:
        if cause := self.fault(value):
            raise ValidationError(cause)

    def describe(self, settings: ToolSettings) -> str:
        value = getattr(settings, self.name)
        return "" if value is None else f"{self.label}: {self.notation.write(value)}"


EXPONENTIAL_COSTS, QUADRATIC_COSTS = 1, 2
_ESTIMATES = {1: _("Low"), 2: _("Expected"), 3: _("High")}

TOOL_OPTIONS = (
    ToolOption(
        "climate",
        _("Climate and topping of the discharge"),
        {
            1: _("Without topping"),
            2: _("With topping"),
            3: _("Average without topping"),
            4: _("Average with high topping"),
            5: _("Average with average topping"),
            6: _("Average with low topping"),
            7: _("Average+ without topping"),
            8: _("Average+ with high topping"),
            9: _("Average+ with average topping"),
            10: _("Average+ with low topping"),
            11: _("Warm without topping"),
            12: _("Warm with high topping"),
            13: _("Warm with average topping"),
            14: _("Warm with low topping"),
            15: _("Warm+ without topping"),
            16: _("Warm+ with high topping"),
            17: _("Warm+ with average topping"),
            18: _("Warm+ with low topping"),
        },
    ),
    ToolOption(
        "economy",
        _("Economy"),
        {
            1: _("Regional Communities (RC)"),
            2: _("Strong Europe (SE)"),
            3: _("Transatlantic Market (TM)"),
            4: _("Global Economy (GE)"),
            5: _("No growth"),
            6: _("TM minus 1.5 points"),
            7: _("GE minus 1.5 points"),
        },
    ),
    ToolOption(
        "damage_function",
        _("Damage function"),
        {
            1: _("Independent of the water level"),
            2: _("Dependent on the water level"),
            3: _("Zeta and Nu equal to zero"),
        },
    ),
    ToolOption("damage_estimate", _("Estimate of the damage"), _ESTIMATES),
    ToolOption("casualty_estimate", _("Estimate of the casualties"), _ESTIMATES),
    ToolOption(
        "cost_set", _("Set of costs"), {1: _("Without surplus height"), 2: _("With surplus height")}
    ),
    ToolOption(
        "ring_factor",
        _("Ring factor on the damage"),
        {
            1: _("Cost-benefit analysis (KBA)"),
            2: _("Individual risk, light (LIR)"),
            3: _("Individual risk, heavy (LIR)"),
            4: _("Group risk, light (GR)"),
            5: _("Group risk, heavy (GR)"),
            6: _("Factor 10"),
        },
    ),
    ToolOption(
        "cost_form",
        _("Form of the costs"),
        {EXPONENTIAL_COSTS: _("Exponential"), QUADRATIC_COSTS: _("Quadratic")},
    ),
)

_FACTOR = _("A factor: 1 adds nothing.")
TOOL_AMOUNTS = (
    ToolAmount("cost_markup", _("Mark-up on the costs"), _FACTOR, 0.1, 10),
    ToolAmount("damage_markup", _("Mark-up on the material damage"), _FACTOR, 0.1, 10),
    ToolAmount(
        "per_casualty", _("Amount for a casualty (million)"), _("For each life lost."), 0, 100
    ),
    ToolAmount(
        "per_person_affected",
        _("Amount for a person affected (million)"),
        _("0.012 is €12,000."),
        0,
        1,
    ),
    ToolAmount(
        "per_inhabitant",
        _("Amount for an inhabitant (million)"),
        _("For everyone who lives in the part."),
        0,
        1,
    ),
    ToolAmount(
        "risk_aversion",
        _("Risk aversion"),
        _("A power on the number of casualties: 1 is neutral."),
        1,
        3,
    ),
    ToolAmount(
        "investment_rate",
        _("Discount rate for investment"),
        _("By default the same as for damage."),
        0.001,
        0.2,
        PERCENTAGE,
    ),
)
TOOL_SETTINGS = (*TOOL_OPTIONS, *TOOL_AMOUNTS)
