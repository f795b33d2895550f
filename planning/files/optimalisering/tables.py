"""The tool's tables, and their rows by part, segment and setting."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeGuard

from django.utils.translation import gettext as _

from planning.files.contents import FileError, FileFault
from planning.files.fault_log import quoted
from planning.files.optimalisering.access import Row

Key = tuple[str | int, ...]


@dataclass(frozen=True)
class Layout:
    name: str
    keys: tuple[str, ...]
    values: tuple[str, ...] = ()
    """The columns that every setting needs."""


_PART = ("Dijkring", "DijkringDeel")
_SEGMENT = (*_PART, "DijkringTraject")

YEARS = Layout("BeginJaar", (), ("BeginJaar_p", "BeginJaar_s"))
PARTS = Layout("DijkringDelen", _PART)
SEGMENTS = Layout("DijkringTrajecten", _SEGMENT, ("H0", "Factor"))
PROBABILITIES = Layout(
    "Klimaat_AftoppenAfvoerDataTraject",
    (*_SEGMENT, "Klimaat_AftoppenafvoerId"),
    ("P0_overstromingskans", "Alpha_overstromingskans", "Eta"),
)
COSTS = Layout("ParametersKostenfunctieData", (*_SEGMENT, "ParametersKostenfunctieId"), ("Omega",))
GROWTH = Layout("EconomischScenarioData", (*_PART, "EconomischScenarioID"), ("Gamma",))
DAMAGE = Layout(
    "ScenarioVoorHoeveelheidSchadeData",
    (*_PART, "ScenarioVoorHoeveelheidSchadeId", "SchadeFunctieId"),
    ("Schade",),
)
DAMAGE_FUNCTIONS = Layout("SchadeFunctieData", (*_PART, "SchadeFunctieId"), ("Nu", "Zeta", "Psi"))
CASUALTIES = Layout(
    "RamingVoorSlachtoffersData",
    (*_PART, "RamingVoorSlachtoffersId"),
    ("Slachtoffers", "Getroffenen"),
)
RING_FACTORS = Layout(
    "DijkringspecifiekeFactorSchadeData",
    (*_PART, "DijkringspecifiekeFactorSchadeId"),
    ("AanpassingsFactor",),
)
CLIMATES = Layout("Klimaat_AftoppenAfvoer", ("Id",))
ECONOMIES = Layout("EconomischScenario", ("ID",))
BARRIERS = "B-keringen"

LAYOUTS = (
    *(YEARS, PARTS, SEGMENTS, PROBABILITIES, COSTS, GROWTH, DAMAGE, DAMAGE_FUNCTIONS),
    *(CASUALTIES, RING_FACTORS, CLIMATES, ECONOMIES),
)
TABLE_NAMES = (*(layout.name for layout in LAYOUTS), BARRIERS)


class UnusableError(Exception):
    """Why one part, or one of its outlooks, cannot be used. The others still can."""


class Tables:
    def __init__(self, file: str, rows: Mapping[str, Sequence[Row]]) -> None:
        """Raises FileError unless these are the tool's tables."""
        if missing := [layout.name for layout in LAYOUTS if not rows.get(layout.name)]:
            cause = _(
                "This is not an input database of OptimaliseRing. These tables are missing or "
                "empty: %(tables)s."
            )
            raise FileError([FileFault(file, cause % {"tables": ", ".join(missing)})])
        self.barriers = len(rows.get(BARRIERS, ()))
        self._rows: dict[Layout, dict[Key, Row]] = {layout: {} for layout in LAYOUTS}
        self._ids: dict[tuple[Layout, int], list[int]] = {}
        causes = [cause for layout in LAYOUTS for cause in self._index(layout, rows[layout.name])]
        if causes:
            raise FileError(FileFault(file, cause) for cause in causes)

    def keys(self, layout: Layout) -> list[Key]:
        """In natural order: 2 before 10, and 13 before 13-a."""
        return sorted(self._rows[layout], key=_natural)

    def ids(self, layout: Layout, position: int = -1) -> list[int]:
        if (layout, position) not in self._ids:
            self._ids[layout, position] = sorted({int(key[position]) for key in self._rows[layout]})
        return self._ids[layout, position]

    def has(self, layout: Layout, key: Key) -> bool:
        return key in self._rows[layout]

    def given(self, layout: Layout, key: Key, column: str) -> float | None:
        value = self._rows[layout].get(key, {}).get(column.lower())
        return float(value) if _is_number(value) else None

    def number(self, layout: Layout, key: Key, column: str) -> float:
        if (number := self.given(layout, key, column)) is not None:
            return number
        names = {"table": layout.name, "column": column, "row": described(layout, key)}
        if (value := self._rows[layout].get(key, {}).get(column.lower())) is None:
            raise UnusableError(_("Table %(table)s has no %(column)s for %(row)s.") % names)
        cause = _(
            "Table %(table)s has %(value)s as %(column)s for %(row)s. Make it a column of numbers."
        )
        raise UnusableError(cause % (names | {"value": quoted(value)}))

    def label(self, layout: Layout, key: Key) -> str:
        row = self._rows[layout].get(key, {})
        return str(row.get("name") or row.get("naam") or "").strip()

    def _index(self, layout: Layout, rows: Sequence[Row]) -> Iterator[str]:
        """Yields the table's first fault."""
        names = {"table": layout.name}
        if absent := [name for name in layout.keys + layout.values if name.lower() not in rows[0]]:
            cause = _("Table %(table)s lacks these columns: %(columns)s.")
            yield cause % (names | {"columns": ", ".join(absent)})
            return
        for number, row in enumerate(rows, start=1):
            try:
                key = tuple(_key(column, row[column.lower()]) for column in layout.keys)
            except ValueError as error:
                cause = _("In table %(table)s, row %(row)s has no valid %(column)s.")
                yield cause % (names | {"row": str(number), "column": str(error)})
                return
            if self._rows[layout].setdefault(key, row) != row:
                cause = _("Table %(table)s has two different rows for %(row)s.")
                yield cause % (names | {"row": described(layout, key) or layout.name})
                return


def code_of(key: Key) -> str:
    """16/1 for a part, and 16/1/3 for a segment."""
    return "/".join(map(str, key))


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _key(column: str, value: object) -> str | int:
    """The tool stores one id as a whole number here, and as a float there."""
    if _is_number(value) and float(value).is_integer():
        return str(int(value)) if column == "Dijkring" else int(value)
    if column == "Dijkring" and isinstance(value, str) and value.strip():
        return value.strip()
    raise ValueError(column)


def described(layout: Layout, key: Key) -> str:
    return ", ".join(f"{column} {value}" for column, value in zip(layout.keys, key, strict=True))


def _natural(key: Key) -> list[list[str]]:
    return [[piece.zfill(12) for piece in re.findall(r"\d+|\D+", str(part))] for part in key]
