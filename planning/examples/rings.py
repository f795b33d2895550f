"""The rings that a first start shows. `loading` loads them."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

from planning.examples import trajectory
from planning.operations.rings.coverage import EXAMPLES_CREDIT as CREDIT


@dataclass(frozen=True)
class Question:
    """A scenario of an example."""

    name: str
    description: str
    rate: float = 0.04
    compounding: str = "continuous"
    standards: Sequence[Mapping[str, float]] = ()

    @property
    def rates(self) -> list[dict[str, float]]:
        return [{"after_years": 0, "rate": self.rate}]


@dataclass(frozen=True)
class Example:
    """`content` holds the `name`, `damage`, `mechanisms` and `segments` of a scenario document."""

    code: str
    content: Mapping[str, Any]
    source: str
    questions: Sequence[Question]
    start_year: int = 2015
    invented: bool = False
    periods: range | None = None
    """In years after the start, up to the horizon. By default the standard grid."""
    section_norms: Mapping[str, Any] = field(default_factory=dict)


def all_examples() -> list[Example]:
    return [river_ring(), anti_piping(), invented_trajectory(), *published_rings()]


def published_rings() -> list[Example]:
    question = Question("Base case", "The cheapest plan for the published figures.")
    return [Example(row["ring"], _published(row), CREDIT, [question]) for row in _table()]


def anti_piping() -> Example:
    """The story of Figure 1 of Zwaneveld, Verweij and van Hoesel (2018), not its numbers."""
    [row] = (row for row in _table() if row["ring"] == "10")
    content = _published(row)
    content["name"] = "Anti-piping first, heightening later (invented)"
    [segment] = content["segments"]
    segment["probability"]["initial"] *= 2
    segment["measures"] = [
        {
            "name": "anti-piping",
            "cost": 20.0,
            "cost_with_heightening": 16.0,
            "probability_factor": 0.5,
            "required_by_heightening": True,
        }
    ]
    source = (
        "Ring 10 with an invented piping problem that doubles its flood probability, and an "
        "invented measure that cures it. It retells Figure 1 of Zwaneveld, Verweij and van Hoesel "
        f"(2018), doi:10.1016/j.ejor.2018.03.012, with other numbers. {CREDIT}"
    )
    question = Question(
        "Anti-piping on its own is allowed",
        "Does it pay to stop the piping now, and to put off the heightening?",
    )
    return Example("piping", content, source, [question], invented=True)


def river_ring() -> Example:
    sheet_pile = {
        "name": "sheet pile wall",
        "cost": 9.0,
        "cost_with_heightening": 6.0,
        "probability_factor": 0.4,
    }
    content = {
        "name": "River ring of four segments (invented)",
        "damage": {"initial": 5200.0, "growth": 0.015},
        "segments": [
            _segment("river north", (1 / 1250, 0.036, 0.65), (14.0, 0.42, 0.004)),
            _segment("town quay", (1 / 3000, 0.041, 0.55), (26.0, 0.61, 0.006)),
            _segment("east polder", (1 / 800, 0.030, 0.45), (11.0, 0.33, 0.003), sheet_pile),
            _segment("lake side", (1 / 5000, 0.048, 0.80), (8.0, 0.27, 0.002)),
        ],
    }
    questions = [
        Question("Base case", "The cheapest plan at 4% a year.", compounding="annual"),
        Question(
            "Standard of 1/10,000 from 2050",
            "What does a legal standard cost, over the economic optimum?",
            compounding="annual",
            standards=[{"from_year": 2050, "max_probability": 1e-4}],
        ),
        Question(
            "Discount rate of 5.5%",
            "Do the first works wait when later damage counts for less?",
            rate=0.055,
            compounding="annual",
        ),
    ]
    source = "Invented, to show a ring of several segments. It describes no real dike."
    return Example("demo", content, source, questions, start_year=2025, invented=True)


def invented_trajectory() -> Example:
    questions = [
        Question("Base case", "The cheapest plan at 3% a year.", 0.03, "annual"),
        Question(
            "Standard of 1/10,000 from 2050",
            "Which works does a strict standard bring forward, and what does that cost?",
            0.03,
            "annual",
            [{"from_year": 2050, "max_probability": 1e-4}],
        ),
    ]
    return Example(
        "trajectory",
        trajectory.content(),
        "Invented, to show failure mechanisms and designs. It describes no real dike.",
        questions,
        start_year=trajectory.YEARS[0],
        invented=True,
        periods=range(0, 100, 10),
        section_norms=trajectory.section_norms().to_json(),
    )


def _table() -> list[dict[str, str]]:
    text = (files("planning.examples") / "one-segment-rings.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def _published(row: Mapping[str, str]) -> dict[str, Any]:
    probability = [float(row[name]) for name in ("probability", "alpha", "rise_cm_per_year")]
    cost = [float(row[name]) for name in ("fixed_cost", "cost_per_cm", "lambda")]
    damage = {"initial": float(row["damage"]), "per_cm": float(row["damage_per_cm"])}
    return {
        "name": row["ring_name"],
        "damage": {**damage, "growth": 0.02},
        "segments": [_segment(row["segment"], probability, cost)],
    }


def _segment(
    name: str, probability: Sequence[float], cost: Sequence[float], *measures: Mapping[str, Any]
) -> dict[str, Any]:
    initial, alpha, rise_cm_per_year = probability
    fixed, per_cm, cost_lambda = cost
    return {
        "name": name,
        "probability": {
            "kind": "exponential",
            "initial": initial,
            "alpha": alpha,
            "rise_cm_per_year": rise_cm_per_year,
        },
        "cost": {"kind": "exponential", "fixed": fixed, "per_cm": per_cm, "lambda": cost_lambda},
        "measures": list(measures),
    }
