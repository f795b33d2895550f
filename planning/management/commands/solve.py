"""`solve FILE...`: the optimal plan for each ring, without a database or a queue."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

import solver
from planning.management.plan_text import plan_text, printable, progress_text

NO_PLAN, BAD_INPUT, INTERRUPTED = 1, 2, 130
MAX_FILE_BYTES = 100_000_000
MAX_FAULTS_SHOWN = 50
CLEAR_LINE = "\r\x1b[K"


class UnreadableError(Exception):
    """Each argument is one fault of a file."""


def read_documents(path: Path) -> list[solver.Document]:
    """The rings in one file."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UnreadableError(f"Cannot read the file: {error.strerror}.") from error
    if len(content) > MAX_FILE_BYTES:
        raise UnreadableError(f"The file is larger than {MAX_FILE_BYTES // 1_000_000} MB.")
    try:
        return [solver.parse_document(content)]
    except solver.DocumentError as error:
        raise UnreadableError(*error.faults) from error


class Command(BaseCommand):
    help = (
        "Find the optimal plan for each ring. Exits with 0 if each has a plan, "
        "1 if one has none, and 2 for bad input."
    )
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        defaults = solver.Options()
        add = parser.add_argument
        add("files", nargs="+", type=Path, metavar="FILE", help="a scenario document")
        add("--json", action="store_true", help="print one JSON object a line for each ring")
        add(
            "--model",
            choices=solver.MODELS,
            default=defaults.model,
            help="c: any ring (default); a: one segment; b: one damage for all segments; "
            "dp: dynamic programming, for few segments",
        )
        add(
            "--preprocess",
            choices=solver.PREPROCESSING,
            default=defaults.preprocess,
            help="full: the paper's techniques and bounding (default); paper: the techniques "
            "alone; none: the whole model",
        )
        add(
            "--gap",
            type=float,
            default=defaults.gap,
            metavar="G",
            help="stop once the plan is proven within this fraction (default: %(default)g)",
        )
        add(
            "--time-limit",
            type=float,
            metavar="S",
            help="seconds for each ring, after which the best plan so far is printed",
        )
        add(
            "--write-model",
            type=Path,
            metavar="FILE.lp|.mps",
            help="save the model, for another solver to check",
        )

    def handle(self, *args: Any, **flags: Any) -> None:
        names = ("model", "preprocess", "gap", "time_limit", "write_model")
        try:
            options = solver.Options(**{name: flags[name] for name in names})
        except ValueError as error:
            raise CommandError(error, returncode=BAD_INPUT) from error
        try:
            rings = self._read(flags["files"])
            _check_model_file(options.write_model, len(rings))
            # Compiling is no part of any ring's time, or of its time limit.
            with self._status_line():
                self._show("Preparing the solver. The first time, this takes a while.")
                solver.preload()
            status = max(self._solve(*ring, options, as_json=flags["json"]) for ring in rings)
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=INTERRUPTED) from None
        except BrokenPipeError:
            # The reader, such as `head`, has enough. Python's last flush must not fail too.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return
        if status:
            raise SystemExit(status)

    def _read(self, paths: list[Path]) -> list[tuple[Path, solver.Document]]:
        """All files first, so that a typing error in the last costs no hour of solving."""
        rings, refused = [], False
        for path in paths:
            try:
                rings += [(path, document) for document in read_documents(path)]
            except UnreadableError as error:
                refused = True
                for fault in error.args[:MAX_FAULTS_SHOWN]:
                    self._complain(path, fault)
                if (more := len(error.args) - MAX_FAULTS_SHOWN) > 0:
                    self._complain(path, f"… and {more} more.")
        if refused:
            raise SystemExit(BAD_INPUT)
        return rings

    def _solve(
        self, path: Path, document: solver.Document, options: solver.Options, *, as_json: bool
    ) -> int:
        """Prints one ring's outcome, and returns its exit status."""
        try:
            with self._status_line():
                result = solver.solve(
                    document, options, on_progress=lambda step: self._show(progress_text(step))
                )
        except solver.NotApplicableError as error:
            self._complain(path, error)
            return BAD_INPUT
        except Exception as error:
            cause = printable(f"{path}: The solver failed: {error!r}.")
            raise CommandError(f"{cause} --traceback shows where.", returncode=NO_PLAN) from error
        if as_json:
            self.stdout.write(json.dumps(result.summary(), allow_nan=False))
        else:
            self.stdout.write(f"{plan_text(document, result)}\n\n")
        self.stdout.flush()
        return 0 if result.has_plan else NO_PLAN

    def _complain(self, path: Path, fault: object) -> None:
        self.stderr.write(printable(f"{path}: {fault}"))

    def _show(self, status: str) -> None:
        if self.stderr.isatty():
            self.stderr.write(CLEAR_LINE + status, style_func=str, ending="")
            self.stderr.flush()

    @contextmanager
    def _status_line(self) -> Iterator[None]:
        try:
            yield
        finally:
            self._show("")


def _check_model_file(path: Path | None, rings: int) -> None:
    if path is None:
        return
    if rings > 1:
        raise CommandError("--write-model takes one ring at a time.", returncode=BAD_INPUT)
    writable = os.access(path if path.exists() else path.parent, os.W_OK)
    if path.is_dir() or not path.parent.is_dir() or not writable:
        raise CommandError(
            f"Cannot write {path}. Choose a file in a folder that you may write to.",
            returncode=BAD_INPUT,
        )
