"""The template for a trajectory with failure mechanisms and designs. Its figures are invented."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from planning.exports.ring_workbook import spoken_workbook
from planning.exports.spreadsheets import Cell, Sheet
from planning.files.columns import definitions
from planning.files.columns.dutch_headings import spoken, spoken_title
from planning.files.columns.reliability import index_in
from planning.parameters.names import write_names

_YEARS = [index_in(year).name for year in (2025, 2075, 2125)]
_SEGMENT_COLUMNS = (
    *("ring", "ring_name", "segment", "length_m", "min_interval_years", "damage", "growth"),
    *("discount_rate", "start_year", "horizon_years", "risk_sampling"),
)


def designs_template() -> bytes:
    """Two sections to overwrite, and what each sheet means."""
    overflow, piping = pgettext("mechanism", "overflow"), pgettext("mechanism", "piping")
    revetment = pgettext("mechanism", "revetment")
    weakest, independent = pgettext("rule", "weakest link"), pgettext("rule", "independent")
    berm, crest, screen = _("a berm"), _("a higher crest"), _("a piping screen")
    both = _("%(first)s and %(last)s") % {"first": crest, "last": screen}
    tables: dict[definitions.Layout, tuple[list[str], list[list[Cell]]]] = {
        definitions.SEGMENTS: (
            list(_SEGMENT_COLUMNS),
            [
                ["901", _("Example (invented)"), "1", 800, 10, 6000, 0.01, 0.03, 2025, 100],
                ["901", None, "2", 1250, 10],
            ],
        ),
        definitions.MECHANISMS: (
            ["mechanism", "rule"],
            [[overflow, weakest], [piping, independent], [revetment, weakest]],
        ),
        definitions.ASSESSMENTS: (
            ["segment", "mechanism", *_YEARS],
            [
                ["1", overflow, 3.9, 3.5, 3.1],
                ["1", piping, 3.3, 3.2, 3.1],
                ["2", overflow, 4.3, 4.0, 3.7],
                ["2", piping, 3.6, 3.5, 3.4],
                ["2", revetment, 3.7, 3.5, 3.3],
            ],
        ),
        definitions.DESIGNS: (
            ["segment", "design", "cost", "part", "builds_on", "mechanism", *_YEARS],
            [
                ["1", crest, 4.5, None, None, overflow, 4.8, 4.5, 4.2],
                ["1", screen, 2.4, None, None, piping, 4.9, 4.8, 4.7],
                ["1", both, 6.9, None, write_names([crest, screen]), overflow, 4.8, 4.5, 4.2],
                ["1", both, None, None, None, piping, 4.9, 4.8, 4.7],
                ["2", berm, 3.1, None, None, piping, 4.6, 4.5, 4.4],
                ["2", _("a new revetment"), 5.2, revetment, None, revetment, 5.0, 4.8, 4.6],
            ],
        ),
        definitions.COMMITTED: (["segment", "committed_year", "design"], []),
    }
    sheets = {
        spoken_title(layout.title): Sheet(list(map(spoken, names)), rows)
        for layout, (names, rows) in tables.items()
    }
    return spoken_workbook(sheets, _explanation())


def _explanation() -> list[tuple[str, str]]:
    by_sheet = {
        definitions.SEGMENTS: _(
            "A row for each section, along the dike. Fill in the ring's own cells once. Amounts "
            "are in millions."
        ),
        definitions.MECHANISMS: _(
            "A row for each failure mechanism. With the rule weakest link only the worst section "
            "counts. With independent the sections add up."
        ),
        definitions.ASSESSMENTS: _(
            "A row for each section and mechanism, with the reliability index of today's dike, "
            "for the whole section. Change or add years in the headings as you need."
        ),
        definitions.DESIGNS: _(
            "A row for each mechanism that a design changes. Give its whole cost in one of them."
        ),
        definitions.COMMITTED: _("Optional sheet: works that have been decided on."),
    }
    by_column = {
        "risk_sampling": _("Empty: in the middle of each year. VRTOOL uses year_start."),
        "part": _(
            "Empty: the body. Each part has one design at a time, and two parts never change the "
            "same mechanism."
        ),
        "builds_on": _(
            "Designs of the same part, apart by semicolons. Where one of them stands, its cost is "
            "taken off."
        ),
    }
    return [
        *((spoken_title(layout.title), text) for layout, text in by_sheet.items()),
        *((spoken(name), text) for name, text in by_column.items()),
    ]
