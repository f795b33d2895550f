"""What the readers of files are given, and what they hand back. Nothing here needs a database."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

import solver
from planning.files.baselines import KnownPlan, SectionNorms
from planning.files.column_choices import ColumnChoice
from planning.files.tool_settings import ToolSettings


@dataclass(frozen=True)
class ReadSettings:
    """Choices that override a file. None leaves the file's own value, or else the default."""

    start_year: int | None = None
    discount_rate: float | None = None
    """A fraction per year."""
    max_height_cm: float | None = None
    tool: ToolSettings = field(default_factory=ToolSettings)
    """For the database of OptimaliseRing alone."""
    columns: tuple[ColumnChoice, ...] = ()
    """For tables alone."""


@dataclass(frozen=True)
class SegmentClimateData:
    """What a climate outlook changes in one segment. None keeps the segment's own value."""

    segment: str
    initial_probability: float | None = None
    alpha: float | None = None
    rise_cm_per_year: float | None = None


@dataclass(frozen=True)
class ClimateOutlookData:
    name: str
    segments: tuple[SegmentClimateData, ...] = ()
    damage_factor: float = 1.0
    extra_growth: float = 0.0


@dataclass(frozen=True)
class EconomicOutlookData:
    name: str
    growth: float


@dataclass(frozen=True)
class RingData:
    """One ring. From a table or a database, the document's name is the ring's code."""

    code: str
    name: str
    document: solver.Document
    climate_outlooks: tuple[ClimateOutlookData, ...] = ()
    economic_outlooks: tuple[EconomicOutlookData, ...] = ()
    source: str = ""
    """Where the data come from, such as the file's name."""
    complete: bool = False
    """What a scenario document leaves out has its default. A table may just lack the column."""
    trajectories: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The legal trajectory of each segment that has one, by the segment's name."""
    by_default: bool = field(default=False, compare=False)
    """A table that states none of a scenario's assumptions."""
    known_plans: tuple[KnownPlan, ...] = ()
    section_norms: SectionNorms | None = None


@dataclass(frozen=True)
class SeenColumn:
    """A column of a file, and what the reader made of it."""

    file: str
    sheet: str
    table: str
    """The title of its table's layout."""
    text: str
    column: str | None
    """None for a column that is left out."""
    unit: str
    first_cell: str
    first_value: object = None
    """What that cell gave, in the document's unit. None if it was left out or refused."""
    choice: ColumnChoice | None = None
    gives_units: bool = False
    """It holds no values, but the unit of another column's cells."""


@dataclass(frozen=True)
class Reading:
    rings: tuple[RingData, ...]
    notes: tuple[str, ...] = ()
    """Whole sentences for the user: defaults used, unknown columns, what was left out."""
    columns: tuple[SeenColumn, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class FileFault:
    file: str
    cause: str
    sheet: str = ""
    row: int | None = None
    """Counted from 1, as a spreadsheet shows it."""
    column: str = ""

    @property
    def place(self) -> str:
        parts = [
            self.file,
            self.sheet and _("sheet %(sheet)s") % {"sheet": self.sheet},
            self.row and _("row %(row)s") % {"row": self.row},
            self.column and _("column %(column)s") % {"column": self.column},
        ]
        return ", ".join(str(part) for part in parts if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class FileError(ValueError):
    """All that is wrong with some files, a fault a line."""

    columns: tuple[SeenColumn, ...] = ()
    """Those that were seen. Another choice for one of them may mend the faults."""

    def __init__(self, faults: Iterable[FileFault]) -> None:
        self.faults = tuple(faults)
        super().__init__("\n".join(map(str, self.faults)))
