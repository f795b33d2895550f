"""Run the benchmarks, and print the table of docs/performance.md. Detail goes to standard error."""

import argparse
import importlib
import subprocess
import sys

from tests.benchmarks.figures import HEADER

BENCHMARKS = (
    "twelve",
    "variations",
    "fine_grid",
    "long_rings",
    "trajectories",
    "futures",
    "importing",
    "trajectory",
    "baselines",
    "limits",
    "country",
    "lists",
    "audit",
    "monte_carlo",
    "load",
)


def main():
    parser = argparse.ArgumentParser(prog="make benchmark ARGS=", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; default: all")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}")
    if arguments.here:
        for figure in importlib.import_module(f"{__package__}.{arguments.names[0]}").measure():
            print(figure, flush=True)
        return 0
    print(HEADER, flush=True)
    command = [sys.executable, "-m", __package__, "--here"]
    return max(subprocess.call([*command, name]) for name in arguments.names or BENCHMARKS)


if __name__ == "__main__":
    sys.exit(main())
