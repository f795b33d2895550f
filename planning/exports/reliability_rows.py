"""Assessments and designs as rows of a workbook: one for each mechanism, with a column a year."""

from collections.abc import Iterator, Sequence
from typing import Any

from planning.files.columns.reliability import INDEX, index_in, yearly_column
from planning.parameters.names import write_names

Record = dict[str, Any]
MOST_YEAR_COLUMNS = 200


def assessment_rows(segments: Sequence[Record]) -> list[Record]:
    wide = _fits_in_columns(segments)
    return [
        {"segment": segment["name"], **row}
        for segment in segments
        for row in _curves(segment, segment, wide=wide)
    ]


def design_rows(segments: Sequence[Record]) -> list[Record]:
    """A design's cost stands in its first row alone, so that it is changed in one place."""
    wide, rows = _fits_in_columns(segments), []
    for segment in segments:
        for design in segment.get("designs", ()):
            names = {"segment": segment["name"], "design": design["name"]}
            first, *others = list(_curves(segment, design, wide=wide)) or [{}]
            own = {"cost": design["cost"], "part": design["part"]}
            rows.append({**names, **own, "builds_on": write_names(design["builds_on"]), **first})
            rows += ({**names, **row} for row in others)
    return rows


def _fits_in_columns(segments: Sequence[Record]) -> bool:
    years = {year for segment in segments for year in segment.get("reliability_years", ())}
    return len(years) <= MOST_YEAR_COLUMNS and all(yearly_column(str(year)) for year in years)


def _curves(segment: Record, holder: Record, *, wide: bool) -> Iterator[Record]:
    for mechanism, indices in holder.get("reliability_index", {}).items():
        points = zip(segment["reliability_years"], indices, strict=True)
        if wide:
            yield {"mechanism": mechanism, **{index_in(year).name: one for year, one in points}}
        else:
            yield from ({"mechanism": mechanism, "year": y, INDEX.name: one} for y, one in points)
