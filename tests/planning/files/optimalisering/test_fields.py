import struct
from datetime import datetime

import pytest

from planning.files.optimalisering.fields import Type, decoded
from planning.files.optimalisering.records import DamagedError, Field, split


@pytest.mark.parametrize(
    ("kind", "stored", "value"),
    [
        (Type.BYTE, b"\xc8", 200),
        (Type.INTEGER, struct.pack("<h", -2), -2),
        (Type.LARGE_NUMBER, struct.pack("<q", 2**40), 2**40),
        (Type.CURRENCY, struct.pack("<q", -85_000), -8.5),
        (Type.SINGLE, struct.pack("<f", 0.02), 0.02),
        (Type.DECIMAL, struct.pack("<B4I", 0, 0, 0, 0, 500), 0.0005),
        (Type.DECIMAL, struct.pack("<B4I", 0x80, 0, 0, 1, 0), -4294.967296),
        (Type.DATE, struct.pack("<d", -1.25), datetime(1899, 12, 29, 6)),
        (Type.TEXT, "Súdwest".encode("utf-16-le"), "Súdwest"),
        (Type.TEXT, b"\xff\xfeS\xfad \0\xac\x20\0 5", "Súd € 5"),
    ],
)
def test_each_type_gives_its_value(kind, stored, value):
    assert decoded(kind, stored, version=4, scale=6) == value


FIELDS = [
    Field("fixed", Type.BYTE, 0, number=0, is_fixed=True, position=0, length=1),
    Field("after a deleted one", Type.TEXT, 0, number=2, is_fixed=False, position=1, length=0),
    Field("added later", Type.LONG, 0, number=9, is_fixed=True, position=1, length=4),
]


def test_a_row_from_before_a_change_of_design_is_split():
    row = b"\3\0" + b"\7" + b"oldnew" + struct.pack("<4H", 9, 6, 3, 2) + b"\7"
    assert split(row, FIELDS, 4) == [b"\7", b"new", None]
    with pytest.raises(DamagedError):
        split(row.replace(b"\x09", b"\x50"), FIELDS, 4)


def test_a_long_row_of_access_97_is_split():
    row = b"\3" + b"\7" + b"x" * 260 + b"new" + bytes([9, 6, 2, 1, 2]) + b"\7"
    assert split(row, FIELDS, 3) == [b"\7", b"new", None]
