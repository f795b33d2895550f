"""The value of a field in an Access file, from its type and its bytes."""

import struct
from datetime import datetime, timedelta
from enum import IntEnum
from uuid import UUID

import numpy as np

JET3 = 3  # Access 97. Later versions store text as Unicode.
_EPOCH = datetime(1899, 12, 30)
_COMPRESSED = b"\xff\xfe"


class Type(IntEnum):
    YES_NO = 1
    BYTE = 2
    INTEGER = 3
    LONG = 4
    CURRENCY = 5
    SINGLE = 6
    DOUBLE = 7
    DATE = 8
    BINARY = 9
    TEXT = 10
    LONG_TEXT = 12
    GUID = 15
    DECIMAL = 16
    LARGE_NUMBER = 19


_PLAIN: dict[int, str] = {
    Type.BYTE: "<B",
    Type.INTEGER: "<h",
    Type.LONG: "<i",
    Type.LARGE_NUMBER: "<q",
    Type.DOUBLE: "<d",
}


def decoded(kind: int, stored: bytes, *, version: int, scale: int = 0) -> object:
    """None for pictures, attachments and the like. `scale` is a Decimal's number of decimals."""
    if kind in _PLAIN:
        return struct.unpack_from(_PLAIN[kind], stored)[0]
    match kind:
        case Type.CURRENCY:
            return struct.unpack_from("<q", stored)[0] / 10_000
        case Type.SINGLE:
            # The shortest decimal with these bits is what was typed: 0.02, not 0.0199999996.
            return float(str(np.float32(struct.unpack_from("<f", stored)[0])))
        case Type.DECIMAL:
            sign, *words = struct.unpack_from("<B4I", stored)
            digits = int.from_bytes(struct.pack(">4I", *words))
            return (-digits if sign else digits) / 10**scale
        case Type.DATE:
            return _date(struct.unpack_from("<d", stored)[0])
        case Type.GUID:
            return str(UUID(bytes_le=stored[:16]))
        case Type.TEXT | Type.LONG_TEXT:
            return _text(stored, version).replace("\0", "")
    return None


def _date(days: float) -> datetime | None:
    """Before the epoch the days count back, and the time of day still counts forward."""
    try:
        return _EPOCH + timedelta(days=int(days) + abs(days) % 1)
    except (OverflowError, ValueError):
        return None


def _text(stored: bytes, version: int) -> str:
    if version == JET3:
        return stored.decode("cp1252", errors="replace")
    if not stored.startswith(_COMPRESSED):
        return stored.decode("utf-16-le", errors="replace")
    # A zero byte switches between one byte a letter and two.
    runs = stored[len(_COMPRESSED) :].split(b"\0")
    return "".join(
        run.decode("utf-16-le" if position % 2 else "latin-1", errors="replace")
        for position, run in enumerate(runs)
    )
