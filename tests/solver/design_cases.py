"""The small invented trajectories, whose expected values come from trying every plan."""

import json
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "cases" / "designs"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def design_case(name):
    return json.loads((FOLDER / f"{name}.json").read_text())
