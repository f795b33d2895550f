"""Where the rows of an Access table lie on its pages, and the fields in a row."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

from planning.files.optimalisering.fields import JET3, Type

DELETED, MOVED, OFFSET = 0x8000, 0x4000, 0x1FFF


class DamagedError(Exception):
    pass


@dataclass(frozen=True)
class Field:
    """A column, as its table's definition places it. Deleted columns leave gaps in the numbers."""

    name: str
    kind: int
    scale: int
    number: int
    is_fixed: bool
    position: int
    """Among the bytes of the fixed fields, or else among the fields of variable length."""
    length: int


def slots(page: bytes, version: int) -> Sequence[int]:
    """For each row of a page, its offset and its flags."""
    start = 8 if version == JET3 else 12
    [count] = struct.unpack_from("<H", page, start)
    return struct.unpack_from(f"<{count}H", page, start + 2)


def record(page: bytes, offsets: Sequence[int], index: int) -> bytes:
    """Rows fill a page from its end."""
    return page[offsets[index] & OFFSET : offsets[index - 1] & OFFSET if index else None]


def split(row: bytes, fields: Sequence[Field], version: int) -> list[bytes | bool | None]:
    """The bytes of each field, or None where it is empty. Yes/No takes no bytes."""
    width = 1 if version == JET3 else 2
    # A row has the columns that its table had when the row was last written.
    mask_start = len(row) - (int.from_bytes(row[:width], "little") + 7) // 8
    if mask_start < width:
        raise DamagedError
    filled = int.from_bytes(row[mask_start:], "little")
    bounds: Sequence[int] = ()
    values: list[bytes | bool | None] = []
    for field in fields:
        is_filled = bool(filled >> field.number & 1)
        if field.kind == Type.YES_NO or not is_filled:
            values.append(is_filled if field.kind == Type.YES_NO else None)
            continue
        if field.is_fixed:
            start, end = width + field.position, width + field.position + field.length
        else:
            bounds = bounds or (_old_bounds if version == JET3 else _bounds)(row, mask_start)
            start, end = bounds[field.position], bounds[field.position + 1]
        if not start <= end <= mask_start:
            raise DamagedError
        values.append(row[start:end])
    return values


def _bounds(row: bytes, mask_start: int) -> Sequence[int]:
    """Where each field of variable length starts, and the last ends. They are stored backwards."""
    [count] = struct.unpack_from("<H", row, mask_start - 2)
    if (start := mask_start - 4 - 2 * count) < 0:
        raise DamagedError
    return struct.unpack_from(f"<{count + 1}H", row, start)[::-1]


def _old_bounds(row: bytes, mask_start: int) -> Sequence[int]:
    """Access 97 has one byte for each, and lists the fields at which another 256 is to be added."""
    count, *before = row[mask_start - 1 :: -1]
    jumps = (len(row) - 1) // 256
    return [
        low + 256 * sum(first <= index for first in before[:jumps])
        for index, low in enumerate(before[jumps : jumps + count + 1])
    ]
