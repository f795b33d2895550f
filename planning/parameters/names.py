"""The names of a standard's segments. Typed as north; east, in quotes if one has a semicolon."""

import csv
from collections.abc import Iterable, Mapping
from typing import Any


def write_names(names: Iterable[str]) -> str:
    return "; ".join(
        '"{}"'.format(name.replace('"', '""')) if set(name) & set(';"') else name for name in names
    )


def read_names(text: str) -> list[str]:
    rows = csv.reader(text.splitlines(), delimiter=";", skipinitialspace=True)
    return list(dict.fromkeys(name.strip() for row in rows for name in row if name.strip()))


def with_new_names(
    standards: Iterable[dict[str, Any]], names: Mapping[str, str]
) -> list[dict[str, Any]]:
    """The rows of a scenario's standards, after some segments were renamed."""
    return [
        {**row, "segments": [names.get(name, name) for name in row["segments"]]}
        if "segments" in row
        else row
        for row in standards
    ]


def works_with_new_names(
    works: Iterable[dict[str, Any]], names: Mapping[str, str]
) -> list[dict[str, Any]]:
    """Committed works, or those of a known plan, after some segments were renamed."""
    return [{**row, "segment": names.get(row["segment"], row["segment"])} for row in works]
