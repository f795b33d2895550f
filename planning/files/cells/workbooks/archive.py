"""The parts of a zipped workbook, and their XML as a stream. Each is counted before it is read."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from itertools import chain
from typing import TypeAlias
from xml.parsers import expat

from django.utils.translation import gettext as _

from planning.files import limits
from planning.files.cells.workbooks.book import Book
from planning.files.fault_log import refusal

Attributes: TypeAlias = dict[str, str]
Event: TypeAlias = tuple[str, Attributes, str]
"""A tag without its prefix, as row or /row, its attributes, and the text since the last tag."""

_CHUNK = 65_536
_LONGEST_RUN = 1_000_000  # Bytes without the end of a tag.
_MOST_NAMES = 5_000  # Of tags and attributes.
_DEEPEST = 200


class Archive:
    def __init__(self, content: bytes, book: Book) -> None:
        self._book = book
        book.count("parts", content.count(b"PK\x01\x02"))
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._entries = {
            entry.filename.replace("\\", "/").casefold(): entry for entry in self._zip.infolist()
        }
        self._unpacked = 0
        self._check_size(sum(entry.file_size for entry in self._entries.values()))

    def find(self, pattern: str) -> str:
        """The first part whose name, in lower case, fits. Empty if none does."""
        return next((path for path in self._entries if re.fullmatch(pattern, path)), "")

    def read(self, path: str) -> bytes:
        entry = self._entries[path.casefold()]
        # Other methods unpack without bound, as does a read that is given no size.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile(path)
        self._unpacked += entry.file_size  # Many sheets can name one part.
        self._check_size(self._unpacked)
        with self._zip.open(entry) as part:
            return part.read(entry.file_size)

    def related(self, main: str) -> dict[str, tuple[str, str]]:
        """By id: the kind and the path of each part that the main one refers to."""
        folder, name = posixpath.split(main)
        parts = {}
        for tag, attributes, _text in self.events(f"{folder}/_rels/{name}.rels"):
            if tag == "Relationship":
                self._book.count("parts")
                path = posixpath.normpath(posixpath.join("/", folder, attributes["Target"]))
                parts[attributes["Id"]] = attributes["Type"].rpartition("/")[2], path.lstrip("/")
        return parts

    def of_kind(self, parts: dict[str, tuple[str, str]], wanted: str) -> str:
        """Some writers refer to a part that they leave out, and others do the reverse."""
        paths = (path for kind, path in parts.values() if kind == wanted)
        present = (path for path in paths if path.casefold() in self._entries)
        return next(present, "") or self.find(rf"xl/{wanted.casefold()}\.(xml|bin)")

    def events(self, path: str, **counted: tuple[str, ...]) -> Iterator[Event]:
        """Nothing for an empty path. `counted` gives the tags that count for each limit."""
        if not path:
            return iter(())
        content = self.read(path)
        for what, tags in counted.items():
            self._book.count(what, sum(content.count(f"<{tag}".encode()) for tag in tags))
        self._book.count("elements", content.count(b"<") - content.count(b"</"))
        return chain.from_iterable(self._batches(content))

    def _batches(self, content: bytes) -> Iterator[list[Event]]:
        batch: list[Event] = []
        pieces: list[str] = []
        nothing: Attributes = {}
        depth = 0

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            batch.append((tag.rpartition(":")[2], attributes, "".join(pieces)))
            pieces.clear()

        def end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            batch.append(("/" + tag.rpartition(":")[2], nothing, "".join(pieces)))
            pieces.clear()

        names: dict[str, str] = {}
        parser = expat.ParserCreate(intern=names)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = pieces.append
        parser.StartDoctypeDeclHandler = _no_doctype
        run = 0
        for at in range(0, len(content) + 1, _CHUNK):
            parser.Parse(content[at : at + _CHUNK], at + _CHUNK > len(content))
            run = 0 if batch else run + _CHUNK
            if run > _LONGEST_RUN:
                raise self._book.too_long()
            if depth > _DEEPEST or len(names) > _MOST_NAMES:
                raise expat.ExpatError
            yield batch
            batch.clear()

    def _check_size(self, size: int) -> None:
        if size > limits.MAX_UNPACKED_BYTES:
            cause = _("This file unpacks to more than the limit of %(limit)s MB. Split it.")
            limit = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
            raise refusal(self._book.name, cause % {"limit": limit})


def unprefixed(attributes: Attributes) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def _no_doctype(*_declaration: object) -> None:
    """No workbook has one, and its entities can grow without bound."""
    raise expat.ExpatError
