"""The reference cases, and a small invented ring that tests change to their needs."""

import json
from pathlib import Path

import pytest

import solver

OWN = Path(__file__).parents[1] / "cases"
SHARED = Path(__file__).parents[3] / "shared" / "cases"
EXPECTED = {
    name: figures
    for path in (SHARED / "expected.json", OWN / "expected.json")
    if path.exists()
    for name, figures in json.loads(path.read_text()).items()
}
SMALL = [name for name in EXPECTED if name.startswith("small-")]


def case_path(name):
    """Skips the test for a case that derives from data which the project may not hold."""
    for folder in (OWN, SHARED):
        if (path := folder / f"{name}.json").exists():
            return path
    pytest.skip(f"{name} is not part of the project, and ../shared is absent")


def case_data(name):
    return json.loads(case_path(name).read_text())


def segment(name="north", *, initial=0.001, alpha=0.04, rise=0.5, **fields):
    return {
        "name": name,
        "probability": {
            "kind": "exponential",
            "initial": initial,
            "alpha": alpha,
            "rise_cm_per_year": rise,
        },
        "cost": {"kind": "exponential", "fixed": 10, "per_cm": 0.5, "lambda": 0},
    } | fields


def ring_data(*segments, **fields):
    return {
        "format": 1,
        "name": "Invented ring",
        "start_year": 2025,
        "horizon_years": 100,
        "grid": {"years": [2025, 2035, 2050, 2075], "heights_cm": [0, 50, 100, 200]},
        "discount": {"compounding": "continuous", "rates": [{"after_years": 0, "rate": 0.05}]},
        "damage": {"initial": 5000, "growth": 0.01},
        "segments": list(segments or [segment()]),
    } | fields


def ring(*segments, **fields):
    return solver.parse_document(ring_data(*segments, **fields))


def models_for(data):
    """The models whose assumptions a document meets."""
    factors = {each.get("damage_factor", 1) for each in data["segments"]}
    one_damage = len(factors) == 1 and not data["damage"].get("per_cm")
    models = ["c", "dp"]
    if len(data["segments"]) == 1 and not data.get("budgets"):
        models.append("a")
    if one_damage and data.get("risk_rule") != "independent":
        models.append("b")
    return models
