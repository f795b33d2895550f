"""Brings the Dutch catalog up to date with the source: `python -m tests.translations`.

It adds new messages to django.po, drops unused ones, compiles django.mo, and lists what is still
to translate. Fill those in and run it again. It needs none of the gettext programs.
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parents[1]
PO_FILE = ROOT / "planning/locale/nl/LC_MESSAGES/django.po"
MO_FILE = PO_FILE.with_suffix(".mo")
SOURCE_FOLDERS = ("dikesite", "planning", "solver", "templates")

FUNCTIONS = ("gettext", "ngettext", "pgettext", "npgettext")
KEYWORDS = {
    "_": None,
    "gettext_noop": None,
    **{name + lazy: DEFAULT_KEYWORDS[name] for name in FUNCTIONS for lazy in ("", "_lazy")},
}
STRING = r"""u?(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")"""
# Django rewrites a template's tags as such calls, amid filler that is not valid Python.
CALL = re.compile(rf"\b(_|n?p?gettext)\(({STRING}(?:, {STRING})*)")


def python_messages(path: Path) -> Iterator[Message]:
    for _line, text, _comments, context in extract_from_file("python", path, KEYWORDS):
        yield Message(text, context=context)
    # Babel does not look inside f-strings.
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.FormattedValue):
            yield from _calls_in(ast.unparse(node.value))


def template_messages(source: str) -> Iterator[Message]:
    return _calls_in(templatize(source))


def _calls_in(code: str) -> Iterator[Message]:
    for function, arguments in CALL.findall(code):
        texts = ast.literal_eval(f"[{arguments}]")
        context = texts.pop(0) if "p" in function else None
        yield Message(tuple(texts) if len(texts) > 1 else texts[0], context=context)


def source_messages() -> Iterator[Message]:
    """Every text that is marked for translation, file by file, so that related ones stay close."""
    for folder in SOURCE_FOLDERS:
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix == ".py":
                yield from python_messages(path)
            elif path.suffix in {".html", ".txt"}:
                yield from template_messages(path.read_text(encoding="utf-8"))


def read_catalog() -> Catalog:
    with PO_FILE.open("rb") as file:
        return read_po(file, abort_invalid=True)


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    """A message's one text, or its singular and plural."""
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def untranslated(catalog: Catalog) -> list[str]:
    return [
        forms(message.id)[0]
        for message in catalog
        if message.id and (message.fuzzy or not all(forms(message.string)))
    ]


def refresh() -> Catalog:
    catalog = read_catalog()
    source = Catalog(creation_date=catalog.creation_date)
    for message in source_messages():
        source.add(message.id, context=message.context)
    catalog.update(source, no_fuzzy_matching=True)
    with PO_FILE.open("wb") as file:
        write_po(file, catalog, width=100, no_location=True, ignore_obsolete=True)
    with MO_FILE.open("wb") as file:
        write_mo(file, read_catalog())
    return catalog


if __name__ == "__main__":
    if missing := untranslated(refresh()):
        sys.exit("\n".join([f"Translate these in {PO_FILE.relative_to(ROOT)}:", *missing]))
