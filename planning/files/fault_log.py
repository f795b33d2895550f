"""Collects faults and notes while files are read, so that all are listed at once."""

import time
from dataclasses import dataclass, field

from django.utils.formats import get_format
from django.utils.translation import gettext as _

from planning.files.contents import FileError, FileFault, SeenColumn
from planning.files.limits import MAX_FAULTS, SECONDS_AFTER_FAULT


@dataclass
class Findings:
    faults: list[FileFault] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)
    """An ordered set."""
    suspicions: dict[str, str] = field(default_factory=dict)
    """By file: what is told first, if that file turns out to have a fault."""
    columns: list[SeenColumn] = field(default_factory=list)
    ring_count: int = 0
    """In the tables that have been counted so far."""
    _patience_ends: float | None = None

    def refuse(self, *faults: FileFault) -> None:
        if faults and self._tired_of(faults[0].file):
            raise self._cut_short()
        for fault in faults:
            if suspicion := self.suspicions.pop(fault.file, ""):
                self.faults.append(FileFault(fault.file, suspicion))
            self.faults.append(fault)
        if len(self.faults) > MAX_FAULTS:
            raise self._cut_short()

    def _tired_of(self, file: str) -> bool:
        """A hundred files that each take a second to refuse are not all gone through."""
        if self._patience_ends is None:
            self._patience_ends = time.thread_time() + SECONDS_AFTER_FAULT
            return False
        is_late = time.thread_time() > self._patience_ends
        return is_late and bool(file) and all(fault.file != file for fault in self.faults)

    def _cut_short(self) -> FileError:
        more = FileFault("", _("There are more faults. Mend these first."))
        return FileError([*self.faults[:MAX_FAULTS], more])

    def note(self, remark: FileFault | str) -> None:
        self.notes[str(remark)] = None


def refusal(file: str, cause: str) -> FileError:
    """For a fault after which nothing of the file can be read."""
    return FileError([FileFault(file, cause)])


def quoted(text: object) -> str:
    """A user's value in a message: on one line, and cut short."""
    if isinstance(text, float):
        text = f"{text:.15g}".replace(".", get_format("DECIMAL_SEPARATOR"))
    line = " ".join(str(text).split())
    line = "".join(letter if letter.isprintable() else "?" for letter in line[:61])
    return f"“{line}”" if len(line) <= 60 else f"“{line[:59]}…”"
