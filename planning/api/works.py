"""The works of a plan, as the result of a run has them."""

from ninja import Field, Schema


class WorksOut(Schema):
    segment: str
    year: int
    from_cm: float
    to_cm: float
    measures: list[str]
    cost: float = Field(description="In millions, not discounted and without upkeep.")
    design: str | None = Field(
        None, description="The design that is built, if any.", exclude_if=lambda name: name is None
    )
