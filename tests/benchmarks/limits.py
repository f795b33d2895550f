"""Inputs that are far too large, each read in a process of its own under a cap on memory.

`python -m tests.benchmarks.limits WORD` tries only the inputs with that word in their name.
"""

import json
import multiprocessing
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.figures import Figure, note, peak_megabytes

SECONDS, MEGABYTES = 5, 500
# Of address space, of which libraries reserve far more than they use.
CAP_BYTES = 2**30
GIVE_UP_SECONDS = 30
OUTLINES = "Outlines"


def refusal_of(name, contents):
    from django.core.exceptions import ValidationError

    from planning.files.contents import FileError, ReadSettings
    from planning.files.outlines.reading import read_features
    from planning.files.reading import read_rings

    try:
        if name.startswith(OUTLINES):
            read_features(*contents)
        else:
            read_rings([(f"file-{n}", each) for n, each in enumerate(contents)], ReadSettings())
    except FileError as error:
        return f"{error.faults[0]} … {error.faults[-1]}"
    except ValidationError as error:
        return " ".join(error.messages)
    return "accepted"


def read_here(name, folder):
    import django

    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (GIVE_UP_SECONDS, GIVE_UP_SECONDS))
    django.setup()
    refusal_of(name, [b"{}"])  # A server has done its imports before a file arrives.
    contents = [file.read_bytes() for file in sorted(Path(folder).glob("*.input"))]
    processor, clock = time.process_time(), time.perf_counter()
    refusal = refusal_of(name, contents)
    processor, clock = time.process_time() - processor, time.perf_counter() - clock
    print(json.dumps([refusal, processor, clock, peak_megabytes()]))


def write(build, folder):
    for number, content in enumerate(build()):
        Path(folder, f"{number:04}.input").write_bytes(content)


def attempt(name, build, cause):
    """Whether it was refused for its cause, then processor time, time and memory."""
    with tempfile.TemporaryDirectory(prefix="dikesite-") as folder:
        # A child starts with its parent's peak of memory, so the parent builds nothing itself.
        builder = multiprocessing.get_context("fork").Process(target=write, args=(build, folder))
        builder.start()
        builder.join()
        own = {"DJANGO_SETTINGS_MODULE": "dikesite.settings", "OPENBLAS_NUM_THREADS": "1"}
        done = subprocess.run(
            [sys.executable, "-m", __spec__.name, "--here", name, folder],
            env={**os.environ, **own, "DIKESITE_HOME": folder},
            capture_output=True,
            text=True,
        )
    if done.returncode:
        note(f"{name}: no answer (status {done.returncode}). {done.stderr[-300:]}")
        return False, GIVE_UP_SECONDS, GIVE_UP_SECONDS, 0
    refusal, processor, clock, peak = json.loads(done.stdout)
    named = bool(re.search(cause, refusal))
    note(f"{name}: {processor:.1f} s of processor, {clock:.1f} s, {peak:.0f} MB. {refusal[:130]}")
    if not named:
        note(f"  The refusal should have held: {cause}")
    return named, processor, clock, peak


def measure(word=""):
    from tests.benchmarks.oversized import INPUTS

    results = [attempt(name, *case) for name, case in INPUTS.items() if re.search(word, name)]
    named, *costs = zip(*results, strict=True)
    processor, clock, peak = map(max, costs)
    yield Figure(
        f"Refusing {len(results)} inputs that are far too large",
        f"each for its cause, in {SECONDS} s and {MEGABYTES} MB",
        f"{sum(named)} for their cause; at worst {clock:.1f} s "
        f"({processor:.1f} s of processor), {peak:.0f} MB",
        all(named) and clock <= SECONDS and peak <= MEGABYTES,
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--here"]:
        read_here(*sys.argv[2:])
    else:
        print(*measure(*sys.argv[1:]))
