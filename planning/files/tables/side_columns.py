"""Columns that hold no values themselves, but switch rows off or give their units."""

import re

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from planning.files.cells.values import Cell, shown
from planning.files.columns.definitions import RINGS, SEGMENTS
from planning.files.columns.headings import NUMERIC, Heading, fits, read_heading
from planning.files.columns.prose import SCALE, StatedUnit, read_prose
from planning.files.columns.units import Unit, read_unit
from planning.files.fault_log import Findings
from planning.files.tables.blocks import Line, cell_at
from planning.files.tables.rows import Table

_SCOPE = r"(in (de |the )?)?(analys(e|is)|scope|model|berekening|calculation|studie|study|run|plan)"
_SWITCH = re.compile(
    r"(is )?(actie(f|ve)|active|aan( uit)?|on( off)?|enabled?|included?|used?|(in )?gebruik(en|t)?"
    r"|in use|mee(nemen|genomen|tellen|rekenen|doen)|(telt|doet) mee|doorrekenen|berekenen"
    rf"|selected|select(ie)?|geselecteerd|opnemen|geldig|valid)( {_SCOPE})?|{_SCOPE}( meenemen)?"
)
_OFF = re.compile(
    r"(is )?(excluded?|uit(sluiten|gesloten|geschakeld)|skip(ped)?|overslaan|vervallen|vervalt"
    r"|disabled?|deleted|removed|verwijderd|negeren|ignored?|inactie?(f|ve)|geschrapt|obsolete"
    r"|cancell?ed|niet (meenemen|meetellen|gebruiken|actief)|do not (use|include)|not used"
    r"|buiten (scope|beschouwing)|out of scope)( (from|van|uit) .*)?"
)
_YES = {"true", "waar", "yes", "y", "ja", "j", "1", "x", "v", "✓", "✔", "aan", "on", "t"}
_NO = {"false", "onwaar", "no", "n", "nee", "0", "uit", "off", "f", "✗", "✘"}
_TICKS = {"x", "v", "✓", "✔"}
_UNIT = re.compile(r"\b(units?|eenhe(id|den)|uom|schaal|scale|valuta|currency|munt(eenheid)?)\b")
_CARRIED = {column.name for column in RINGS.columns}
_NAMED_ROWS = 10
_MOST_UNITS = 50


def _words(text: str) -> str:
    text = re.sub(r"\(.*?\)|\[.*?\]|[?:!.]", "", text[:200].casefold())
    return " ".join(re.split(r"[\s_/-]+", text)).strip()


def is_side_column(text: str) -> bool:
    """Whether this heading announces a switch or units."""
    return is_switch(text) or bool(_UNIT.search(_words(text)))


def is_switch(text: str) -> bool:
    return bool(_SWITCH.fullmatch(_words(text)) or _OFF.fullmatch(_words(text)))


def rows_switched_on(
    table: Table,
    headings: dict[int, Heading],
    others: dict[int, str],
    body: list[Line],
    findings: Findings,
) -> list[Line]:
    """`others` are the headings of the columns that hold no known values."""
    off: dict[int, str] = {}
    own = [at for at, heading in headings.items() if heading.column.name not in _CARRIED]
    lines = [line for line in body if not own or any(cell_at(line[1], at) for at in own)]
    for at, text in others.items():
        cells = {number: cell_at(row, at) for number, row in lines}
        label = text or get_column_letter(at + 1)
        off |= dict.fromkeys(_switched_off(table, label, cells, findings), label)
    kept: list[Line] = []
    carried: dict[int, Cell] = {}
    names = _CARRIED if table.layout is SEGMENTS else {"ring", "segment"}
    shared = [at for at, heading in headings.items() if heading.column.name in names]
    keys = [at for at in shared if headings[at].column.name in ("ring", "segment")]
    for number, row in body if off else ():
        if any(cell_at(row, at) not in ("", carried.get(at, cell_at(row, at))) for at in keys):
            carried = {}
        if number in off:
            remark = _("This row is switched off, and is left out.")
            findings.note(table.fault(remark, number, off[number]))
            # The rows below may lean on the ring's cells in this one.
            carried |= {at: cell for at in shared if (cell := cell_at(row, at))}
            continue
        width = max(len(row), max(carried, default=0) + 1)
        kept.append((number, [cell_at(row, at) or carried.get(at, "") for at in range(width)]))
        carried = {}
    return kept if off else body


