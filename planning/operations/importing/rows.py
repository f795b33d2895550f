"""The rows that an import would write, collected before any of them is."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import ProhibitNullCharactersValidator

from planning.files.contents import FileFault
from planning.models.audited import Audited
from planning.models.limits import check_value

# A workbook holds 16 digits of a number, and Excel keeps 15 of what is typed.
ROUNDING = 1e-14


def same(stored: Any, given: Any) -> bool:
    """Equal, but for the last digit that a spreadsheet drops."""
    if stored == given:
        return True
    if isinstance(stored, int | float) and isinstance(given, int | float):
        return math.isclose(stored, given, rel_tol=ROUNDING)
    if isinstance(stored, list) and isinstance(given, list):
        return len(stored) == len(given) and all(map(same, stored, given))
    if isinstance(stored, dict) and isinstance(given, dict):
        return stored.keys() == given.keys() and all(same(stored[k], given[k]) for k in stored)
    return False


@dataclass
class Rows:
    """Of one ring."""

    saved: dict[type[Audited], list[Any]] = field(default_factory=lambda: defaultdict(list))
    removed: list[Audited] = field(default_factory=list)
    faults: list[FileFault] = field(default_factory=list)
    _put: set[int] = field(default_factory=set)
    """By identity, since a new row has no key yet."""

    def __bool__(self) -> bool:
        return any(self.saved.values()) or bool(self.removed)

    def put(self, row: Audited, values: Mapping[str, Any], place: str) -> None:
        """Give a new or stored row these values. A row that has them already is left alone."""
        differing = {
            name: value
            for name, value in values.items()
            if row.pk is None or not same(getattr(row, name), value)
        }
        for name, value in differing.items():
            setattr(row, name, value)
            self.check(row, name, place)
        if differing and id(row) not in self._put:
            self._put.add(id(row))
            self.saved[type(row)].append(row)

    def check(self, row: Audited, name: str, place: str) -> None:
        """The database asks a little more of a value than a document does."""
        column: Any = row._meta.get_field(name)
        value = getattr(row, name)
        if column.is_relation or value is None:
            return
        try:
            column.clean(value, row)
            if isinstance(value, str):
                ProhibitNullCharactersValidator()(value)
            check_value(column, value)
        except ValidationError as error:
            self.refuse(f"{place}, {column.verbose_name}: {' '.join(error.messages)}")

    def refuse(self, cause: str) -> None:
        self.faults.append(FileFault("", cause))
