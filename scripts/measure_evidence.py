"""Count how many solved formulas get evidence that `sqpl check` accepts.

    python scripts/measure_evidence.py SET... --out FOLDER

A formula gets 10 s to be solved, then 30 s for its certificate, both on two cores. A false DQBF
gets a proof instead. The check gets 60 s, two at a time. The folder keeps each run, so the same
command goes on after a break; delete a record to repeat that run.
"""

import argparse
import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

_TRUE, _FALSE = 10, 20
_STAGES = "solve", "certify", "check"


class Run(NamedTuple):
    code: int | None
    seconds: float


class Case:
    def __init__(self, formula: Path, folder: Path) -> None:
        self.formula = formula
        self._stem = folder / formula.name
        self.evidence = Path(f"{self._stem}.evidence.aig")

    def solve(self) -> Run:
        return self._run("solve", 10, self.formula, "--jobs", 2)

    def certify(self) -> Run:
        is_refuted_dqbf = self.solve().code == _FALSE and ".dqdimacs" in self.formula.suffixes
        flag = "--proof" if is_refuted_dqbf else "--certificate"
        return self._run("certify", 30, self.formula, "--jobs", 2, flag, self.evidence)

    def check(self) -> Run:
        return self._run("check", 60, "check", self.formula, self.evidence)

    def _run(self, stage: str, limit: int, *words: object) -> Run:
        record = Path(f"{self._stem}.{stage}.json")
        if not record.exists():
            if stage == "certify":
                self.evidence.unlink(missing_ok=True)
            command, start = [sys.executable, "-m", "sqpl", *map(str, words)], time.monotonic()
            try:
                code = subprocess.run(command, capture_output=True, timeout=limit).returncode
            except subprocess.TimeoutExpired:
                code = None
            record.write_text(json.dumps([code, time.monotonic() - start]))
        return Run(*json.loads(record.read_text()))


def measure(formulas: Path, folder: Path, last_stage: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    cases = [Case(path, folder) for path in sorted(formulas.rglob("*")) if path.is_file()]
    solved = [case for case in cases if case.solve().code in (_TRUE, _FALSE)]
    print(f"{formulas.name}: {len(solved)} of {len(cases)} solved", flush=True)
    if last_stage == "solve":
        return
    certified = [c for c in solved if c.certify().code == c.solve().code and c.evidence.exists()]
    cost = median(case.certify().seconds / case.solve().seconds for case in certified)
    print(f"  {len(certified)} with evidence, in {cost:.2f} times the time by median", flush=True)
    if last_stage == "certify":
        return
    with ThreadPoolExecutor(2) as pool:
        checks = dict(zip(certified, pool.map(Case.check, certified), strict=True))
    accepted = [case for case, run in checks.items() if run.code == 0]
    true = sum(case.solve().code == _TRUE for case in accepted)
    print(f"  {len(accepted)} accepted, of which {true} are true")
    for case in solved:
        if case not in checks:
            print(f"  no evidence: {case.formula.name}")
        elif code := checks[case].code:
            print(f"  CHECK ENDED WITH {code}: {case.formula.name}")
        elif code is None:
            print(f"  check out of time: {case.formula.name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--up-to", choices=_STAGES, default="check", help="the last stage to run")
    arguments = parser.parse_args()
    for formulas in arguments.sets:
        measure(formulas, arguments.out / formulas.name, arguments.up_to)


if __name__ == "__main__":
    main()
