"""What a kind of study provides: a form, a way to split and join its work, and its findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

from django import forms
from django_stubs_ext import StrOrPromise

import solver
from planning.models import Run
from planning.operations.documents import document_of
from planning.studies.findings import Findings

Json: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Subject:
    """What a study tests: a version's document, and the plan that a run found for it."""

    document: solver.Document
    result: solver.Result

    @classmethod
    def of(cls, run: Run) -> Self:
        return cls(document_of(run.version), solver.Result.from_json(run.result or {}))

    @property
    def design_count(self) -> int:
        return sum(len(segment.designs) for segment in self.document.segments)


@dataclass(frozen=True)
class Pace:
    """How a part tells what fraction of it is done, and hears of a cancel."""

    report: Callable[[float], None] = lambda _done: None
    should_stop: Callable[[], bool] = lambda: False


class StudyForm(forms.Form):
    fields_template = "partials/form.html"

    def __init__(self, data: Any = None, *, run: Run, subject: Subject) -> None:
        super().__init__(data)
        self.run, self.subject = run, subject

    def settings(self) -> Json:
        """Of a valid form: values, never references to rows that may change."""
        return dict(self.cleaned_data)


@dataclass(frozen=True)
class Kind:
    """Each function takes the subject and the settings first. The last three make text."""

    key: str
    position: int
    title: StrOrPromise
    question: StrOrPromise
    form: type[StudyForm]
    split: Callable[[Subject, Json], Sequence[Json]]
    """The share of each part. A part should take seconds, since a run may be waiting."""
    compute: Callable[[Subject, Json, Json, Pace], Json]
    """One share. Raises `JobError` with a cause. What it returns after a stop is not used."""
    combine: Callable[[Subject, Json, Sequence[Json]], Json]
    """The parts' results, in the order of `split`. It runs under a lock, so it solves nothing."""
    present: Callable[[Subject, Json, Json], Findings]
    defaults: Callable[[Subject, Json], Sequence[str]] = lambda _subject, _settings: ()
    """Warnings about invented settings that the form suggested, and that were left as they were."""
    obstacle: Callable[[Subject], str] = lambda _subject: ""
    """Why it does not apply to this plan, or nothing. Its form refuses with the same words."""
