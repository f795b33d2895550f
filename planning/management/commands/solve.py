"""`solve FILE...`: the optimal plan for each ring, without a database or a queue."""

import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

import solver
from planning.files.contents import FileError, ReadSettings, RingData
from planning.management import reading_flags
from planning.management.plan_text import plan_text, progress_text, robust_text
from planning.management.reading_flags import BAD_INPUT
from planning.management.terminal import printable

NO_PLAN, INTERRUPTED = 1, 130
MAX_FAULTS_SHOWN = 50
CLEAR_LINE = "\r\x1b[K"


class Command(BaseCommand):
    help = (
        "Find the optimal plan for each ring. Exits with 0 if each has a plan, "
        "1 if one has none, and 2 for bad input."
    )
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        defaults = solver.Options()
        add = parser.add_argument
        add(
            "files",
            nargs="+",
            type=Path,
            metavar="FILE",
            help="a table of segments (CSV, text or a workbook), the database of VRTOOL or of "
            "OptimaliseRing, or a scenario document",
        )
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
        add(
            "--robust",
            choices=solver.CRITERIA,
            help="take the rings as equally likely futures of one ring, and find the one plan "
            "with the least mean or maximum regret",
        )
        reading_flags.add_arguments(parser)

    def handle(self, *args: Any, **flags: Any) -> None:
        names = ("model", "preprocess", "gap", "time_limit", "write_model")
        try:
            options = solver.Options(**{name: flags[name] for name in names})
        except ValueError as error:
            raise CommandError(error, returncode=BAD_INPUT) from error
        try:
            rings = self._read(flags["files"], reading_flags.settings_from(flags), flags["ring"])
            solves = [rings] if flags["robust"] else [[ring] for ring in rings]
            _check_model_file(options.write_model, len(solves))
            # Compiling is no part of any ring's time, or of its time limit.
            with self._status_line():
                self._show("Preparing the solver. The first time, this takes a while.")
                solver.preload()
            status = max(
                self._solve(futures, flags["robust"], options, as_json=flags["json"])
                for futures in solves
            )
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=INTERRUPTED) from None
        except BrokenPipeError:
            # The reader, such as `head`, has enough. Python's last flush must not fail too.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return
        if status:
            raise SystemExit(status)

    def _read(
        self, paths: Sequence[Path], settings: ReadSettings, codes: Sequence[str]
    ) -> list[RingData]:
        """All files first, so that a typing error in the last costs no hour of solving."""
        try:
            reading = reading_flags.read_paths(paths, settings)
        except FileError as error:
            self._complain(error.faults)
            raise SystemExit(BAD_INPUT) from error
        for note in reading.notes:
            self.stderr.write(printable(f"Note: {note}"), style_func=str)
        return list(reading_flags.chosen_rings(reading, codes))

    def _solve(
        self,
        rings: Sequence[RingData],
        criterion: str | None,
        options: solver.Options,
        *,
        as_json: bool,
    ) -> int:
        """Prints one ring's outcome, and returns its exit status."""
        futures = [ring.document for ring in rings]
        document = futures[0]
        try:
            with self._status_line():
                result = self._result(futures, criterion, options)
        except solver.DocumentError as error:
            self._complain(error.faults)
            return BAD_INPUT
        except solver.NotApplicableError as error:
            self._complain([f"{document.name}: {error}"])
            return BAD_INPUT
        except Exception as error:
            cause = printable(f"{document.name}: The solver failed: {error!r}.")
            raise CommandError(f"{cause} --traceback shows where.", returncode=NO_PLAN) from error
        if as_json:
            self.stdout.write(json.dumps(result.summary(), allow_nan=False))
        elif isinstance(result, solver.RobustResult):
            self.stdout.write(f"{robust_text(result)}\n\n")
        else:
            self.stdout.write(f"{plan_text(document, result, rings[0])}\n\n")
        self.stdout.flush()
        return 0 if result.has_plan else NO_PLAN

    def _result(
        self, futures: Sequence[solver.Document], criterion: str | None, options: solver.Options
    ) -> solver.Result:
        def show(step: solver.Progress) -> None:
            self._show(progress_text(step))

        if criterion in solver.CRITERIA:
            return solver.solve_robust(futures, criterion, options, on_progress=show)
        return solver.solve(futures[0], options, on_progress=show)

    def _complain(self, faults: Sequence[object]) -> None:
        for fault in faults[:MAX_FAULTS_SHOWN]:
            self.stderr.write(printable(str(fault)))
        if (more := len(faults) - MAX_FAULTS_SHOWN) > 0:
            self.stderr.write(f"… and {more} more.")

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
