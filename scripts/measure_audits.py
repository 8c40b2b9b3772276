"""Write `--cnf` and `--lrat` for formulas, and have Lean's verified checker judge the proofs.

    python -m scripts.measure_audits --random 200 [FORMULA...]

It needs `lean`, version 4.33, on the path.
"""

import argparse
import io
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random

import sqpl
from scripts.fuzzing.formulas import random_text

_LEAN = ["lean", "--run", Path(__file__).with_name("CheckLrat.lean")]


def formulas(count: int, paths: list[Path]) -> Iterator[tuple[str, sqpl.Formula]]:
    for seed in range(count):
        yield f"random {seed}", sqpl.read(io.StringIO(random_text(Random(seed))))
    for path in paths:
        yield path.name, sqpl.read(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", nargs="*", type=Path)
    parser.add_argument("--random", type=int, default=0, metavar="N")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        files: list[Path] = []
        for name, formula in formulas(arguments.random, arguments.formulas):
            result = sqpl.solve(formula, certificate=True, time_limit=30)
            if result.certificate is None:
                print(f"{name}: no certificate: {result.reason}")
                continue
            cnf, lrat = (Path(folder, f"{name}.{ending}") for ending in ("cnf", "lrat"))
            start = time.monotonic()
            assert sqpl.check(formula, result.certificate, cnf=cnf, lrat=lrat)
            seconds, size = time.monotonic() - start, lrat.stat().st_size
            print(f"{name}: {result.value}, {size:,} bytes in {seconds:.1f} s", flush=True)
            files += cnf, lrat
        lines = subprocess.run([*_LEAN, *files], stdout=subprocess.PIPE, text=True).stdout
    print(*(line for line in lines.splitlines() if not line.startswith("valid")), sep="\n")
    print(f"Lean accepts {lines.count('valid ')} of {len(files) // 2} proofs")


if __name__ == "__main__":
    main()
