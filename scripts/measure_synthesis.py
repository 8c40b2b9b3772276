"""Synthesize each specification in a folder on one core, check the result, and count its gates.

With --release, also count those of release 0.1.0, by `--certificate` or else by `eliminate`.
Run it where the command `sqpl` is installed beside this interpreter.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean

SQPL = str(Path(sys.executable).with_name("sqpl"))
CHECK_SECONDS = 60


def run(*words: object, timeout: float | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=timeout)


def gates_in(path: Path) -> int | None:
    return int(path.read_text().split(maxsplit=6)[5]) if path.exists() else None


def by_release(release: str, path: Path, limits: list[str], folder: Path) -> int | None:
    out = folder / "release.aag"
    if run(release, *limits, "--certificate", out, path).returncode == 10 and out.exists():
        return gates_in(out)
    out.unlink(missing_ok=True)
    # That release takes only free variables as inputs.
    text = run(SQPL, "convert", path, "-", "--format", "qdimacs").stdout
    assert text.count("\na ") == 1
    (opened := folder / "open.qdimacs").write_text(re.sub(r"\na [^\n]*", "", text))
    run(release, "eliminate", *limits, opened, "-o", folder / "where.aig", "--functions", out)
    return gates_in(out)


def measured(arguments: argparse.Namespace, path: Path) -> dict[str, object]:
    limits = ["--jobs", "1", "--time-limit", str(arguments.time_limit)]
    with tempfile.TemporaryDirectory() as name:
        out, start = Path(name) / "out.aag", time.monotonic()
        flags = ["--json", *["--verify"] * arguments.verify]
        found = json.loads(run(SQPL, "synthesize", path, "-o", out, *limits, *flags).stdout)
        row = {"file": path.name, "seconds": round(time.monotonic() - start, 1)}
        row |= {key: found[key] for key in ("realizable", "gates", "engine")}
        if out.exists():
            start = time.monotonic()
            try:
                checked = run(SQPL, "check", path, out, "--synthesis", timeout=CHECK_SECONDS)
                row["valid"] = checked.returncode == 0
            except subprocess.TimeoutExpired:
                row["valid"] = None
            row["check seconds"] = round(time.monotonic() - start, 1)
            if arguments.release:
                row["release"] = by_release(arguments.release, path, limits, Path(name))
    print(json.dumps(row), flush=True)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="files, or folders of them")
    parser.add_argument("--release", metavar="COMMAND")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--verify", action="store_true", help="verify within the time limit too")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    arguments = parser.parse_args()
    files = [f for path in arguments.paths for f in sorted([path, *path.rglob("*")]) if f.is_file()]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        rows = list(pool.map(partial(measured, arguments), files))
    checks = [row["valid"] for row in rows if "valid" in row]
    print(
        f"{len(checks)} of {len(rows)}: {checks.count(True)} valid, {checks.count(False)} invalid"
    )
    if ratios := [max(1, row["gates"]) / row["release"] for row in rows if row.get("release")]:
        print(f"{geometric_mean(ratios):.2f} times the release's gates, on {len(ratios)} files")


if __name__ == "__main__":
    main()
