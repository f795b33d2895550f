"""The scenario document: all that a solve needs.

Money is in millions, heights are in cm above today's crest, and probabilities are per year.
These classes check each value alone; `parse_document` also checks that the values fit together.
"""

from threading import Lock
from typing import Annotated, Any, Literal

from cachetools import LRUCache, cached
from pydantic import AfterValidator, BeforeValidator, Field, StrictBool

from solver.document import limits
from solver.document.designs import (
    CommittedWorks,
    Curves,
    Design,
    Indices,
    Mechanism,
    Rule,
    SegmentPart,
    design_parts,
)
from solver.document.faults import fraction, whole_number
from solver.document.values import (
    IF_USED,
    OR_NULL,
    Height,
    Money,
    Name,
    NotNegative,
    Number,
    Part,
    Probability,
    Rate,
    SignedCm,
    Year,
)

SOLE_MECHANISM = "flooding"
_FAR_KNOT = 5000  # A year or a height from which a step up might pass its limit.


class Grid(Part):
    """The moments and heights that a plan is chosen from."""

    years: tuple[Year, ...]
    """Period starts (year), ascending from start_year. The last period ends at the horizon."""
    heights_cm: Annotated[tuple[Height, ...], OR_NULL] = ()
    """Heights (cm), ascending from 0. Needed where a segment has a height curve."""


class DiscountBand(Part):
    after_years: Year
    """When the band begins (years after start_year)."""
    rate: Rate
    """Discount rate (fraction per year)."""


class Discount(Part):
    rates: tuple[DiscountBand, ...]
    """Bands for damage. The first begins at 0, and the last lasts for ever."""
    investment_rates: Annotated[tuple[DiscountBand, ...], OR_NULL] = ()
    """Bands for investment and upkeep, where they differ from those for damage."""
    compounding: Literal["annual", "continuous"] = "annual"
    """A year discounts by 1 / (1 + rate) if annual, and by exp(-rate) if continuous."""


class Damage(Part):
    initial: Money
    """Damage of a flood in start_year (million)."""
    growth: Rate
    """Continuous growth of that damage (fraction per year)."""
    per_cm: NotNegative = 0.0
    """Continuous growth of the damage with the reference segment's height (per cm)."""
    reference_segment: Name | None = None
    """The segment whose height sets the flood depth. By default the first."""


class Standard(Part):
    """A legal limit on the flood probability of the ring, or of some of its segments."""

    from_year: Year
    """It holds at every yearly sample from this year until the horizon."""
    max_probability: Probability
    """The highest flood probability allowed (per year)."""
    segments: tuple[Name, ...] | None = None
    """The segments that it holds for, combined by each mechanism's rule. By default all."""

    def covers(self, segment: "Segment") -> bool:
        return self.segments is None or segment.name in self.segments


class Budget(Part):
    """A cap on the works in periods that start in a range of years."""

    from_year: Year
    """First year of the range, included."""
    to_year: Year
    """Last year of the range, included."""
    amount: Money
    """The most that the works may cost, undiscounted and without upkeep (million)."""


class ExponentialProbability(Part):
    """P = initial · exp(alpha · (rise_cm_per_year · years − height))."""

    kind: Literal["exponential"] = "exponential"
    initial: Probability
    """Flood probability in start_year at today's height (per year)."""
    alpha: Annotated[NotNegative, Field(le=limits.MAX_ALPHA)]
    """How fast ln P falls with height (per cm)."""
    rise_cm_per_year: SignedCm
    """Rise of the water against the crest (cm per year)."""
    zero_from_cm: Height | None = None
    """From this height on the segment cannot flood (cm)."""
    mechanism: Name | None = None
    """The mechanism that the curve stands for. By default the first."""


class ProbabilityPoint(Part):
    year: Year
    """The year at whose start the probability holds."""
    height_cm: SignedCm
    """Height (cm)."""
    probability: Annotated[Number, Field(gt=0)]
    """Flood probability (per year). After the table's first year it may pass 1, as a frequency."""


def _with_level_slopes(points: tuple[ProbabilityPoint, ...]) -> tuple[ProbabilityPoint, ...]:
    """One year, or one height, holds for all. A second with the same values states that slope."""
    for axis, step in (("year", 1), ("height_cm", 100)):
        knots = {getattr(point, axis) for point in points}
        if len(knots) == 1:
            (knot,) = knots
            other = knot + step if knot < _FAR_KNOT else knot - step
            points += tuple(point.model_copy(update={axis: other}) for point in points)
    return points


