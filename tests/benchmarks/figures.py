"""What a benchmark reports. Each benchmark is a module with `measure()`, which yields figures."""

import resource
import sys
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    work: str
    target: str
    reached: str
    met: bool

    def __str__(self):
        return f"| {self.work} | {self.target} | {self.reached} | {'yes' if self.met else 'no'} |"


HEADER = "| Work | Target | Reached | Met |\n|---|---|---|---|"


def peak_megabytes():
    """Of this process so far, which is why each benchmark runs in a process of its own."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def note(text):
    """Detail beside the table."""
    print(text, file=sys.stderr, flush=True)
