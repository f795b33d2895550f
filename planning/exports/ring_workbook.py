"""A ring as a workbook that imports again unchanged, and the template for a new one."""

import io
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import load_workbook
from openpyxl.utils import get_column_letter

from planning.exports.spreadsheets import Cell, Sheet, write_xlsx
from planning.files.columns import definitions
from planning.files.columns.definitions import Layout
from planning.files.columns.headings import CHECKED
from planning.files.contents import RingData
from planning.files.tables import assembly
from planning.parameters import PARAMETERS
from planning.parameters.columns import Column
from planning.parameters.names import write_names

Record = dict[str, Any]
_RING_COLUMNS = {column.name for column in definitions.RING_COLUMNS}
_OTHER_CHANCES = {column.name for column in definitions.CHANCES[1:]}

# An invented ring.
_EXAMPLE_COLUMNS = (
    *("ring", "ring_name", "segment", "probability", "alpha", "rise_cm_per_year"),
    *("fixed_cost", "cost_per_cm", "lambda", "damage", "growth", "discount_rate"),
)
_EXAMPLE_ROWS: tuple[tuple[Cell, ...], ...] = (
    ("900", "Example (invented)", "900-1", "1/1000", 0.03, 0.5, 15, 0.5, 0.002, 4000, 0.02, 0.04),
    ("900", None, "900-2", "1/2000", 0.04, 0.4, 10, 0.35, 0.0015),
)


def ring_workbook(ring: RingData) -> bytes:
    """The ring's data, outlooks and scenario choices, a sheet for each table that has rows."""
    return write_xlsx(
        {
            layout.title: _sheet(layout, [{"ring": ring.code, **record} for record in records])
            for layout, records in _records(ring).items()
            if records
        }
    )


def template_workbook() -> bytes:
    """Two invented segments to overwrite, empty further tables, and what each column means."""
    sheets = {definitions.SEGMENTS.title: Sheet(_template_columns(), _EXAMPLE_ROWS)}
    for layout in (definitions.MEASURES, definitions.POINTS, definitions.STEPS):
        sheets[layout.title] = Sheet(_names(layout), [])
    sheets[_("Explanation")] = Sheet([_("Heading"), _("What to fill in")], _explanation())
    return _with_text_columns(write_xlsx(sheets))


def _with_text_columns(content: bytes) -> bytes:
    """Excel then keeps 16-1, 28.10 and 1/2000 as they are typed."""
    book = load_workbook(io.BytesIO(content))
    for tab in book.worksheets:
        for position, cells in enumerate(tab.iter_cols(), start=1):
            if cells[0].value in ("ring", "segment", "measure", "probability"):
                tab.column_dimensions[get_column_letter(position)].number_format = "@"
                for cell in cells:
                    cell.number_format = "@"
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _names(layout: Layout) -> list[str]:
    left_out = _OTHER_CHANCES | (_RING_COLUMNS if layout is definitions.SEGMENTS else set())
    return [column.name for column in layout.columns if column.name not in left_out]


def _template_columns() -> list[str]:
    return list(dict.fromkeys([*_EXAMPLE_COLUMNS, *_names(definitions.SEGMENTS)]))


def _explanation() -> list[tuple[str, str]]:
    hints = {each.column.name: str(each.hint) for each in PARAMETERS.values() if each.column}
    hints["discount_rate"] = _("Optional, as are all later columns. Empty: 4% a year.")
    return [
        ("ring, ring_name", _("The ring's code and name. Once for each ring is enough.")),
        ("segment", _("A name, unique in the ring.")),
        *((name, hints[name]) for name in _template_columns() if name in hints),
        (definitions.MEASURES.title, _("Optional sheet: strengthening other than height.")),
        (definitions.POINTS.title, _("Optional sheet, in place of probability, alpha and rise.")),
        (definitions.STEPS.title, _("Optional sheet, in place of the cost columns.")),
    ]


def _records(ring: RingData) -> dict[Layout, list[Record]]:
    content = ring.document.to_json()
    segments, discount = content["segments"], content["discount"]
    own = {
        "ring_name": ring.name,
        **_cells(content, assembly.TOP),
        **_cells(content["grid"], assembly.GRID),
        **_cells(content["damage"], assembly.DAMAGE),
        "compounding": discount["compounding"],
        "source": ring.source,
    }
    bands: dict[int, Record] = {}
    if len(discount["rates"]) == 1:
        own["discount_rate"] = discount["rates"].pop()["rate"]
    for key, column in (("rates", "rate"), ("investment_rates", "investment_rate")):
        for band in discount[key]:
            bands.setdefault(band["after_years"], {})[column] = band["rate"]
    return {
        definitions.SEGMENTS: [
            {
                **_cells(each, assembly.SEGMENT),
                **_cells(each["probability"], assembly.PROBABILITY),
                **_cells(each["cost"], assembly.COST),
            }
            for each in segments
        ],
        definitions.RINGS: [own],
        definitions.MEASURES: [
            {"segment": each["name"], **_cells(measure, assembly.MEASURE)}
            for each in segments
            for measure in each["measures"]
        ],
        definitions.POINTS: _curves(segments, "probability", "points"),
        definitions.STEPS: _curves(segments, "cost", "steps"),
        definitions.BANDS: [{"after_years": years, **bands[years]} for years in sorted(bands)],
        definitions.STANDARDS: [
            {**each, "for_segments": write_names(each.get("segments", ())) or None}
            for each in content["standards"]
        ],
        definitions.BUDGETS: content["budgets"],
        definitions.CLIMATES: [
            {
                "climate_outlook": outlook.name,
                "damage_factor": outlook.damage_factor,
                "extra_growth": outlook.extra_growth,
                **change,
                "probability": change.get("initial_probability"),
            }
            for outlook in ring.climate_outlooks
            for change in [vars(each) for each in outlook.segments] or [{}]
        ],
        definitions.ECONOMIES: [
            {"economic_outlook": each.name, "growth": each.growth}
            for each in ring.economic_outlooks
        ],
    }


def _cells(part: Mapping[str, Any], fields: Mapping[str, str]) -> Record:
    return {column: part.get(key) for key, column in fields.items()}


def _curves(segments: Iterable[Record], curve: str, key: str) -> list[Record]:
    return [
        {"segment": each["name"], **entry}
        for each in segments
        for entry in each[curve].get(key, ())
    ]


def _sheet(layout: Layout, records: list[Record]) -> Sheet:
    shown = [column for column in layout.columns if column.name in _names(layout)]
    return Sheet(
        [_heading(column, records) for column in shown],
        [[_cell(record.get(column.name)) for column in shown] for record in records],
    )


def _heading(column: Column, records: list[Record]) -> str:
    """Stored values are accepted ones, so the heading vouches for those that look unusual."""
    values = [record.get(column.name) for record in records]
    flat = [one for value in values for one in (value if isinstance(value, list) else [value])]
    unusual = any(isinstance(value, int | float) and column.doubts(value) for value in flat)
    unusual |= column.name == "cost_per_cm" and any(map(definitions.seems_per_metre, records))
    return f"{column.name} ({CHECKED})" if unusual else column.name


def _cell(value: Cell | list[float]) -> Cell:
    if isinstance(value, list):
        return " ".join(repr(each).removesuffix(".0") for each in value) or None
    if isinstance(value, bool):
        return "yes" if value else "no"
    return None if value == "" else value
