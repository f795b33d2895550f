"""An account of how each column was understood, so that the user can check it and change it."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from planning.files.cells.values import Cell, RawSheet, shown
from planning.files.column_choices import ColumnChoice, choice_for
from planning.files.columns.definitions import SEGMENTS
from planning.files.columns.headings import SEARCHED_ROWS, Heading, read_heading
from planning.files.columns.unit_names import unit_name
from planning.files.contents import FileFault, SeenColumn
from planning.files.fault_log import Findings, quoted
from planning.files.tables.row_values import STANDS_FOR
from planning.files.tables.rows import Table

Body = Sequence[tuple[int, Sequence[Cell]]]


def account_for(
    table: Table,
    texts: Sequence[str],
    headings: Mapping[int, Heading],
    body: Body,
    findings: Findings,
    unit_columns: Collection[int] = (),
) -> None:
    values = {row.number: row.values for row in table.rows}
    for index, text in enumerate(texts):
        if not text:
            continue
        # The second of two columns that say the same is refused, and yet it was understood.
        heading = headings.get(index) or read_heading(text, table.layout)
        choice = choice_for(text, table.layout.title)
        if choice and choice.column and not (heading and heading.column.name == choice.column):
            choice = None
        cells = ((at, row[index]) for at, row in body if index < len(row) and row[index])
        number, cell = next(cells, (0, ""))
        name = heading.column.name if heading else ""
        read = values.get(number, {})
        value = read.get(name, read.get(STANDS_FOR.get(name, name)))
        findings.columns.append(
            SeenColumn(
                table.file,
                table.sheet,
                table.layout.title,
                " ".join(text.split()),
                name or None,
                heading.unknown_unit or unit_name(heading.unit, heading.column) if heading else "",
                shown(cell),
                value if index in headings else None,
                choice,
                gives_units=index in unit_columns,
            )
        )
        if choice and heading:
            unit = f" [{choice.unit}]" if choice.unit and choice.is_for(text) else ""
            remark = _applied(choice, heading.column.name + unit)
            findings.note(table.fault(remark, column=quoted(text)))


def account_for_unknown(sheet: RawSheet, findings: Findings) -> None:
    """Where no heading is known, the first row with the most words is taken for the headings."""
    rows = sheet.rows[:SEARCHED_ROWS]
    words = [sum(map(_is_word, cells)) for _number, cells in rows]
    if max(words, default=0) > 1:
        position = words.index(max(words))
        (number, header), *body = rows[position:]
        table = Table(sheet.file, sheet.title, number, SEGMENTS, {})
        tried = Findings()
        account_for(table, [shown(cell) for cell in header], {}, body, tried)
        findings.columns += (replace(column, table="") for column in tried.columns)


def idle_choices(
    choices: Iterable[ColumnChoice], seen: Sequence[SeenColumn]
) -> Iterator[FileFault]:
    """A choice with a slip in its heading must not leave the column to be read in another way."""
    used = {column.choice.key for column in seen if column.choice}
    for choice in choices:
        if choice.insists and choice.key not in used:
            cause = _("A choice was made for the column %(heading)s, and no table has it.")
            if known := dict.fromkeys(quoted(column.text) for column in seen[:40]):
                cause += " " + _("The headings are: %(headings)s.")
            filled = {"heading": quoted(choice.heading), "headings": ", ".join(known)}
            yield FileFault("", cause % filled)


def _applied(choice: ColumnChoice, column: str) -> str:
    if choice.remembered:
        remark = _("This column is read as %(column)s, as the team chose before.")
    else:
        remark = _("This column is read as %(column)s, as chosen.")
    return remark % {"column": column}


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))
