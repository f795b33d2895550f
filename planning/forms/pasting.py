"""Rows pasted into the table of segments, read as a file is and written as the form takes them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from planning.exports.ring_workbook import template_columns
from planning.files.cells.text_files import read_text
from planning.files.cells.values import Cell, RawSheet, shown
from planning.files.column_choices import ColumnChoice, in_force
from planning.files.columns.choosing import label_of
from planning.files.columns.definitions import RING, RING_COLUMNS, SEGMENTS
from planning.files.columns.headings import read_heading
from planning.files.contents import FileError, FileFault
from planning.files.fault_log import Findings, quoted
from planning.files.tables.row_values import STANDS_FOR
from planning.files.tables.rows import Row, Table
from planning.files.tables.sheets import read_tables
from planning.forms.rings import SegmentRow
from planning.models import CostKind
from planning.parameters import PARAMETERS

MOST_ROWS = 1000
CURVE = "cost_kind"
# The column of a file for each field of a row, in the order of the page.
COLUMNS = {
    name: each.column.name if (each := PARAMETERS.get(name)) and each.column else name
    for name in SegmentRow.Meta.fields
} | {"name": "segment"}
_FIELDS = {column: name for name, column in COLUMNS.items()}
_ON_PAGE = tuple(COLUMNS.values())
_BASICS = tuple(name for name in _ON_PAGE[: _ON_PAGE.index("lambda") + 1] if name != CURVE)
_OF_RING = {RING.name, *(column.name for column in RING_COLUMNS)}

Order = tuple[str, ...]
Lines = list[tuple[int, list[Cell]]]


@dataclass(frozen=True)
class Pasted:
    rows: list[tuple[int, dict[str, str]]]
    """How far each lies below the first, and the text for each field that it fills."""
    headed: bool
    notes: list[str]


def read_pasted(text: str, start: str, choices: Iterable[ColumnChoice] = ()) -> Pasted:
    """`start` is the field that has the cursor. Raises FileError."""
    if text.strip().count("\n") > MOST_ROWS:
        raise _refusal(_("Paste at most %(limit)s rows at a time.") % {"limit": MOST_ROWS})
    separator = ";" if ";" in text and "\t" not in text else "\t"
    lines = [(at - 1, cells) for at, cells in read_text("", f"sep={separator}\n{text}\n").rows]
    if not lines:
        raise _refusal(_("The pasted cells are empty."))
    with in_force(choices):
        if pasted := _with_headings(text, lines, COLUMNS[start]):
            return pasted
    return _without_headings(lines, COLUMNS[start])


def _with_headings(text: str, lines: Lines, start: str) -> Pasted | None:
    findings = Findings()
    table, unnamed = _only_table(read_text("", f"{text}\n"), findings), False
    if not table or "segment" not in table.headings:
        # A block of a few columns is no table by a file's standards.
        headings = [read_heading(shown(cell), SEGMENTS) for cell in lines[0][1]]
        names = [heading.column.name for heading in headings if heading]
        if not table and len(names) < 2 and names != [start]:
            return None
        findings, unnamed = Findings(), "segment" not in names
        table = _only_table(_completed(lines, names), findings)
    if not table or table.layout is not SEGMENTS:
        raise _refusal(_("These are not the columns of segments. Import them as a file."))
    _check_one_ring(table)
    if findings.faults:
        raise FileError(findings.faults)
    if not table.rows:
        raise _refusal(_("There are no rows under the headings."))
    columns = [column.column for column in findings.columns if column.first_cell and column.column]
    columns = [name for name in columns if not (unnamed and name == "segment")]
    columns = [STANDS_FOR.get(name, name) for name in columns]
    rows = [(row.number - table.rows[0].number, _typed(row, columns)) for row in table.rows]
    return Pasted(rows, True, [*_account(columns), *findings.notes])


def _without_headings(lines: Lines, start: str) -> Pasted:
    """Each order that the cells may be in is tried. Those that are sound must agree."""
    sound: list[Pasted] = []
    refusals: list[FileError] = []
    for order in _orders(start, lines):
        try:
            sound.append(_in_order(lines, order))
        except FileError as error:
            refusals.append(error)
    advice = _("Paste the rows with their headings.")
    if any(_filled(other) != _filled(sound[0]) for other in sound):
        raise _refusal(_("These cells can be read in more than one order.") + f" {advice}")
    if sound:
        return sound[0]
    if not refusals:
        raise _refusal(_("There are more cells than columns from here on.") + f" {advice}")
    raise min(refusals, key=lambda error: len(error.faults))


def _orders(start: str, lines: Lines) -> Iterator[Order]:
    """The template's order, which has no cost curve, and the page's own."""
    template, width = tuple(template_columns()), max(_width(cells) for _number, cells in lines)
    orders = [
        order[order.index(start) :]
        for order in (template, tuple(name for name in _ON_PAGE if name != CURVE), _ON_PAGE)
        if start in order
    ]
    second = shown((*lines[0][1], "")[1])
    # Whole rows of the template start with the ring, so their second cell is no probability.
    if start == "segment" and not re.match(r"0[.,]|1 ?[/:]", second):
        leads = template[: template.index(start)]
        orders += (
            (*leads[:count], *orders[0])
            for count in range(1, len(leads) + 1)
            if width >= count + len(_BASICS)
        )
    yield from dict.fromkeys(order[:width] for order in orders if len(order) >= width)


def _in_order(lines: Lines, order: Order) -> Pasted:
    findings, kinds = Findings(), _curves()
    body: Lines = []
    curves: dict[int, str] = {}
    for number, cells in lines:
        given = dict(zip(order, cells, strict=False))
        if curve := shown(given.get(CURVE, "")):
            curves[number] = kinds.get(curve.casefold(), "")
            if not curves[number]:
                cause = _("%(value)s is not a kind of cost curve.") % {"value": quoted(curve)}
                findings.refuse(FileFault("", cause, row=number, column=label_of(CURVE)))
        body.append((number, [given.get(name, "") for name in order if name != CURVE]))
    names = [name for name in order if name != CURVE]
    table = _only_table(_completed([(0, list(names)), *body], names), findings)
    if findings.faults or not table:
        raise FileError(map(_labelled, findings.faults))
    _check_one_ring(table)
    widths = {number: len(cells) for number, cells in lines}
    rows = []
    for row in table.rows:
        typed = _typed(row, order[: widths[row.number]])
        if row.number in curves:
            typed[CURVE] = curves[row.number]
        rows.append((row.number - 1, typed))
    return Pasted(rows, False, [*_account(order), *findings.notes])


def _only_table(sheet: RawSheet, findings: Findings) -> Table | None:
    tables = read_tables([sheet], findings)
    if len(tables) > 1:
        raise _refusal(_("These are not the columns of segments. Import them as a file."))
    return tables[0] if tables else None


def _completed(lines: Lines, names: Sequence[str]) -> RawSheet:
    """With the columns by which the reader knows a table of segments, and rows of one length."""
    (first, header), *body = lines
    width = max(len(cells) for _number, cells in lines)
    more: list[Cell] = [name for name in ("segment", "alpha") if name not in names]

    def padded(cells: list[Cell], added: list[Cell]) -> list[Cell]:
        return [*cells, *[""] * (width - len(cells)), *added]

    rows = [
        (at, padded(cells, [str(at) if name == "segment" else "" for name in more]))
        for at, cells in body
    ]
    return RawSheet("", "", [(first, padded(header, more)), *rows])


def _check_one_ring(table: Table) -> None:
    if len({row.values["ring"] for row in table.rows if row.values.get("ring")}) > 1:
        raise _refusal(_("These rows belong to several rings. Paste those of this ring alone."))


def _typed(row: Row, columns: Iterable[str]) -> dict[str, str]:
    typed = {}
    for column in columns:
        if (name := _FIELDS.get(column)) and name != CURVE:
            value = row.values.get(column)
            if isinstance(value, int | float):
                value = PARAMETERS[name].notation.write(value)
            typed[name] = value or ""
    # As in a file, the filled cells tell the curve.
    quadratic, growth = row.values.get("cost_per_cm2"), row.values.get("lambda")
    if quadratic and not growth:
        return typed | {CURVE: CostKind.QUADRATIC.value, "cost_lambda": ""}
    if growth is not None and not quadratic:
        return typed | {CURVE: CostKind.EXPONENTIAL.value, "cost_per_cm2": ""}
    return typed


def _account(columns: Sequence[str]) -> Iterator[str]:
    def listed(names: Iterable[str]) -> dict[str, str]:
        return {"columns": ", ".join(map(label_of, dict.fromkeys(names)))}

    if placed := [name for name in columns if name in _FIELDS]:
        yield _("Pasted as: %(columns)s.") % listed(placed)
    if of_ring := [name for name in columns if name in _OF_RING]:
        yield _("Left out, since they belong to the ring: %(columns)s.") % listed(of_ring)
    if others := [name for name in columns if name not in {*_FIELDS, *_OF_RING}]:
        yield _("Left out, since this table has no such column: %(columns)s.") % listed(others)


def _curves() -> dict[str, str]:
    kinds: dict[str, str] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            kinds |= {str(label).casefold(): kind for kind, label in CostKind.choices}
    return {label: kind for label, kind in kinds.items() if kind != CostKind.TABLE}


def _filled(pasted: Pasted) -> list[dict[str, str]]:
    return [{name: text for name, text in row.items() if text} for _below, row in pasted.rows]


def _width(cells: list[Cell]) -> int:
    return max(at for at, cell in enumerate(cells, start=1) if cell)


def _labelled(fault: FileFault) -> FileFault:
    return replace(fault, column=label_of(fault.column))


def _refusal(cause: str) -> FileError:
    return FileError([FileFault("", cause)])
