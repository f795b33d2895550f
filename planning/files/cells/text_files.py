"""The cells of a CSV or text file, whatever its encoding, separator and line end."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain, islice

from django.utils.translation import gettext as _

from planning.files import limits
from planning.files.cells.values import Cell, RawSheet
from planning.files.columns.headings import SEARCHED_ROWS, find_header
from planning.files.contents import FileError, FileFault
from planning.files.fault_log import Findings, refusal

# UTF-32 comes first, since its mark starts as that of UTF-16 does.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
# Normalising takes time by the square of the length of a pile of accents.
_PILE = re.compile(r"[^\w\s\x00-\u02ff\u2000-\u20cf\u2100-\u2bff]{100}")
_SEPARATORS = ";\t,| "
_WIDEST = 1_000_000  # Cells of one row, empty ones included. The csv module holds them all at once.
_SAMPLE_LENGTH = 30_000


def decode(name: str, content: bytes, findings: Findings) -> str:
    """By byte-order mark, then as UTF-8, then as Windows-1252: guessers misread Dutch."""
    encoding = next((each for mark, each in _MARKS.items() if content.startswith(mark)), "")
    start = content[:400]
    if not encoding and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else content.decode("cp1252", errors="replace")
        remark = _("The text is not UTF-8, and is read as Windows-1252. Check accents in names.")
        findings.note(FileFault(name, remark))
    if re.search("[\x00-\x08]", text):
        raise refusal(
            name,
            _(
                "This file is damaged, or of a kind that Dikesite does not read. Give CSV, text, "
                "xlsx, a scenario document or an OptimaliseRing database."
            ),
        )
    return text.lstrip("\ufeff").rstrip("\x1a")


def read_text(name: str, text: str) -> RawSheet:
    if max(text.count("\n"), text.count("\r")) > limits.MAX_ROWS:
        raise too_many_rows(name)
    if max(map(text.count, ";\t,|")) > limits.MAX_CELLS:
        raise too_many_cells(name)
    text = re.sub(r"\r(?<!\r\r)\r*+\n", "\n", cleaned(text)).replace("\r", "\n")
    declared = re.match(r'"?sep=(.)"?[;,\t]*\n', text, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        # The line stays as an empty one, so that rows count as lines do.
        text, separator = text[declared.end() - 1 :], declared[1]
    else:
        separator = max(
            _SEPARATORS, key=lambda each: (_known_columns(text, each), _on_most_lines(text, each))
        )
    # Spaces that align the columns stand in runs, each of which is one separator.
    if separator == " " and text.count(" ") - 2 * text.count("  ") > limits.MAX_CELLS:
        raise too_many_cells(name)
    long_lines = re.finditer(f"(?m)^.{{{_WIDEST},}}", text)
    if any(line[0].count(separator) > _WIDEST for line in long_lines):
        raise too_many_cells(name)
    rows: list[tuple[int, list[Cell]]] = []
    number, room = 0, limits.MAX_CELLS + limits.MAX_ROWS
    try:
        for number, cells in enumerate(_split(text, separator), start=1):
            if (room := room - len(cells)) < 0 or any(cells[limits.MAX_COLUMNS :]):
                raise too_many_cells(name)
            if any(cells):
                rows.append((number, list(cells[: limits.MAX_COLUMNS])))
    except csv.Error:
        cause = _("A quotation mark opens here and is never closed, or a cell is far too long.")
        raise FileError([FileFault(name, cause, row=number + 1)]) from None
    return RawSheet(name, "", rows, ends_mid_line=not text.endswith("\n"))


def cleaned(text: str) -> str:
    """So that names which look the same are the same."""
    if text.isascii():
        return text
    return _INVISIBLE.sub("", text if _PILE.search(text) else unicodedata.normalize("NFC", text))


def too_many_rows(name: str) -> FileError:
    cause = _("A table may have at most %(limit)s rows. Split the file.")
    return refusal(name, cause % {"limit": limits.MAX_ROWS})


def too_many_cells(name: str) -> FileError:
    cause = _("A file may have at most %(columns)s columns and %(cells)s cells. Split the file.")
    return refusal(name, cause % {"columns": limits.MAX_COLUMNS, "cells": limits.MAX_CELLS})


def _split(text: str, separator: str) -> Iterator[list[str]]:
    # An open quotation mark swallows all later rows, this last one too.
    lines = chain(map(re.Match.group, re.finditer(".*\n?", text)), ["\x01"])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    wrapped = '="' in text or "'" in text
    for cells in reader:
        if cells == ["\x01"]:
            return
        if cells and cells[-1].endswith("\x01"):
            raise csv.Error
        stripped = map(str.strip, cells)
        yield list(map(unwrapped, stripped) if wrapped else stripped)


def unwrapped(cell: str) -> str:
    """Without the wrappings that keep Excel from making a number of a name."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell[:1] == "'" and re.match(r"'[\d=+@-][^']*$", cell) else cell


def _on_most_lines(text: str, separator: str) -> bool:
    """Decides where no row of headings is known, as in a transposed table."""
    lines = [line for line in text[:_SAMPLE_LENGTH].split("\n") if line.strip()]
    return separator != " " and sum(separator in line for line in lines) > len(lines) / 2


def _known_columns(text: str, separator: str) -> int:
    lines = filter(str.strip, text[:_SAMPLE_LENGTH].split("\n"))
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    count = find_header(row[: limits.MAX_COLUMNS] for row in islice(rows, SEARCHED_ROWS))[0]
    # Spaces also stand within headings, so they separate only where nothing else does.
    return min(count, 1) if separator == " " else count
