"""Give each formula a long run on one job, and print a row on how its memory grows.

    python scripts/measure_long_runs.py FORMULA... [--seconds 900]

Memory is the peak so far of the proportional set size of all of sqpl's processes.
"""

import argparse
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

_VERDICTS = {10: "true", 20: "false", 0: "unknown"}
_MARKS = 10, 60, 300


def megabytes(root: psutil.Process) -> int:
    total = 0
    with suppress(psutil.Error):
        for process in root, *root.children(recursive=True):
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total >> 20


def measured(formula: Path, seconds: int) -> list[str]:
    command = [sys.executable, "-m", "sqpl", formula, "--jobs", "1", "--time-limit", str(seconds)]
    start = time.monotonic()
    solver = psutil.Popen(command, stdout=subprocess.DEVNULL)
    peak, peaks = 0, {}
    while solver.poll() is None:
        peak = max(peak, megabytes(solver))
        elapsed = time.monotonic() - start
        peaks[next((mark for mark in _MARKS if elapsed <= mark), seconds)] = peak
        with suppress(psutil.TimeoutExpired):
            solver.wait(2)
    verdict = _VERDICTS.get(solver.returncode, f"exit code {solver.returncode}")
    cells = [f"{peaks[mark]:,}" if mark in peaks else "" for mark in (*_MARKS, seconds)]
    return [formula.name, f"{verdict}, {time.monotonic() - start:.0f} s", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", nargs="+", type=Path)
    parser.add_argument("--seconds", type=int, default=900)
    arguments = parser.parse_args()
    marks = [f"{mark} s" for mark in (*_MARKS, arguments.seconds)]
    print("| Peak MB by", "Answer", *marks, sep=" | ", end=" |\n")
    print("|---|---" + "|--:" * len(marks) + "|")
    for formula in arguments.formulas:
        print("|", " | ".join(measured(formula, arguments.seconds)), "|", flush=True)


if __name__ == "__main__":
    main()
