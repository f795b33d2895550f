"""The settings of OptimaliseRing, which pick one row from each table of its database."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class ToolSettings:
    """Each number is the row's id in the database. The defaults are the tool's own."""

    climate: int = 17
    economy: int = 3
    damage_function: int = 2
    damage_estimate: int = 2
    casualty_estimate: int = 2
    cost_set: int = 1
    ring_factor: int = 1
    cost_form: int = 1


@dataclass(frozen=True)
class ToolOption:
    """One field of ToolSettings, for a form or a command to offer."""

    name: str
    label: StrOrPromise
    choices: Mapping[int, StrOrPromise]
    """As the tool ships them. A database may have others."""

    @property
    def default(self) -> int:
        return int(getattr(ToolSettings, self.name))

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    def describe(self, settings: ToolSettings) -> str:
        choice = getattr(settings, self.name)
        return f"{self.label}: {self.choices.get(choice, choice)}"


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
