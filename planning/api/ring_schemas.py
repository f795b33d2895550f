"""A ring with its segments and measures, as it is read and as it is sent."""

from ninja import Field, ModelSchema, Schema

from planning.api.bodies import Body, Id, Reason
from planning.models import SEGMENT_PARAMETERS, DikeRing, Measure, Segment
from planning.operations.documents import DAMAGE_FIELDS, MEASURE_FIELDS

RING_FIELDS = ("code", "name", "source", "invented", *DAMAGE_FIELDS.values())
SEGMENT_FIELDS = ("name", "position", "trajectory", *SEGMENT_PARAMETERS)
REFERENCE = "The name of the segment whose height sets the flood depth. Null: the first."


class MeasureOut(ModelSchema):
    id: int

    class Meta:
        model = Measure
        fields = MEASURE_FIELDS


class SegmentOut(ModelSchema):
    id: int
    measures: list[MeasureOut]

    class Meta:
        model = Segment
        fields = SEGMENT_FIELDS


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

    class Meta:
        model = Segment
        fields = SEGMENT_FIELDS
        fields_optional = "__all__"


class RingIn(Body, ModelSchema):
    reference_segment: str | None = Field(None, description=REFERENCE)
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
