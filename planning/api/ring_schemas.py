"""A ring with its segments and measures, as it is read and as it is sent."""

from typing import Any, Literal

from ninja import Field, ModelSchema, Schema

from planning.api.bodies import Body, Id, Reason
from planning.api.designs import DesignIn
from planning.models import SEGMENT_PARAMETERS, DikeRing, Measure, Segment
from planning.models.catalogue import as_stored, is_reference
from planning.operations.documents import DAMAGE_FIELDS, MEASURE_FIELDS

RING_FIELDS = ("code", "name", "source", "invented", *DAMAGE_FIELDS.values())
_COLUMNS = (
    "name",
    "position",
    "trajectory",
    *SEGMENT_PARAMETERS,
    "length_m",
    "height_mechanism",
    "reliability_years",
)
SEGMENT_FIELDS = (*_COLUMNS, "reliability_index")
INDICES = "For each mechanism, the index of today's dike in the reliability_years."
IGNORED = "Ignored, so that a segment can be sent back as it was read."
REFERENCE = "The name of the segment whose height sets the flood depth. Null: the first."


class MeasureOut(ModelSchema):
    id: int

    class Meta:
        model = Measure
        fields = MEASURE_FIELDS


class SegmentOut(ModelSchema):
    id: int
    measures: list[MeasureOut]
    reliability_index: dict[str, list[float]] = Field(description=INDICES)
    design_count: int = Field(description="The ring's designs route lists them.")
    designs_sha256: str | None = Field(description="It changes when any of its designs does.")

    class Meta:
        model = Segment
        fields = _COLUMNS

    @staticmethod
    def resolve_designs_sha256(segment: "Segment | SegmentOut") -> str | None:
        if isinstance(segment, SegmentOut):
            return segment.designs_sha256
        designs = as_stored(segment, "designs")
        return designs.sha256 if is_reference(designs) else None


class MechanismOut(Schema):
    name: str
    rule: Literal["weakest_link", "independent"]


class MechanismIn(Body, MechanismOut):
    was: str | None = Field(None, description="Its old name. Assessments and designs follow.")


class RingSummary(ModelSchema):
    id: int
    team: int = Field(validation_alias="team_id")
    archived: bool

    class Meta:
        model = DikeRing
        fields = RING_FIELDS


class RingOut(RingSummary):
    revision: int
    reference_segment: str | None = Field(
        None, validation_alias="reference_segment.name", description=REFERENCE
    )
    mechanisms: list[MechanismOut]
    segments: list[SegmentOut]


class Part(Body):
    id: Id | None = Field(None, description="Of the row to change. Without it, a row is added.")
    remove: bool = Field(False, description="Remove the row that has this id.")


class MeasureIn(Part, ModelSchema):
    class Meta:
        model = Measure
        fields = MEASURE_FIELDS
        fields_optional = "__all__"


class SegmentIn(Part, ModelSchema):
    measures: list[MeasureIn] = Field([], description="Measures that are left out stay.")
    reliability_index: dict[str, list[Any]] | None = Field(None, description=INDICES)
    designs: list[DesignIn] = Field([], description="Designs that are left out stay.")
    design_count: int | None = Field(None, description=IGNORED)
    designs_sha256: str | None = Field(None, description=IGNORED)

    class Meta:
        model = Segment
        fields = _COLUMNS
        fields_optional = "__all__"


class RingIn(Body, ModelSchema):
    reference_segment: str | None = Field(None, description=REFERENCE)
    mechanisms: list[MechanismIn] = Field([], description="If given, they replace all others.")
    segments: list[SegmentIn] = Field([], description="Segments that are left out stay.")

    class Meta:
        model = DikeRing
        fields = RING_FIELDS
        fields_optional = "__all__"


class NewRing(RingIn):
    """It needs a code, a name and damage_initial."""

    team: Id


class RingEdit(RingIn):
    reason: Reason


class Choice(Schema):
    id: int
    name: str


class Choices(Schema):
    discretizations: list[Choice]
    discount_schedules: list[Choice]
    climate_outlooks: list[Choice]
    economic_outlooks: list[Choice]
