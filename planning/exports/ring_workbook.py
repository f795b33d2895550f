"""A ring as a workbook that imports again unchanged, and the template for a new one."""

import io
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import load_workbook
from openpyxl.utils import get_column_letter

import solver
from planning.exports.reliability_rows import Record, assessment_rows, design_rows
from planning.exports.spreadsheets import Cell, Sheet, write_xlsx
from planning.files.columns import definitions
from planning.files.columns.definitions import Layout
from planning.files.columns.dutch_headings import spoken, spoken_title
from planning.files.columns.headings import CHECKED
from planning.files.columns.reliability import LENGTH, index_in, year_of
from planning.files.contents import RingData
from planning.files.tables import assembly
from planning.parameters import PARAMETERS
from planning.parameters.columns import Column
from planning.parameters.names import write_names

_RING_COLUMNS = {column.name for column in definitions.RING_COLUMNS}
_OTHER_CHANCES = {column.name for column in (*definitions.CHANCES[1:], definitions.DECIMATION)}
_TEXT_COLUMNS = ("ring", "trajectory", "segment", "measure", "probability", "design", "builds_on")
_OF_ASSESSED = {LENGTH.name, definitions.HEIGHT_MECHANISM.name}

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
    sheets = {_title(definitions.SEGMENTS): Sheet(_spoken(template_columns()), _EXAMPLE_ROWS)}
    for layout in (definitions.MEASURES, definitions.POINTS, definitions.STEPS):
        sheets[_title(layout)] = Sheet(_spoken(_names(layout)), [])
    return spoken_workbook(sheets, _explanation())


def spoken_workbook(sheets: Mapping[str, Sheet], explanation: list[tuple[str, str]]) -> bytes:
    """A template of these sheets, which have their headings in the active language."""
    explained = {_("Explanation"): Sheet([_("Heading"), _("What to fill in")], explanation)}
    return _with_text_columns(write_xlsx({**sheets, **explained}))


def _spoken(names: Iterable[str]) -> list[str]:
    return list(map(spoken, names))


def _title(layout: Layout) -> str:
    return spoken_title(layout.title)


def _with_text_columns(content: bytes) -> bytes:
    """Excel then keeps 16-1, 28.10 and 1/2000 as they are typed."""
    book = load_workbook(io.BytesIO(content))
    for tab in book.worksheets:
        for position, cells in enumerate(tab.iter_cols(), start=1):
            if cells[0].value in _spoken(_TEXT_COLUMNS):
                tab.column_dimensions[get_column_letter(position)].number_format = "@"
                for cell in cells:
                    cell.number_format = "@"
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _names(layout: Layout) -> list[str]:
    left_out = _OTHER_CHANCES | _OF_ASSESSED
    left_out |= _RING_COLUMNS if layout is definitions.SEGMENTS else set()
    names = [column.name for column in layout.columns if column.name not in left_out]
    # Last, so that what fills in a sheet by position finds the other columns where they were.
    return sorted(names, key=lambda name: name == "trajectory")


def template_columns() -> list[str]:
    return list(dict.fromkeys([*_EXAMPLE_COLUMNS, *_names(definitions.SEGMENTS)]))


def _explanation() -> list[tuple[str, str]]:
    hints = {each.column.name: str(each.hint) for each in PARAMETERS.values() if each.column}
    hints["discount_rate"] = _("Optional, as are all later columns. Empty: 4% a year.")
    hints["trajectory"] = _("The legal trajectory that the segment lies in, such as 16-1.")
    hints["segment"] = _("A name, unique in the ring.")
    names = [name for name in template_columns() if name in hints]
    return [
        (
            ", ".join(_spoken(["ring", "ring_name"])),
            _("The ring's code and name. Once for each ring is enough."),
        ),
        *zip(_spoken(names), (hints[name] for name in names), strict=True),
        (_title(definitions.MEASURES), _("Optional sheet: strengthening other than height.")),
        (_title(definitions.POINTS), _("Optional sheet, in place of probability, alpha and rise.")),
        (_title(definitions.STEPS), _("Optional sheet, in place of the cost columns.")),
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
    # What follows from the start year is left empty, and so moves when that is changed.
    if own["grid_years"] == list(solver.default_years(own["start_year"], own["horizon_years"])):
        del own["grid_years"]
    if own["first_works_year"] == own["start_year"]:
        del own["first_works_year"]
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
                "trajectory": ring.trajectories.get(each["name"]),
                **_height_curve(each),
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
        definitions.MECHANISMS: [
            _cells(each, assembly.MECHANISM) for each in content.get("mechanisms", ())
        ],
        definitions.ASSESSMENTS: assessment_rows(segments),
        definitions.DESIGNS: design_rows(segments),
        definitions.COMMITTED: [
            _cells(each, assembly.COMMITTED) for each in content.get("committed_works", ())
        ],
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


def _height_curve(segment: Record) -> Record:
    if "probability" not in segment:
        return {}
    probability = _cells(segment["probability"], assembly.PROBABILITY)
    return probability | _cells(segment["cost"], assembly.COST)


def _curves(segments: Iterable[Record], curve: str, key: str) -> list[Record]:
    return [
        {"segment": each["name"], **entry}
        for each in segments
        for entry in each.get(curve, {}).get(key, ())
    ]


def _sheet(layout: Layout, records: list[Record]) -> Sheet:
    shown = _columns(layout, records)
    return Sheet(
        [_heading(column, records) for column in shown],
        [[_cell(record.get(column.name)) for column in shown] for record in records],
    )


def _columns(layout: Layout, records: list[Record]) -> list[Column]:
    """The usual ones, and those for assessments where they are filled."""
    columns = {column.name: column for column in layout.columns}
    filled = {name for record in records for name, value in record.items() if value is not None}
    if layout.yearly:
        idle = {column.name for column in definitions.IN_ONE_YEAR} - filled
        years = sorted(filter(None, map(year_of, filled)))
        return [*(one for name, one in columns.items() if name not in idle), *map(index_in, years)]
    names = [*_names(layout), *sorted(filled & _OF_ASSESSED, reverse=True)]
    if layout is definitions.SEGMENTS and not any("probability" in one for one in records):
        of_heights = {*assembly.PROBABILITY.values(), *assembly.COST.values()}
        names = [name for name in names if name not in of_heights]
    return [columns[name] for name in names]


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
