"""The kinds of value that a document holds, each with its range."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from solver.document import limits
from solver.document.faults import fraction, not_blank, probability, whole_number

Number = Annotated[float, Field(strict=True)]
NotNegative = Annotated[Number, Field(ge=0)]
Money = Annotated[NotNegative, Field(le=limits.MAX_MONEY)]
Height = Annotated[NotNegative, Field(le=limits.MAX_HEIGHT_CM)]
SignedCm = Annotated[Number, Field(ge=-limits.MAX_HEIGHT_CM, le=limits.MAX_HEIGHT_CM)]
Rate = Annotated[Number, AfterValidator(fraction)]
Probability = Annotated[Number, Field(gt=0), AfterValidator(probability)]
Year = Annotated[int, Field(strict=True, ge=0, le=9999), BeforeValidator(whole_number)]
Name = Annotated[str, Field(strict=True, max_length=200), AfterValidator(not_blank)]
# Programs write null for a list that does not apply.
OR_NULL = BeforeValidator(lambda value: () if value is None else value)
# Stored fingerprints are taken of the JSON, so a field that a document does not use stays out.
IF_USED = Field(exclude_if=lambda value: not value)


class Part(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
    )
