"""Applies the units and settings from around a table, or refuses what is not clear."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from planning.files.cells.values import RawSheet
from planning.files.column_choices import ColumnChoice, choice_for
from planning.files.columns.definitions import RINGS, SEGMENTS
from planning.files.columns.doubts import Doubt
from planning.files.columns.headings import NUMERIC, Heading, fits
from planning.files.columns.prose import StatedUnit, read_prose
from planning.files.columns.units import Unit
from planning.files.contents import FileFault
from planning.files.fault_log import Findings, quoted
from planning.files.tables.blocks import Block
from planning.files.tables.margins import Remark, unclear
from planning.files.tables.rows import Table

_OF_RING = {column.name for column in RINGS.columns[1:]}


def apply_settings(table: Table, findings: Findings) -> None:
    """A setting fills a column that the table lacks. Those of a ring are left for `joining`."""
    for setting in list(table.settings):
        findings.refuse(*setting.table.held_back)
        setting.table.held_back.clear()
        for name, value in setting.values.items():
            if name in ("ring", "ring_name") and name in table.headings:
                table.settings.remove(setting)
                continue
            if value is not None:
                remark = _("This setting is read as %(column)s: %(value)s.")
                findings.note(setting.fault(remark % {"column": name, "value": quoted(value)}))
            if name in _OF_RING or (name != "ring" and table.layout is not SEGMENTS):
                continue
            table.headings.setdefault(name, name)
            rows = [row for row in table.rows if name == "ring" or "segment" in row.values]
            held = [row.values.setdefault(name, value) for row in rows]
            if value is not None and any(each not in (value, None) for each in held):
                cause = _("The table gives other values for this. Keep one of the two.")
                findings.refuse(setting.fault(cause, name))


def group_remarks(sheet: RawSheet, block: Block, headings: dict[int, Heading]) -> Iterator[Remark]:
    """The unit in a label such as Investment (k€) is for the columns under it."""
    for row, text, span in block.groups:
        under = [headings[at].column for at in span if at in headings]
        for stated in read_prose(text, labels=True):
            if not isinstance(stated, StatedUnit):
                continue
            if stated.guessed and not stated.general and not under:
                continue
            if not stated.columns and not stated.general and not stated.doubt:
                names = tuple(column.name for column in under)
                # Nothing shows where a label ends, and a damage is seldom in the unit of costs.
                mixed = "damage" in names and sum(each.holds == "money" for each in under) > 1
                if not names:
                    continue
                unclear_scale = mixed and stated.unit and stated.unit.money
                stated = StatedUnit(None if unclear_scale else stated.unit, names)
            elif not under and not stated.general and any(block.texts[span.start : span.stop]):
                continue  # It is about columns that are left out.
            yield Remark(stated, text, sheet.title, row)


def _reach(remark: Remark, headings: dict[int, Heading]) -> list[int]:
    """The columns that a remark is about."""
    unit, names = remark.stated.unit, remark.stated.columns
    return [
        at
        for at, heading in headings.items()
        if heading.column.holds in NUMERIC
        and (heading.column.name in names or (not names and heading.column.holds == "money"))
        and (unit is None or fits(unit, heading.column))
    ]


def apply_units(
    table: Table, headings: dict[int, Heading], remarks: list[Remark], findings: Findings
) -> None:
    """A heading's own unit comes first, then one for its column, its kind, and all amounts."""
    sources: dict[int, Remark] = {}
    for remark in sorted(remarks, key=_rank):
        unit, reached = remark.stated.unit, _reach(remark, headings)
        if unit is None or not _is_definite(remark, headings):
            if _may_matter(remark, headings):
                findings.refuse(unclear(table.file, remark))
            continue
        for at in reached:
            heading = headings[at]
            if unit.over(heading.unit).power != heading.unit.over(unit).power:
                rival = sources.get(at)
                choice = choice_for(heading.text, table.layout.title)
                if choice and choice.unit and choice.is_for(heading.text) and not rival:
                    # A unit chosen for this file overrules it. One chosen for another does not.
                    if choice.remembered:
                        findings.refuse(_outdated(table, remark, choice))
                elif _rank(rival) == _rank(remark) if rival else _is_pointed(remark, table):
                    findings.refuse(_conflict(table, remark, heading))
            if (merged := heading.unit.over(unit)) != heading.unit:
                headings[at], sources[at] = replace(heading, unit=merged), remark
                if merged.power != heading.unit.power:
                    text = _("The column %(column)s is read in the unit that %(text)s gives.")
                    text %= {"column": heading.text, "text": quoted(remark.text)}
                    findings.note(FileFault(table.file, text, remark.sheet, remark.row))


def _rank(remark: Remark) -> tuple[bool, bool]:
    return not remark.stated.by_name, not remark.stated.columns


def _is_pointed(remark: Remark, table: Table) -> bool:
    return remark.stated.by_name and remark.sheet == table.sheet


def _is_definite(remark: Remark, headings: dict[int, Heading]) -> bool:
    stated = remark.stated
    if not stated.columns:
        return stated.unit is not None and stated.unit.money is not None
    return bool(_reach(remark, headings))


def _may_matter(remark: Remark, headings: dict[int, Heading]) -> bool:
    unit = remark.stated.unit
    if unit and not unit.power:
        return False
    if remark.stated.doubt is Doubt.PERCENTAGE:
        return True
    if remark.stated.doubt is Doubt.PER_DIKE_LENGTH:
        return any(_concerned(remark, headings))
    return any(each.unit == Unit() for each in _concerned(remark, headings))


def _concerned(remark: Remark, headings: dict[int, Heading]) -> Iterator[Heading]:
    unit, names = remark.stated.unit, remark.stated.columns
    for heading in headings.values():
        column = heading.column
        if names:
            concerned = column.name in names
        elif unit and unit.length:
            concerned = bool(column.length)
        elif unit and unit.percent:
            concerned = column.holds in ("fraction", "probability")
        else:
            concerned = column.holds == "money"
        if concerned:
            yield heading


def _outdated(table: Table, remark: Remark, choice: ColumnChoice) -> FileFault:
    cause = _(
        "%(text)s gives the column %(column)s another unit than %(unit)s, which the team chose "
        "before. Choose its unit again, or forget that choice."
    )
    cause %= {"text": quoted(remark.text), "column": choice.heading, "unit": choice.unit}
    return FileFault(table.file, cause, remark.sheet, remark.row)


def _conflict(table: Table, remark: Remark, heading: Heading) -> FileFault:
    cause = _("%(text)s gives the column %(column)s a second unit. Keep one of the two.")
    cause %= {"text": quoted(remark.text), "column": heading.text}
    return FileFault(table.file, cause, remark.sheet, remark.row)
