"""Designs in words, in the user's language: a berm of 10 m and a stability screen."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from planning.files.vrtool.measures import BERM, CREST, SOIL, Result
from planning.formatting import significant

_SOIL_WITH_SCREEN = "soilreinforcementwithstabilityscreen"
_LONGEST = 190  # Leaves room for a number.


def phrases(results: Sequence[Result]) -> dict[Result, list[str]]:
    """For the results of one section. Measures that would read alike also get their own name."""
    found = {result: list(_phrases(result)) or [result.measure.name] for result in results}
    measures = defaultdict(set)
    for result, words in found.items():
        measures[tuple(words)].add(result.measure.name)
    for result, words in found.items():
        if len(measures[tuple(words)]) > 1:
            words[-1] += f" ({result.measure.name})"
    return found


class Names:
    """Gives each design of a section a name of its own."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._and = _("%(first)s and %(last)s")

    def new(self, words: Sequence[str]) -> str:
        *first, last = words
        name = self._and % {"first": ", ".join(first), "last": last} if first else last
        name = name[:_LONGEST].strip()
        self._counts[name] += 1
        return name if self._counts[name] == 1 else self._numbered(name)

    def _numbered(self, name: str) -> str:
        while (numbered := f"{name} ({self._counts[name]})") in self._counts:
            self._counts[name] += 1
        self._counts[numbered] = 1
        return numbered


def _phrases(result: Result) -> Iterator[str]:
    kind, sizes = result.measure.type, result.parameters
    if kind in (SOIL, _SOIL_WITH_SCREEN):
        if crest := sizes.get(CREST):
            yield _("a crest %(height)s cm higher") % {"height": significant(100 * crest, 4)}
        if berm := sizes.get(BERM):
            yield _("a berm of %(width)s m") % {"width": significant(berm, 4)}
    if kind in (_SOIL_WITH_SCREEN, "stabilityscreen"):
        if length := sizes.get("l_stab_screen"):
            yield _("a stability screen of %(length)s m") % {"length": significant(length, 4)}
        else:
            yield _("a stability screen")
    elif kind == "revetment" and {"beta_target", "transition_level"} <= sizes.keys():
        yield _("a revetment for β %(index)s with blocks up to level %(level)s m") % {
            "index": significant(sizes["beta_target"], 3),
            "level": significant(sizes["transition_level"], 4),
        }
    elif kind == "verticalgeotextile":
        yield _("a vertical geotextile")
    elif kind == "verticalpipingsolution":
        yield _("a piping screen")
    elif kind == "diaphragmwall":
        yield _("a diaphragm wall")
    elif kind == "anchoredsheetpile":
        yield _("an anchored sheet pile")
