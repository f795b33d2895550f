"""Text that is not a table: a web page, XML, or a document with words around it."""

import re

from django.utils.translation import gettext as _

from planning.files.contents import FileFault
from planning.files.fault_log import Findings, refusal

_COMMENTS = re.compile(r"(?:\s++|(?://|#)[^\n]*+|(?>/\*.*?\*/)|(?><!--.*?-->))*+", re.DOTALL)
_DOCUMENT = re.compile(r"\s*+(?:\[\s*+)?\{")
_FENCE = re.compile(r"^ {0,3}(?:`{3,}+|~{3,}+)[\w \t]*+\r?$", re.MULTILINE)
_PAGE = re.compile(
    r"<(?:!doctype html|html|head|body|meta|table|style|div|link|title)[\s>]|MIME-Version:", re.I
)
_XML = re.compile(r"<\?xml|<[\w:]+\s+xmlns")
# What stands before the content is looked for this far, so that a long table is not searched.
_OPENING = 100_000


def check_not_markup(name: str, text: str) -> None:
    """Web applications often export these under the name .xls, and Excel opens them."""
    start = _after_comments(text)
    if _PAGE.match(text, start):
        kind = _("This is a web page (HTML), whatever its name says, and not a workbook.")
    elif _XML.match(text, start):
        kind = _("This is an XML file, whatever its name says, and not a workbook.")
    else:
        return
    raise refusal(name, f"{kind} {_('Open it in Excel, and save it as xlsx or CSV.')}")


def document_in(name: str, text: str, findings: Findings) -> str | None:
    """The JSON in the text, at its own line numbers. None if the text holds no document."""
    start, end = _after_comments(text), len(text)
    if not _DOCUMENT.match(text, start):
        fences = list(_FENCE.finditer(text, 0, _OPENING))[::2]
        starts = (_after_comments(text, fence.end()) for fence in fences[:100])
        if not (start := next((at for at in starts if _DOCUMENT.match(text, at)), 0)):
            return None
        if closing := _FENCE.search(text, start):
            end = closing.start()
            later = _FENCE.search(text, closing.end())
            if later and _DOCUMENT.match(text, _after_comments(text, later.end())):
                cause = _("This text holds several blocks of JSON. Give each its own file.")
                raise refusal(name, cause)
    if not text[:start].strip():
        return text
    findings.note(FileFault(name, _("The comments or text around the JSON are left out.")))
    return "\n" * text.count("\n", 0, start) + text[start:end]


def _after_comments(text: str, start: int = 0) -> int:
    comments = _COMMENTS.match(text, start, start + _OPENING)
    return comments.end() if comments else start
