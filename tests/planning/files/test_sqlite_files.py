import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from planning.files import sqlite_files
from planning.files.sqlite_files import Limits, UnreadableError, opened

LIMITS = Limits(size=200_000, values=10_000, seconds=5)


@pytest.fixture
def content(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        database.executescript(f"""
            PRAGMA journal_mode = WAL;
            CREATE TABLE Dike (Height, twice AS (2 * Height));
            CREATE VIEW endless AS WITH RECURSIVE n(Height) AS
                (SELECT 1 UNION ALL SELECT Height + 1 FROM n) SELECT * FROM n;
            CREATE VIRTUAL TABLE boxes USING rtree(Height, low, high);
            INSERT INTO Dike SELECT * FROM endless LIMIT 1000;
            ALTER TABLE Dike ADD COLUMN remark DEFAULT '{"x" * 1000}';
        """)
    return (tmp_path / "a.db").read_bytes()


def read(content, table="dike", column="height", **limits):
    with opened(content, replace(LIMITS, **limits)) as database:
        return list(database.rows(table, [column]))


def test_stored_rows_are_read_from_a_file_in_wal_mode(content):
    assert read(content) == [(height,) for height in range(1, 1001)]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"table": "endless"}, "no table endless"),
        ({"table": "boxes"}, "no table boxes"),
        ({"column": "twice"}, "lacks these columns: twice"),
        ({"column": "remark"}, "larger than"),
        ({"size": 1_000}, "larger than"),
        ({"values": 999}, "more than 999 values"),
        ({"seconds": 0}, "too long"),
    ],
)
def test_nothing_is_computed_and_all_is_bounded(content, asked, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(content, **asked)


def test_the_schema_has_a_time_limit_of_its_own(content, monkeypatch):
    monkeypatch.setattr(sqlite_files, "SCHEMA_SECONDS", 0)
    with pytest.raises(UnreadableError, match="too long"):
        read(content)


@pytest.mark.parametrize(("length", "cause"), [(0, "not an SQLite"), (16, "cut"), (9000, "cut")])
def test_a_file_that_is_cut_off_is_refused(content, length, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(content[:length])
