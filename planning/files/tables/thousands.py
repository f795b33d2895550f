"""Numbers such as 23.125, which one writer means a thousand times larger than another."""

import re
from statistics import median

from django.utils.translation import gettext as _

from planning.files.cells.values import Cell, Stored, shown
from planning.files.columns.headings import Heading
from planning.files.fault_log import Findings, quoted
from planning.files.tables.rows import Row

_TWO_WAYS = re.compile(r"[€£$ ]*([1-9]\d{0,2})([.,])(\d{3})(?![\d.,eE])\D*")
_WHOLE = re.compile(r"[1-9]\d{3,5}")
# This far from the rest of its column, a number is nearer to it when read the other way.
_OUT_OF_LINE = 100


def check_thousands(
    heading: Heading, cells: list[tuple[Row, Cell]], mark: str, findings: Findings
) -> None:
    """Refuses a reading that the column's other values belie, and notes one that nothing backs."""
    name = heading.column.name
    doubtful: list[tuple[Row, Cell, bool]] = []
    plain: list[float] = []
    for row, cell in cells:
        if not (value := row.values.get(name)):
            continue
        text = shown(cell)
        if match := _TWO_WAYS.fullmatch(text):
            doubtful.append((row, cell, isinstance(cell, str) and match[2] != mark))
        elif isinstance(cell, Stored) and "#,##" in cell.number_format and _WHOLE.fullmatch(text):
            # Excel shows a typed 23.125 like this when it took the point for a thousands mark.
            doubtful.append((row, cell, True))
        else:
            plain.append(value)
    usual = median(plain) if plain else None
    noted = False
    for row, cell, large in doubtful:
        value = row.values[name]
        other = value / 1000 if large else value * 1000
        if heading.checked or heading.column.doubts(other):
            continue
        belied = usual and (value / usual if large else usual / value) > _OUT_OF_LINE
        stored = isinstance(cell, Stored)
        # The damage is a ring's own, so the other rows say nothing about it.
        alone = name == "damage" and not (stored and large)
        written = value / 10.0**heading.unit.power
        filled = {
            "value": quoted(shown(cell)),
            "reading": quoted(f"{written:.0f}" if large else f"{written:.4f}"),
        }
        if belied and not stored and name != "damage":
            cause = _(
                "%(value)s would be read as %(reading)s, far from the rest of this column. Write "
                "it without a thousands mark, or with a fourth decimal."
            )
            findings.refuse(row.fault(cause % filled, name))
        elif belied or (not noted and (alone or (usual is None and not stored))):
            remark = _("%(value)s is read as %(reading)s. Check that it is not 1,000 times off.")
            findings.note(row.fault(remark % filled, name))
            noted = True
