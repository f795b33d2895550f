"""What a chart shows. All text here is plain: it is escaped where it is drawn."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, Literal

from planning import formatting

Value = float | str | None


class Mark(Enum):
    LINE = auto()
    STEPS = auto()
    POINTS = auto()
    BARS = auto()
    HORIZONTAL_BARS = auto()
    BAND = auto()


@dataclass(frozen=True)
class Axis:
    """`probability` is `log`, and reads 1/4,000. `category` holds names, the first on top."""

    title: str
    scale: Literal["linear", "year", "log", "probability", "category"] = "linear"
    formatter: Callable[[Any], str] | None = None
    plotly: Mapping[str, object] = field(default_factory=dict)

    @property
    def is_logarithmic(self) -> bool:
        return self.scale in ("log", "probability")

    def text(self, value: Value) -> str:
        """A value as the table and the tooltip show it."""
        if isinstance(value, str):
            return value
        if value is None:
            return formatting.MISSING
        if self.formatter:
            return self.formatter(value)
        if self.scale == "year":
            return str(int(value))
        if self.scale == "probability":
            return formatting.probability(value)
        return formatting.significant(value, 5)


@dataclass(frozen=True)
class Series:
    """`notes` add a line to each point's tooltip. `plotly` overrides attributes of the trace.

    Horizontal bars start at 0, or at `x_from`. A band fills the room from `y_from` to `y`.
    """

    name: str
    x: Sequence[Value]
    y: Sequence[Value]
    mark: Mark = Mark.LINE
    colour: str | None = None
    dash: Literal["solid", "dash", "dot", "dashdot"] | None = None
    x_from: Sequence[float] = ()
    notes: Sequence[str] = ()
    in_legend: bool = True
    plotly: Mapping[str, object] = field(default_factory=dict)
    y_from: Sequence[float] = ()


@dataclass(frozen=True)
class Table:
    """Formatted cells. The first of each row is its heading."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Chart:
    """`key` is unique on the page. `plotly` overrides attributes of the layout.

    With `x_origin`, an upright line stands at that value.
    """

    key: str
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    description: str = ""
    height_px: int = 360
    own_table: Table | None = None
    plotly: Mapping[str, object] = field(default_factory=dict)
    x_origin: float | None = None

    @property
    def table(self) -> Table:
        """Unless it has its own: a column for each series, and a row for each x or category."""
        if self.own_table:
            return self.own_table
        sideways = self.y.scale == "category"
        along, across = (self.y, self.x) if sideways else (self.x, self.y)
        columns = [
            dict(zip(*((one.y, one.x) if sideways else (one.x, one.y)), strict=True))
            for one in self.series
        ]
        keys = list(dict.fromkeys(key for column in columns for key in column if key is not None))
        if along.scale != "category":
            keys.sort()
        return Table(
            [along.title, *(one.name for one in self.series)],
            [[along.text(key), *(across.text(one.get(key)) for one in columns)] for key in keys],
        )
