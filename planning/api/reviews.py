"""Reviews: submit a plan, decide on it, and discuss it."""

from datetime import datetime
from typing import Annotated, Any, Literal

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status
from pydantic import StringConstraints

from planning.api.access import Call
from planning.api.bodies import Body, Id
from planning.api.errors import REFUSED, Refusal
from planning.api.paging import narrowed, paged
from planning.api.runs import visible_run
from planning.api.verdict_schemas import VerdictOut, verdict_out
from planning.models import Comment, DecisionKind, Review, ReviewState
from planning.operations.reviews import decisions
from planning.presentation import RunReport

router = Router(tags=["reviews"])
Text = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=decisions.MAX_COMMENT_LENGTH)
]


class EntryOut(Schema):
    id: int
    author: str = Field(validation_alias="author.username")
    created_at: datetime


class DecisionOut(EntryOut):
    kind: DecisionKind
    comment: str
    warnings: list[str] = Field(description="Those that the plan had when it was approved.")


class CommentOut(EntryOut):
    text: str


class ReviewSummary(Schema):
    id: int
    ring: int = Field(validation_alias="ring_id")
    version: int = Field(validation_alias="version_id")
    run: int = Field(validation_alias="run_id")
    state: ReviewState = Field(description="The approved one is the ring's plan in force.")
    approvals_needed: int
    submitted_by: str = Field(validation_alias="submitted_by.username")
    submitted_at: datetime
    approved_at: datetime | None
    superseded_at: datetime | None


class ReviewOut(ReviewSummary):
    decisions: list[DecisionOut]
    comments: list[CommentOut]
    baseline: int = Field(description="The review that is in force for this ring now. 0: none.")
    verdict: VerdictOut | None = Field(description="The legal verdict on the plan.")
    warnings: list[str] = Field(description="Read them before approving. None blocks an approval.")

    @staticmethod
    def resolve_verdict(review: Review, context: dict[str, Any]) -> VerdictOut | None:
        return verdict_out(review.run, context["request"].auth)

    @staticmethod
    def resolve_warnings(review: Review, context: dict[str, Any]) -> list[str]:
        return RunReport(review.run, context["request"].auth).warnings_to_sign_for

    @staticmethod
    def resolve_baseline(review: Review) -> int:
        return decisions.baseline_id(review)


class Submission(Body):
    comment: Text = ""


class NewDecision(Body):
    kind: Literal["approve", "send_back", "withdraw"]
    comment: Text = Field("", description="Sending back needs one.")
    baseline: int | None = Field(
        None,
        ge=decisions.NO_BASELINE,
        description="For an approval: the review's baseline as you read it. "
        "It is needed once another plan has come into force since the submission.",
    )


class NewComment(Body):
    text: Text = Field(min_length=1)


@router.get("/reviews", response={200: list[ReviewSummary], REFUSED: Refusal})
@paged
def list_reviews(
    request: Call, ring: Id | None = None, state: ReviewState | None = None
) -> QuerySet[Review]:
    """Newest first."""
    return narrowed(Review.objects.visible_to(request.auth).for_lists(), ring=ring, state=state)


@router.post("/runs/{int:id}/reviews", response={201: ReviewOut, REFUSED | {409}: Refusal})
def submit_plan(request: Call, id: int, body: Submission) -> Status[Review]:
    """Ask the team's reviewers to put this run's plan in force."""
    run = visible_run(request, id)
    return Status(201, decisions.submit(run, by=request.auth, comment=body.comment))


@router.get("/reviews/{int:id}", response={200: ReviewOut, REFUSED: Refusal})
def get_review(request: Call, id: int) -> Review:
    visible: QuerySet[Review] = Review.objects.visible_to(request.auth).for_lists()
    thread = ("decisions__author", "comments__author")
    return get_object_or_404(visible.prefetch_related(*thread), pk=id)


@router.post("/reviews/{int:id}/decisions", response={201: ReviewOut, REFUSED | {409}: Refusal})
def decide(request: Call, id: int, body: NewDecision) -> Status[Review]:
    """Nobody approves their own work. 409 if it has ended or its baseline moved."""
    review, by = get_review(request, id), request.auth
    try:
        if body.kind == "approve":
            at_submission = decisions.baseline_id(review, review.submitted_at)
            baseline = at_submission if body.baseline is None else body.baseline
            warnings = RunReport(review.run).warnings_to_sign_for
            decisions.approve(
                review, by=by, comment=body.comment, baseline=baseline, warnings=warnings
            )
        elif body.kind == "send_back":
            decisions.send_back(review, by=by, comment=body.comment)
        else:
            decisions.withdraw(review, by=by, comment=body.comment)
    except ValidationError as error:
        if error.code == "no_comment":
            raise ValidationError({"comment": error}) from error
        raise
    return Status(201, get_review(request, id))


@router.post("/reviews/{int:id}/comments", response={201: CommentOut, REFUSED: Refusal})
def add_comment(request: Call, id: int, body: NewComment) -> Status[Comment]:
    return Status(201, decisions.comment(get_review(request, id), by=request.auth, text=body.text))
