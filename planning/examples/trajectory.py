"""An invented trajectory with failure mechanisms and designs. It describes no real dike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from planning.files.baselines import MechanismNorm, SectionNorms

YEARS = (2030, 2080, 2130)
STANDARD = 1 / 3000
RULES = {
    "Overflow": "weakest_link",
    "Piping": "independent",
    "Stability": "independent",
    "Revetment": "weakest_link",
}
# What each index loses in 50 years, as the water rises and the land sinks.
DECLINE = {"Overflow": 0.3, "Piping": 0.15, "Stability": 0.05, "Revetment": 0.2}


@dataclass(frozen=True)
class Section:
    name: str
    length_m: int
    indices: tuple[float, float, float, float]
    """Today's, in the order of `RULES`."""
    soil_factor: float = 1.0
    """Soil needs room, which costs more where there are houses."""


@dataclass(frozen=True)
class Option:
    name: str
    cost_per_km: float
    gains: Mapping[str, float]
    """What it adds to the index of each mechanism that it changes."""


SECTIONS = (
    Section("1 Sluice", 900, (4.2, 4.6, 4.9, 4.5)),
    Section("2 Orchards", 1600, (4.1, 3.0, 4.8, 4.6)),
    Section("3 Village", 700, (4.2, 3.4, 3.2, 4.7), soil_factor=4),
    Section("4 Meadows", 2100, (4.0, 4.2, 4.8, 4.6)),
    Section("5 Old breach", 500, (3.4, 2.8, 3.5, 4.4)),
    Section("6 River bend", 1200, (4.1, 4.5, 4.9, 3.2)),
    Section("7 Ferry", 1400, (4.3, 4.1, 3.5, 4.5)),
)
SOIL = (
    Option("berm of 10 m", 2.2, {"Piping": 0.45, "Stability": 0.9}),
    Option("berm of 20 m", 3.6, {"Piping": 0.85, "Stability": 1.6}),
    Option(
        "crest 50 cm higher with a berm of 10 m",
        4.2,
        {"Overflow": 0.7, "Piping": 0.45, "Stability": 0.8},
    ),
    Option(
        "crest 100 cm higher with a berm of 20 m",
        7.0,
        {"Overflow": 1.3, "Piping": 0.85, "Stability": 1.4},
    ),
)
SCREEN = Option("piping screen", 2.8, {"Piping": 1.7})
WALL = Option("sheet pile wall", 9.5, {"Piping": 2.6, "Stability": 2.2})
REVETMENT = Option("block revetment", 2.4, {"Revetment": 1.4})


def content() -> dict[str, Any]:
    """The `name`, `damage`, `mechanisms` and `segments` of a scenario document."""
    return {
        "name": "Seven sections, four failure mechanisms (invented)",
        "damage": {"initial": 2500.0, "growth": 0.01},
        "mechanisms": [{"name": name, "rule": rule} for name, rule in RULES.items()],
        "segments": [_segment(section) for section in SECTIONS],
    }


def section_norms() -> SectionNorms:
    everywhere = [section.name for section in SECTIONS]
    return SectionNorms(
        STANDARD,
        float(sum(section.length_m for section in SECTIONS)),
        (
            MechanismNorm("Overflow", 0.24),
            MechanismNorm("Piping", 0.24, 0.9, 300.0, dict.fromkeys(everywhere, 0.9)),
            MechanismNorm("Stability", 0.04, 0.033, 50.0, dict.fromkeys(everywhere, 0.033)),
            MechanismNorm("Revetment", 0.1 / 3),
        ),
    )


def _segment(section: Section) -> dict[str, Any]:
    return {
        "name": section.name,
        "length_m": section.length_m,
        "reliability_years": list(YEARS),
        "reliability_index": _indices(section, dict.fromkeys(RULES, 0.0)),
        "designs": list(_designs(section)),
    }


def _indices(section: Section, gains: Mapping[str, float]) -> dict[str, list[float]]:
    today = dict(zip(RULES, section.indices, strict=True))
    return {
        name: [round(today[name] + gain - DECLINE[name] * (y - YEARS[0]) / 50, 2) for y in YEARS]
        for name, gain in gains.items()
    }


def _designs(section: Section) -> Iterator[dict[str, Any]]:
    def design(option: Option, factor: float = 1.0) -> dict[str, Any]:
        return {
            "name": option.name,
            "cost": round(option.cost_per_km * factor * section.length_m / 1000, 2),
            "reliability_index": _indices(section, option.gains),
        }

    screen = design(SCREEN)
    yield from (screen, design(WALL), design(REVETMENT) | {"part": "revetment"})
    for option in SOIL:
        soil = design(option, section.soil_factor)
        gains = {**option.gains, "Piping": option.gains["Piping"] + SCREEN.gains["Piping"]}
        yield soil
        yield {
            "name": f"{option.name} and a {SCREEN.name}",
            "cost": round(soil["cost"] + screen["cost"], 2),
            "reliability_index": _indices(section, gains),
            "builds_on": [option.name, SCREEN.name],
        }
