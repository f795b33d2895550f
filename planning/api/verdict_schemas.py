"""What the API says of a plan's safety, beside the solver's result."""

from ninja import Field, Schema

from planning.models import Run, User
from planning.operations.standards.verdicts import Outcome
from planning.presentation import RunReport


class VerdictOut(Schema):
    outcome: Outcome = Field(description="Against the standards that bind the ring today.")
    missed_in: int | None = Field(description="The first year in which one is surely missed.")
    text: str = Field(description="The verdict as the pages word it.")
    caveats: list[str] = Field(description="Why plan and standard cannot be compared exactly.")
    past_works_years: list[int] = Field(description="The years before this one with works.")


def verdict_out(run: Run, reader: User) -> VerdictOut | None:
    law = RunReport(run, reader).law if run.objective is not None else None
    if law is None:
        return None
    return VerdictOut(
        outcome=law.outcome,
        missed_in=law.verdict.missed_in,
        text=law.text,
        caveats=law.caveats,
        past_works_years=list(law.verdict.past_years),
    )