class TableProbability(Part):
    """ln P is linear between the points, and keeps its outer slope beyond them."""

    kind: Literal["table"] = "table"
    points: Annotated[tuple[ProbabilityPoint, ...], AfterValidator(_with_level_slopes)]
    """Every height for every year. A single year, or a single height, holds for all."""
    zero_from_cm: Height | None = None
    """From this height on the segment cannot flood (cm)."""
    mechanism: Name | None = None
    """The mechanism that the curve stands for. By default the first."""


class ExponentialCost(Part):
    """(fixed + per_cm · (to − from)) · exp(lambda · to)."""

    kind: Literal["exponential"] = "exponential"
    fixed: Money
    """Cost of any heightening (million)."""
    per_cm: Money
    """Cost of each cm added (million per cm)."""
    lambda_: NotNegative = Field(alias="lambda")
    """Continuous growth of the cost with the final height (per cm)."""


class QuadraticCost(Part):
    """fixed + per_cm · (to − from) + per_cm2 · to²."""

    kind: Literal["quadratic"] = "quadratic"
    fixed: Money
    """Cost of any heightening (million)."""
    per_cm: Money
    """Cost of each cm added (million per cm)."""
    per_cm2: Money
    """Cost of the square of the final height (million per cm²)."""


class CostStep(Part):
    from_cm: Height
    """Height before the works (cm)."""
    to_cm: Height
    """Height after the works (cm)."""
    cost: Money
    """Cost of the heightening (million)."""


class TableCost(Part):
    kind: Literal["table"] = "table"
    steps: tuple[CostStep, ...]
    """The only heightenings that can be built."""


class Measure(Part):
    """A strengthening other than heightening. It is taken once, and stays."""

    name: Name
    """Unique within the segment."""
    cost: Money
    """Cost when the works do not raise the dike (million)."""
    cost_with_heightening: Money | None = None
    """Cost when the same works also raise the dike (million). By default the same cost."""
    probability_factor: Annotated[NotNegative, Field(le=1)] = 1.0
    """Multiplies the flood probability (factor)."""
    equivalent_cm: Height = 0.0
    """Added to the height in the flood probability alone (cm)."""
    required_by_heightening: StrictBool = False
    """No height above 0 without it, as with anti-piping."""
    after_heightening: StrictBool = False
    """Only at a height above 0, as with strengthened grass."""


class Segment(Part):
    """A stretch of dike, with a height curve, reliability indices, or both."""

    name: Name
    """Unique within the ring."""
    probability: ExponentialProbability | TableProbability | None = Field(
        default=None, discriminator="kind"
    )
    """Flood probability by year and height. With `cost` it makes the height curve."""
    cost: ExponentialCost | QuadraticCost | TableCost | None = Field(
        default=None, discriminator="kind"
    )
    """Cost of a heightening."""
    heights_cm: Annotated[tuple[Height, ...], OR_NULL] = ()
    """Its own heights (cm), ascending from 0. By default the grid's."""
    upkeep_share: Annotated[NotNegative, AfterValidator(fraction)] = 0.0
    """Upkeep, for ever, as a share of each works' cost (fraction per year)."""
    upkeep_per_cm: Money = 0.0
    """Upkeep of each cm of height (million per cm per year)."""
    damage_factor: Annotated[NotNegative, Field(le=limits.MAX_DAMAGE_FACTOR)] = 1.0
    """Damage of a breach here, relative to the ring's damage (factor)."""
    min_interval_years: Year = 10
    """Least distance between two works on one part (years)."""
    renew_by_year: Year | None = None
    """Some works must fall in or before this year."""
    measures: Annotated[tuple[Measure, ...], OR_NULL] = ()
    """What can be done besides heightening."""
    length_m: Annotated[Number, Field(gt=0, le=limits.MAX_LENGTH_M)] | None = None
    """Length (m), for charts and for the design by section."""
    reliability_years: Annotated[tuple[Year, ...], OR_NULL, IF_USED] = ()
    """The years at whose start the reliability indices hold, ascending."""
    reliability_index: Annotated[Indices, IF_USED] = Field(default_factory=Curves)
    """For each mechanism, the reliability index of today's dike in those years."""
    designs: Annotated[tuple[Design, ...], OR_NULL, IF_USED] = ()
    """What can be built to change those indices."""

    @property
    def has_height_curve(self) -> bool:
        return self.probability is not None


