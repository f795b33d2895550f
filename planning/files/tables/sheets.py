"""The tables of one file, each with what its sheet and the other sheets say about it."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from planning.files.cells.values import RawSheet
from planning.files.columns.definitions import RINGS, SEGMENTS
from planning.files.columns.doubts import Doubt
from planning.files.columns.headings import Heading, read_heading
from planning.files.columns.prose import ASSUMPTIONS, StatedUnit
from planning.files.columns.reliability import LENGTH
from planning.files.contents import FileFault
from planning.files.fault_log import Findings
from planning.files.tables.blocks import Block, find_blocks, is_number
from planning.files.tables.locating import Located, locate, read_values
from planning.files.tables.margins import Margin, Remark, read_margin
from planning.files.tables.reshaping import split_lines, transposed
from planning.files.tables.rows import Table
from planning.files.tables.understanding import account_for_unknown

_CORE = {"probability", "alpha", "rise_cm_per_year", "fixed_cost", "cost_per_cm"}
_OF_RING = {column.name for column in RINGS.columns}
_EXPLAINS = re.compile(
    r"toelichting|uitleg|lees ?mij|read ?me|not[ei]|info|legend|meta|eenhe|unit|explan|colofon"
    r"|instelling|setting|uitgangspunt|aanname|assumption|parameter|voorblad|cover",
    re.IGNORECASE,
)


def read_tables(sheets: list[RawSheet], findings: Findings) -> list[Table]:
    sheets = [split_lines(sheet) for sheet in sheets if sheet.rows]
    found = [(sheet, _blocks(sheet)) for sheet in sheets]
    sound = [block for _sheet, blocks in found for block in blocks if _is_sound(block)]
    given = {heading.column.name for block in sound for heading in _known(block)}
    located: list[Located] = []
    others = []
    for sheet, blocks in found:
        working = [block for block in blocks if sound and _is_working(block, given)]
        for block in working:
            remark = _("This table has too few known columns to be input, and is left out.")
            findings.note(FileFault(sheet.file, remark, sheet.title, block.header_row))
        own = [locate(sheet, block, findings) for block in blocks if block not in working]
        for block in working if own else ():
            margin = read_margin(sheet, block.margin, findings)
            own[0].margin.settings += margin.settings
            own[0].margin.remarks += _everywhere(margin.remarks)
        _pass_on(own)
        located += own
        others += [] if own else [(sheet, bool(blocks))]
    for sheet, has_table in others:
        if not has_table:
            account_for_unknown(sheet, findings)
            remark = _("This sheet holds no table with known headings, and is left out.")
        if not (located and _lend(sheet, located, findings)) and not has_table:
            findings.note(FileFault(sheet.file, remark, sheet.title))
    _gather_settings(located)
    return [read_values(each, findings) for each in located]


def _blocks(sheet: RawSheet) -> list[Block]:
    return [block] if (block := transposed(sheet)) else find_blocks(sheet.rows)


def _known(block: Block) -> list[Heading]:
    return [heading for text in block.texts if (heading := read_heading(text, block.layout))]


def _is_sound(block: Block) -> bool:
    names = {heading.column.name for heading in _known(block)}
    return block.layout is SEGMENTS and "segment" in names and len(names) > 4 and bool(block.body)


def _is_working(block: Block, given: set[str]) -> bool:
    """Somebody's own sums, whose b, c and p only look like headings."""
    known = _known(block)
    names = {heading.column.name for heading in known}
    worded = {each.column.name for each in known if len(re.split(r"[ \[(]", each.text)[0]) > 2}
    worded |= {each.column.name for each in known if len(each.text.split()[-1]) > 5}
    # Any list of segments may give their lengths.
    worded -= {LENGTH.name} if given >= _CORE else set()
    if block.layout is not SEGMENTS:
        lacking = not names >= set(block.layout.required)
        return not worded or (lacking and worded <= {"ring", "segment", "year", "height_cm"})
    if {"segment", "damage", "growth"} <= names or not worded <= given:
        return False
    return len(names & _CORE) < 4 and (given >= _CORE or "segment" not in names)


def _everywhere(remarks: list[Remark]) -> list[Remark]:
    return [remark for remark in remarks if remark.stated.everywhere]


def _pass_on(located: list[Located]) -> None:
    """What stands with one table of a sheet may be meant for all of them."""
    own = [Margin(list(each.margin.remarks), list(each.margin.settings)) for each in located]
    for index, each in enumerate(located):
        stated = {remark.stated.columns for remark in own[index].remarks}
        named = {name for row in own[index].settings for name in row.values}
        named |= set(each.table.headings)
        for margin in (own[0], own[-1]):
            for remark in margin.remarks:
                unit = remark.stated.unit
                if stated & {(), remark.stated.columns} or not (unit and unit.power):
                    continue
                if not remark.stated.columns and not remark.stated.everywhere:
                    remark = replace(remark, stated=StatedUnit(None))
                each.margin.remarks.append(remark)
            each.margin.settings += (
                row for row in margin.settings if row.values.keys() & set(ASSUMPTIONS) - named
            )


def _lend(sheet: RawSheet, located: list[Located], findings: Findings) -> bool:
    """Whether a sheet without a table gives settings or units to the tables."""
    margin = read_margin(sheet, sheet.rows, findings)
    given = {name for each in located for name in each.table.headings}
    sums = any(sum(map(is_number, cells)) > 1 for _number, cells in sheet.rows)
    explains = bool(_EXPLAINS.search(sheet.title)) or not sums
    # On a sheet of sums, a damage or a growth may be any.
    wanted = ((_OF_RING - given) if explains else set()) | (set(ASSUMPTIONS) - {"growth"})
    settings = [row for row in margin.settings if row.values.keys() & wanted]
    remarks = [
        remark
        for remark in margin.remarks
        if (explains or remark.stated.everywhere) and _reaches_other_sheets(remark.stated)
    ]
    for each in located:
        each.margin.settings += settings
        each.margin.remarks += remarks
    return bool(settings or remarks)


def _reaches_other_sheets(stated: StatedUnit) -> bool:
    """A legend is full of examples, so of its doubts only a scale for the amounts counts."""
    if stated.doubt:
        return stated.doubt is Doubt.SCALE and stated.general and not stated.columns
    return bool(stated.unit.power if stated.unit else stated.columns)


def _gather_settings(located: list[Located]) -> None:
    """Settings go to the tables of segments, which tell which rings there are."""
    of_segments = [each for each in located if each.table.layout is SEGMENTS]
    for each in located:
        for receiver in [each] if each in of_segments else of_segments or [each]:
            known = receiver.table.settings
            known += (row for row in each.margin.settings if row not in known)
