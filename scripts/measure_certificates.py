"""Compare the sizes of sqpl's certificates with those extracted from DepQBF's traces.

RESULTS is a folder of `sqpl bench --certify`. Both sides are binary AIGER, simplified alike.
"""

import argparse
import csv
import lzma
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

_TRACE = "--trace=bqrp", "--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic"
_ORACLES_OFF = "--no-dynamic-nenofex", "--no-trivial-truth", "--no-trivial-falsity"


def extracted_bytes(depqbf: str, formula: Path, folder: Path, seconds: float) -> int | None:
    plain, trace, certificate = folder / "formula", folder / "trace", folder / "peer.aig"
    content = formula.read_bytes()
    plain.write_bytes(lzma.decompress(content) if formula.suffix == ".xz" else content)
    try:
        with trace.open("wb") as output:
            solved = subprocess.run(
                [depqbf, *_TRACE, *_ORACLES_OFF, plain], stdout=output, timeout=seconds
            )
        if solved.returncode not in (10, 20):
            return None
        words = [sys.executable, "-m", "sqpl", "check", plain, trace, "--certificate", certificate]
        checked = subprocess.run(words, capture_output=True, timeout=10 * seconds)
    except subprocess.TimeoutExpired:
        return None
    if checked.returncode:
        print(f"{formula}: {checked.stdout + checked.stderr!r}", file=sys.stderr)
        return None
    return certificate.stat().st_size


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, metavar="RESULTS")
    parser.add_argument("root", type=Path, help="the folder in which the instances' names start")
    parser.add_argument("--depqbf", default="depqbf")
    parser.add_argument("--time-limit", type=float, default=2, help="for DepQBF")
    arguments = parser.parse_args()
    pairs = []
    with (arguments.results / "results.csv").open() as file, tempfile.TemporaryDirectory() as name:
        for row in csv.DictReader(file):
            if row["certificate"] == "valid" and ".qdimacs" in row["instance"]:
                formula = arguments.root / row["instance"]
                size = extracted_bytes(arguments.depqbf, formula, Path(name), arguments.time_limit)
                if size is not None:
                    pairs.append((int(row["certificate_bytes"]), size))
    own, peer = zip(*pairs, strict=True)
    print(f"{len(pairs)} formulas; median bytes: sqpl {median(own)}, DepQBF {median(peer)}")
    print(f"median ratio: {median(a / b for a, b in pairs):.2f}")
