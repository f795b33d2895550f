"""The paper's twelve rings, and the variations on them that the benchmark solves.

The measures, standards, damage factors, budgets and futures are invented.
"""

import copy
import json
from pathlib import Path

import solver

CASES = Path(__file__).resolve().parents[3] / "shared" / "cases"
LARGE = Path(__file__).resolve().parents[1] / "cases" / "large"
TWELVE = (10, 13, 14, 16, 17, 21, 22, 36, 38, 43, 47, 48)


def ring(number):
    return json.loads((CASES / f"ring-{number}.json").read_text())


def large(segments):
    return json.loads((LARGE / f"segments-{segments}.json").read_text())


def with_measures(data):
    """A wall that halves the probability, for about the fixed cost of a heightening."""
    for segment in data["segments"]:
        fixed = segment["cost"]["fixed"]
        measure = {"name": "wall", "cost": 1.2 * fixed, "cost_with_heightening": 0.9 * fixed}
        segment["measures"] = [measure | {"probability_factor": 0.5}]
    return data


def with_standard(data):
    """From 2050, three times as strict as the worst year of the optimum, or as near as can be."""
    data["standards"] = [{"from_year": 2050, "max_probability": 1.0}]
    document = solver.parse_document(data)
    works = solver.solve(document, solver.Options(confirm=False, explain=False)).works
    series = solver.yearly_series(document, works)
    worst = max(series.ring_probability[2050 - data["start_year"] :])
    for factor in (3, 2, 1.5, 1.1, 1):
        data["standards"][0]["max_probability"] = float(worst / factor)
        if solver.solve(data, solver.Options(gap=0.5, confirm=False, explain=False)).has_plan:
            break
    return data


def with_damage_per_segment(data):
    for index, segment in enumerate(data["segments"]):
        segment["damage_factor"] = (1.0, 0.6, 1.5, 0.8, 1.2)[index % 5]
    return data


def with_model_d(data):
    data["damage"]["per_cm"] = 0.003
    return data


def with_budget(data):
    """Until 30 years after the optimum's first works, 60% of what the optimum spends by then."""
    works = solver.solve(data, solver.Options(confirm=False)).works
    until = works[0].year + 30
    amount = 0.6 * sum(item.cost for item in works if item.year <= until)
    data["budgets"] = [{"from_year": data["start_year"], "to_year": until, "amount": amount}]
    return data


def on_fine_grid(data):
    start = data["start_year"]
    years = list(range(start, start + data["horizon_years"]))
    data["grid"] = {"years": years, "heights_cm": list(range(0, 401, 5))}
    return data


def fifteen_futures(data):
    """Five rates of water level rise, by three rates of economic growth."""
    futures = []
    for rise in (0.5, 0.75, 1.0, 1.25, 1.5):
        for growth in (-0.008, 0.0, 0.006):
            future = copy.deepcopy(data)
            future["name"] = f"rise × {rise}, growth {growth:+}"
            future["damage"]["growth"] += growth
            for segment in future["segments"]:
                segment["probability"]["rise_cm_per_year"] *= rise
            futures.append(future)
    return futures
