"""Tells the kind of a workbook by its content, and reads its sheets."""

from django.utils.translation import gettext as _

from planning.files.cells.values import RawSheet
from planning.files.cells.workbooks import REPORT
from planning.files.cells.workbooks.archive import Archive
from planning.files.cells.workbooks.book import Book
from planning.files.cells.workbooks.ods import read_ods
from planning.files.cells.workbooks.xls import read_xls
from planning.files.cells.workbooks.xlsb import read_xlsb
from planning.files.cells.workbooks.xlsx import read_xlsx
from planning.files.contents import FileError
from planning.files.fault_log import Findings, refusal


def read_workbook(name: str, content: bytes, findings: Findings) -> list[RawSheet]:
    book = Book(name, findings)
    try:
        if content.startswith(b"PK"):
            _read_zipped(Archive(content, book), book)
        else:
            read_xls(content, book)
    except FileError:
        raise
    except Exception as error:  # A damaged part can make a library raise anything.
        cause = _("This workbook is damaged or cut off. Open it in Excel, and save it again.")
        raise refusal(name, cause) from error
    return book.sheets


def _read_zipped(archive: Archive, book: Book) -> None:
    if main := archive.find(r"xl/workbook\d*\.xml"):
        read_xlsx(archive, main, book)
    elif main := archive.find(r"xl/workbook\d*\.bin"):
        read_xlsb(archive, main, book)
    elif archive.find(r"content\.xml"):
        read_ods(archive, book)
    else:
        cause = _(
            "This is not an xlsx, .xlsb or .ods workbook. Save a Numbers file as xlsx or CSV, and "
            "unpack a zip archive first."
        )
        raise refusal(book.name, cause)
    properties = archive.events(archive.find(r"docprops/core\.xml"))
    if any(tag == "/category" and text == REPORT for tag, _attributes, text in properties):
        book.findings.suspicions[book.name] = _(
            "This is a report from Dikesite, not a table to import. For a file that can be edited "
            "and imported again, press Workbook on the ring's page."
        )
