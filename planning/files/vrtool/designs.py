"""The designs of one section: each usable result, and each combinable with each partial one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from planning.files.vrtool import names
from planning.files.vrtool.curves import both_factors, same, times_of
from planning.files.vrtool.measures import COMBINABLE, OF_REVETMENT, PARTIAL, Result
from planning.files.vrtool.sections import PIPING, REVETMENT, RULES, Section

BODY = "body"


@dataclass(frozen=True)
class Size:
    designs: int
    indices: int


def size_of(section: Section, results: Sequence[Result]) -> Size:
    """At most. Combining multiplies, so this is asked before anything is built."""
    count = len(results) + len(_of_kind(results, COMBINABLE)) * len(_of_kind(results, PARTIAL))
    return Size(count, count * len(section.today) * len(_times(section, results)))


class Catalogue:
    def __init__(self, section: Section, results: Sequence[Result]) -> None:
        self.section, self.results = section, results
        self.times = _times(section, results)
        self.today = {
            name: section.today[name].at(self.times) for name in RULES if name in section.today
        }
        self.overlaps = False
        """Whether a measure had an effect on a mechanism that belongs to the other part."""
        self.designs: dict[frozenset[Result], dict[str, Any]] = {}
        """As a document has them, by the results that they consist of."""
        self._has_revetments = bool(_of_kind(results, OF_REVETMENT))
        words, given = names.phrases(results), names.Names()
        alone = {result: self._single(result, given.new(words[result])) for result in results}
        self.designs |= {frozenset([result]): design for result, design in alone.items()}
        for second in _of_kind(results, PARTIAL):
            for first in _of_kind(results, COMBINABLE):
                name = given.new([*words[first], *words[second]])
                combined = self._combined(name, alone[first], alone[second])
                self.designs[frozenset([first, second])] = combined

    def _single(self, result: Result, name: str) -> dict[str, Any]:
        part, changed = part_of(result), {}
        for mechanism, today in self.today.items():
            curve = result.curves.get(mechanism)
            if curve is None or same(indices := curve.at(self.times), today):
                continue
            if self._has_revetments and (part == REVETMENT) != (mechanism == REVETMENT):
                self.overlaps = True
            else:
                changed[mechanism] = indices
        return {"name": name, "cost": result.cost, "part": part, "reliability_index": changed}

    def _combined(self, name: str, first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
        ones, others = first["reliability_index"], second["reliability_index"]
        changed = ones | others
        for mechanism in ones.keys() & others.keys():
            if mechanism == PIPING:
                indices = map(both_factors, self.today[PIPING], ones[PIPING], others[PIPING])
            else:
                indices = map(max, ones[mechanism], others[mechanism])
            changed[mechanism] = list(indices)
        return {
            "name": name,
            "cost": first["cost"] + second["cost"],
            "reliability_index": {one: changed[one] for one in RULES if one in changed},
            "builds_on": [first["name"], second["name"]],
        }


def part_of(result: Result) -> str:
    return REVETMENT if result.measure.combines == OF_REVETMENT else BODY


def _of_kind(results: Sequence[Result], kind: str) -> list[Result]:
    return [result for result in results if result.measure.combines == kind]


def _times(section: Section, results: Sequence[Result]) -> list[int]:
    curves = (curve for result in results for curve in result.curves.values())
    return times_of([*section.today.values(), *curves])
