"""The backup file: lines of JSON under gzip.

First comes a header. Then each table has a line that describes it, and an array for each row. The
last line holds the SHA-256 of all lines before it.
"""

import gzip
import hashlib
import json
import os
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, BinaryIO

FORMAT = 1
OPENING = b'{"dikesite_backup":'
CLOSING = b'{"sha256":'

Row = list[Any]


class BackupError(Exception):
    """Says what stands in the way, and what to do."""


@dataclass(frozen=True)
class Header:
    made_at: str
    migrations: list[str]
    """Those that were applied, as app.name. They fix the tables and their columns."""


@dataclass(frozen=True)
class Table:
    model: str
    columns: list[str]
    last_id: int | None
    """The highest id ever given out. The trail names deleted rows by theirs, so none returns."""


@dataclass(frozen=True)
class Summary:
    header: Header
    rows: int


@contextmanager
def writing(path: Path, header: Header) -> Iterator[Callable[[Table | Row], None]]:
    """The file appears whole or not at all, and only its owner can read it."""
    path = Path(os.path.realpath(path))
    _refuse_other_file(path)
    digest = hashlib.sha256()
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".dikesite-", suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with gzip.GzipFile(filename="", mode="wb", fileobj=file, compresslevel=6) as packed:

                def add(content: object) -> None:
                    line = _line(asdict(content) if isinstance(content, Table) else content)
                    digest.update(line)
                    packed.write(line)

                add({"dikesite_backup": FORMAT, **asdict(header)})
                yield add
                packed.write(_line({"sha256": digest.hexdigest()}))
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    _sync(path.parent)


def check(file: BinaryIO) -> Summary:
    """Read the whole file, to know that it is sound before anything is done with it."""
    lines = _lines(file)
    first = next(lines)
    rows = sum(line.startswith(b"[") for line in lines)
    fields = json.loads(first)
    return Summary(Header(fields["made_at"], fields["migrations"]), rows)


def contents(file: BinaryIO) -> Iterator[Table | Row]:
    """Each table, followed by its rows."""
    lines = _lines(file)
    next(lines)
    for content in map(json.loads, lines):
        yield Table(**content) if isinstance(content, dict) else content


def _lines(file: BinaryIO) -> Iterator[bytes]:
    if not _opens_as_backup(file):
        raise BackupError("It is not a file that `backup` wrote, or its beginning is damaged.")
    digest = hashlib.sha256()
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as packed:
            for number, line in enumerate(packed):
                if number == 0:
                    _refuse_newer_format(line)
                if line.startswith(CLOSING):
                    # Reading to the end also has gzip test its own checksum.
                    if line != _line({"sha256": digest.hexdigest()}) or packed.read(1):
                        raise _damaged("was altered: its checksum does not fit")
                    return
                digest.update(line)
                yield line
    except EOFError as error:
        raise _damaged("is cut off") from error
    except (gzip.BadGzipFile, zlib.error) as error:
        raise _damaged("is damaged") from error
    raise _damaged("is cut off")


def _refuse_newer_format(header: bytes) -> None:
    number = header.removeprefix(OPENING).partition(b",")[0]
    if number.isdigit() and int(number) > FORMAT:
        raise BackupError(
            f"It has format {int(number)}, and this release reads up to format {FORMAT}. "
            "Install the newer release of Dikesite that made it."
        )


def _damaged(how: str) -> BackupError:
    return BackupError(f"The file {how}. Copy it again, or take another backup.")


def _opens_as_backup(file: BinaryIO) -> bool:
    file.seek(0)
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as packed:
            return packed.read(len(OPENING)) == OPENING
    except (EOFError, gzip.BadGzipFile, zlib.error):
        return False
    finally:
        file.seek(0)


def _refuse_other_file(path: Path) -> None:
    """A slip of the hand must not replace, say, the database itself."""
    if path.is_file():
        with path.open("rb") as file:
            if not file.read(1) or _opens_as_backup(file):
                return
    if path.exists():
        raise BackupError("It exists, and is not an earlier backup. Give the name of a new file.")


def _line(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"


def _sync(folder: Path) -> None:
    """Or a power cut could still undo the renaming."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
