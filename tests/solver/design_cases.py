"""The small invented trajectories, whose expected values come from trying every plan."""

import json
from pathlib import Path

from tests.solver.cases import ring_data

FOLDER = Path(__file__).parents[1] / "cases" / "designs"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def design_case(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def design(name, cost, **fields):
    """Keywords that name a mechanism hold its β, which is the same in every year."""
    indices = {m: [fields.pop(m)] * 2 for m in ("overflow", "piping") if m in fields}
    return {"name": name, "cost": cost, "reliability_index": indices} | fields


def section(name="14", **fields):
    return {
        "name": name,
        "reliability_years": [2025, 2075],
        "reliability_index": {"overflow": [4.0, 3.5], "piping": [3.0, 2.5]},
        "designs": [
            design("berm", 3, piping=3.5),
            design("berm and screen", 7, piping=5, builds_on=["berm"]),
            design("wall", 20, overflow=5, part="crest"),
        ],
    } | fields


def trajectory(*sections, **fields):
    mechanisms = [
        {"name": "overflow", "rule": "weakest_link"},
        {"name": "piping", "rule": "independent"},
    ]
    own = {"mechanisms": mechanisms, "grid": {"years": [2025, 2035, 2050]}}
    return ring_data(*(sections or [section()]), **own | fields)
