"""Rings from any files that Dikesite reads. A file's content tells its kind, not its name."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from django.utils.translation import gettext as _

import solver
from planning.files import limits
from planning.files.cells.disguises import check_not_markup, document_in
from planning.files.cells.text_files import decode, read_text
from planning.files.cells.values import RawSheet, struck_cause
from planning.files.column_choices import in_force
from planning.files.columns.definitions import SEGMENTS
from planning.files.contents import FileError, FileFault, Reading, ReadSettings, RingData
from planning.files.fault_log import Findings, refusal
from planning.files.optimalisering import read_database
from planning.files.overrides import apply_settings, replaced
from planning.files.plausibility import doubts
from planning.files.sqlite_files import is_sqlite
from planning.files.tables.assembly import LONGEST, Assembly
from planning.files.tables.joining import join
from planning.files.tables.rows import Table
from planning.files.tables.sheets import read_tables
from planning.files.tables.understanding import idle_choices
from planning.files.vrtool import read_vrtool
from planning.formatting import message

if TYPE_CHECKING:
    import pandas as pd

Frames: TypeAlias = Mapping[str, "pd.DataFrame"]
"""DataFrames that stand for one file, by the titles of its sheets."""

_ACCESS = (b"Standard Jet DB", b"Standard ACE DB")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_rings(files: Sequence[tuple[str, bytes | Frames]], settings: ReadSettings) -> Reading:
    """The rings of all files, in their order. Raises `FileError` with every fault."""
    findings = Findings()
    try:
        with in_force(settings.columns):
            rings = _rings(files, settings, findings)
    except FileError as error:
        error.columns = tuple(findings.columns)
        raise
    return Reading(rings, tuple(findings.notes), tuple(findings.columns))


def _rings(
    files: Sequence[tuple[str, bytes | Frames]], settings: ReadSettings, findings: Findings
) -> tuple[RingData, ...]:
    rings: list[tuple[str, RingData]] = []
    tables: list[Table] = []
    for name, content in files:
        try:
            whole, sheets = _open(name, content, settings, findings)
        except FileError as error:
            findings.refuse(*error.faults)
            continue
        rings += ((name, ring) for ring in whole)
        tables += _tables(name, sheets, findings) if not whole else []
    findings.refuse(*idle_choices(settings.columns, findings.columns))
    _check_segments_given(tables, findings)
    for rows in join(tables, findings):
        if ring := Assembly(rows, settings, findings).ring_data():
            rings.append((rows.first.table.file, ring))
    order = {name: position for position, (name, _content) in enumerate(files)}
    if findings.faults:
        findings.faults.sort(key=lambda one: (order.get(one.file, 0), one.sheet, one.row or 0))
        raise FileError(_one_for_each_struck_row(findings.faults))
    rings.sort(key=lambda pair: order[pair[0]])
    return tuple(ring for _name, ring in rings)


def _one_for_each_struck_row(faults: list[FileFault]) -> Iterator[FileFault]:
    cause, rows = struck_cause(), set()
    for fault in faults:
        if fault.cause == cause:
            if (row := (fault.file, fault.sheet, fault.row)) in rows:
                continue
            rows.add(row)
        yield fault


def _open(
    name: str, content: bytes | Frames, settings: ReadSettings, findings: Findings
) -> tuple[Sequence[RingData], list[RawSheet]]:
    """A file holds whole rings, or sheets that may yet be joined to those of other files."""
    if isinstance(content, Mapping):
        # Imported here, so that reading a file does not wait for pandas.
        from planning.files.cells.frames import read_frames

        return [], read_frames(name, content, findings)
    if is_sqlite(content):
        return _whole(read_vrtool(name, content, settings), findings), []
    if len(content) > limits.MAX_FILE_BYTES:
        cause = _("This file is larger than the limit of %(limit)s MB. Split it.")
        raise refusal(name, cause % {"limit": limits.MAX_FILE_BYTES // limits.MEGABYTE})
    if content[4:19] in _ACCESS:
        return _whole(read_database(name, content, settings), findings), []
    if content.startswith(_WORKBOOKS):
        # Imported here, so that reading a text file does not wait for the readers of workbooks.
        from planning.files.cells.workbooks.reading import read_workbook

        return [], read_workbook(name, content, findings)
    text = decode(name, content, findings)
    if not text.strip():
        raise refusal(name, _("This file is empty."))
    if document := document_in(name, text, findings):
        return [_document(name, document, settings, findings)], []
    check_not_markup(name, text)
    return [], [read_text(name, text)]


def _whole(reading: Reading, findings: Findings) -> Sequence[RingData]:
    for note in reading.notes:
        findings.note(note)
    return reading.rings


def _document(name: str, text: str, settings: ReadSettings, findings: Findings) -> RingData:
    try:
        stated = solver.parse_document(text)
        document = apply_settings(stated, settings)
    except solver.DocumentError as error:
        raise FileError(
            FileFault(name, ": ".join(filter(None, [fault.path, message(fault.message)])))
            for fault in error.faults
        ) from None
    for remark in (*doubts(stated), *replaced(stated, settings)):
        findings.note(FileFault(name, remark))
    label = document.name.strip() or name
    code = label[: LONGEST["ring"]].strip()
    return RingData(code, label[: LONGEST["ring_name"]], document, complete=True)


def _tables(name: str, sheets: list[RawSheet], findings: Findings) -> list[Table]:
    tables = read_tables(sheets, findings)
    if not tables:
        cause = _(
            "No table was found. It needs a row of headings such as ring, segment, probability "
            "and alpha, with a segment in each row below. The template shows them all."
        )
        findings.refuse(FileFault(name, cause))
    return tables


def _check_segments_given(tables: list[Table], findings: Findings) -> None:
    if tables and not any(table.layout is SEGMENTS and table.rows for table in tables):
        cause = _("No segments were found. Give a table with a row for each segment.")
        findings.refuse(FileFault(tables[0].file, cause))