# Asked for each segment in turn. The answer holds the segments, so that their id is not reused.
@cached(LRUCache(2), key=id, lock=Lock())
def _first_named(segments: tuple[Segment, ...]) -> tuple[str, object]:
    names = (
        name
        for one in segments
        for name in (one.probability and one.probability.mechanism, *one.reliability_index)
        if name
    )
    return next(names, SOLE_MECHANISM), segments


class Document(Part):
    """A dike ring, its economy, its rules and the grid to plan on."""

    format: Annotated[Literal[1], BeforeValidator(whole_number)]
    """Version of this format."""
    name: Annotated[str, Field(strict=True, max_length=1000)]
    """A label."""
    start_year: Year
    """The year from whose start time counts, and to which money is discounted."""
    horizon_years: Annotated[Year, Field(ge=1, le=limits.MAX_HORIZON_YEARS)]
    """Length of the plan (years)."""
    first_works_year: Year | None = None
    """No works in a period that starts earlier. By default start_year."""
    grid: Grid
    """The periods and heights."""
    discount: Discount
    """The discount rates."""
    damage: Damage
    """The damage of a flood."""
    risk_rule: Rule = "weakest_link"
    """Without mechanisms: is the ring's risk its weakest segment's, or the sum over all?"""
    segments: tuple[Segment, ...]
    """The stretches of dike."""
    standards: Annotated[tuple[Standard, ...], OR_NULL] = ()
    """Limits on the flood probability."""
    budgets: Annotated[tuple[Budget, ...], OR_NULL] = ()
    """Caps on spending."""
    mechanisms: Annotated[tuple[Mechanism, ...], OR_NULL, IF_USED] = ()
    """The ways in which the dike can fail. By default one, with risk_rule."""
    risk_sampling: Literal["mid_year", "year_start"] = Field(
        default="mid_year", exclude_if=lambda value: value == "mid_year"
    )
    """When each year's risk is taken. With year_start, none is counted after the horizon."""
    committed_works: Annotated[tuple[CommittedWorks, ...], OR_NULL, IF_USED] = ()
    """Works that happen, whatever they cost."""

    def heights_of(self, segment: Segment) -> tuple[float, ...]:
        """A segment without a height curve stays at 0."""
        return (segment.heights_cm or self.grid.heights_cm) if segment.has_height_curve else (0.0,)

    @property
    def failure_mechanisms(self) -> tuple[Mechanism, ...]:
        """`mechanisms`, or else one with `risk_rule`, named as the segments name it."""
        if self.mechanisms:
            return self.mechanisms
        return (Mechanism(name=_first_named(self.segments)[0], rule=self.risk_rule),)

    def height_mechanism(self, segment: Segment) -> str | None:
        """The mechanism that the segment's height curve stands for, if it has one."""
        if segment.probability is None:
            return None
        return segment.probability.mechanism or self.failure_mechanisms[0].name

    def parts_of(self, segment: Segment) -> tuple[SegmentPart, ...]:
        """What has works of its own: the height curve first, then the parts that designs name."""
        mechanism = self.height_mechanism(segment)
        height = () if mechanism is None else (SegmentPart(None, (mechanism,), ()),)
        return (*height, *design_parts(segment.designs))

    @property
    def heights_only(self) -> bool:
        """Whether this is the paper's kind of ring: height curves, all for one mechanism."""
        return len(self.mechanisms) <= 1 and not any(s.reliability_index for s in self.segments)

    @property
    def reference_index(self) -> int:
        """Position of the segment whose height sets the damage."""
        name = self.damage.reference_segment
        return 0 if name is None else [segment.name for segment in self.segments].index(name)

    @property
    def end_year(self) -> int:
        return self.start_year + self.horizon_years

    def to_json(self) -> dict[str, Any]:
        """Plain data, which `parse_document` reads back.

        Defaults are written out, except those of mechanisms, designs and committed works.
        """
        return self.model_dump(mode="json", exclude_none=True)