def _switched_off(
    table: Table, label: str, cells: dict[int, Cell], findings: Findings
) -> list[int]:
    said = {cell: _words(shown(cell)) for cell in set(cells.values())}
    values = set(said.values())
    inverse = bool(_OFF.fullmatch(_words(label)))
    if not is_switch(label):
        rows = [number for number, cell in cells.items() if said[cell] in _NO]
        if rows and values <= _YES | _NO | {""}:
            remark = _(
                "This column says no in row %(rows)s. It is unknown, so all rows count. To leave "
                "those out, head it include."
            )
            listed = ", ".join(map(str, rows[:_NAMED_ROWS])) + "…" * (len(rows) > _NAMED_ROWS)
            findings.note(table.fault(remark % {"rows": listed}, column=label))
        dropped = {value for value in values if _OFF.fullmatch(value)}
        dropped |= {"uit", "off"} if _words(label) == "status" else set()
        return [number for number, cell in cells.items() if said[cell] in dropped]
    if not values & (_YES | _NO) and not any(map(_OFF.fullmatch, values)):
        # As Model, with the names of models.
        findings.note(table.fault(_("This column is unknown, and is left out."), None, label))
        return []
    ticked = values <= _TICKS | {""}
    off = []
    for number, cell in cells.items():
        value = said[cell]
        if (
            _OFF.fullmatch(value)
            or value in (_YES if inverse else _NO)
            or (not cell and ticked and not inverse)
        ):
            off.append(number)
        elif value not in _YES | _NO and (cell or (not inverse and values & _YES)):
            cause = _("It is not clear whether this row counts. Fill in yes or no.")
            findings.refuse(table.fault(cause, number, label))
    return off


def units_by_row(
    table: Table,
    headings: dict[int, Heading],
    others: dict[int, str],
    body: list[Line],
    findings: Findings,
) -> tuple[dict[tuple[int, int], Unit], set[int]]:
    """The unit of cells by row and column, and the columns that gave them."""
    found = {
        at: units
        for at, text in others.items()
        if (units := _units(text, {shown(cell_at(cells, at)) for _number, cells in body}, headings))
    }
    by_cell: dict[tuple[int, int], Unit] = {}
    for at, units in found.items():
        label = others[at] or get_column_letter(at + 1)
        targets = _named(others[at], headings)
        if not targets:
            targets = [
                index
                for index, heading in headings.items()
                if any(unit and _suits(unit, heading) for unit in units.values())
            ]
            if len(found) > 1 and at - 1 in targets:
                targets = [at - 1]
            elif len(targets) != 1 and not all(unit and not unit.power for unit in units.values()):
                cause = _(
                    "It is not clear which columns these units are for. Name the column in this "
                    "heading, as in damage unit, or put the unit in that column's own heading."
                )
                findings.refuse(table.fault(cause, column=label))
                continue
            elif len(targets) != 1:
                continue
        scaled = any(unit and unit.power for unit in units.values())
        for number, cells in body:
            text = shown(cell_at(cells, at))
            for target in targets if text or scaled else ():
                heading, unit = headings[target], units.get(text)
                if not cell_at(cells, target):
                    continue
                if unit and fits(unit, heading.column) and _agree(unit, heading.unit):
                    by_cell[number, target] = unit
                else:
                    cause = _("Give a unit here that suits the column %(column)s and its heading.")
                    findings.refuse(table.fault(cause % {"column": heading.text}, number, label))
        remark = _("This column gives the unit of %(columns)s.")
        names = ", ".join(headings[target].text for target in targets)
        findings.note(table.fault(remark % {"columns": names}, column=label))
    return by_cell, set(found)


def _units(text: str, values: set[str], headings: dict[int, Heading]) -> dict[str, Unit | None]:
    """What each value means, if this is a column of units."""
    values = values - {""}
    if not values or len(values) > _MOST_UNITS:
        return {}
    words = _words(text)
    units = {value: read_unit(value.strip("[]()")) for value in values}
    if re.search("valuta|currency|munt", words) and not any(map(SCALE.search, values)):
        return {}
    if not _UNIT.search(words):
        # Without such a heading, M may be a class and 1000 a length.
        telling = all(
            unit and re.search(r"[^\W\d]{3}|[€£$/]", value) and unit != Unit()
            for value, unit in units.items()
        )
        return units if telling and units.keys() != {"EUR"} else {}
    if any(value[0].isdigit() and value.strip("0123456789.,") == "" for value in values):
        units |= {value: None for value in values if value != "1" and value[-1].isdigit()}
        return units
    announced = _named(text, headings) or any(map(SCALE.search, values))
    return units if announced or any(units.values()) else {}


def _named(text: str, headings: dict[int, Heading]) -> list[int]:
    rest = re.sub(r"\b(of|van|de)\b", "", _UNIT.sub("", _words(re.sub(r"[\[\]()]", " ", text))))
    heading = read_heading(rest, SEGMENTS)
    stated = [each for each in read_prose(f"{rest} in k€") if isinstance(each, StatedUnit)]
    names = {heading.column.name} if heading else set(stated[0].columns if stated else ())
    return [at for at, each in headings.items() if each.column.name in names]


def _suits(unit: Unit, heading: Heading) -> bool:
    return heading.column.holds in NUMERIC and unit != Unit() and fits(unit, heading.column)


def _agree(one: Unit, other: Unit) -> bool:
    return one.over(other).power == other.over(one).power
