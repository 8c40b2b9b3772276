"""Make every figure of the manual, and write it into the README and docs/benchmarks.md.

    python -m scripts.figures SETS --out FOLDER [--solver NAME=COMMAND]... [--only PART]...

SETS holds a folder for each set of formulas that the page names. FOLDER keeps every run, so the
same command goes on after a break. Each `--solver` adds a column, as it does for `sqpl bench`.
Every run has one core, and two run at a time.
"""

import argparse
import csv
import json
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

from scripts.schedule import table
from scripts.schedule.validation import report

ROOT = Path(__file__).parents[1]
PAGES = ROOT / "README.md", ROOT / "docs" / "benchmarks.md"
SQPL = str(Path(sys.executable).with_name("sqpl"))
# Each set, with the best peer of which a count in 10 s is on record.
SETS = {
    "contest": ("QBFEVAL 2020 and the QBF Gallery 2023", "Bloqqer with CAQE", 27),
    "wider": ("More competition formulas", "HQSpre with CAQE", 48),
    "pcnf": ("Older and smaller formulas", "Bloqqer with CAQE", 80),
    "circuits": ("Games and synthesis, as circuits", "miniQU", 20),
    "wider-circuits": ("More games and applications, as circuits", "QuAbS", 9),
    "dqbf": ("Formulas with dependency sets", "Pedant", 28),
}


def markdown(head: list[str], rows: Iterable[Iterable[object]], words: int = 1) -> str:
    """The first `words` columns hold text, and the others numbers."""
    rule = ["---"] * words + ["--:"] * (len(head) - words)
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [head, rule, *rows])


def bench(formulas: Path, out: Path, *words: str) -> list[dict[str, str]]:
    command = SQPL, "bench", formulas, "--out", out, "--jobs", "2", "--solver", "sqpl=auto", *words
    if subprocess.run(command, stdout=subprocess.DEVNULL).returncode:
        sys.exit(f"the runs in {out} have failed, or disagree")
    with (out / "results.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def solved(runs: list[dict[str, str]], solver: str) -> list[dict[str, str]]:
    return [run for run in runs if run["solver"] == solver and run["verdict"] in ("true", "false")]


def solving(sets: Path, out: Path, solvers: list[str]) -> str:
    names, rows = ["sqpl", *(each.partition("=")[0] for each in solvers)], []
    for name, (what, peer, count) in SETS.items():
        runs = bench(sets / name, out / name, *(f"--solver={each}" for each in solvers))
        formulas = len({run["instance"] for run in runs})
        counts = [len(solved(runs, solver)) for solver in names]
        rows.append([f"`{name}`", what, peer, formulas, count, *counts])
    head = ["Set", "What", "Best peer", "Formulas", "Peer solves", *(f"{n} solves" for n in names)]
    return markdown(head, rows, 3)


def certified(sets: Path, out: Path, name: str) -> list[object]:
    plain = {run["instance"]: run for run in solved(bench(sets / name, out / name), "sqpl")}
    for instance in plain:
        (copy := out / "solved" / instance).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(sets / instance, copy)
    words = "--certify", "--time-limit", "30"
    runs = solved(bench(out / "solved" / name, out / "certificates" / name, *words), "sqpl")
    valid = [run for run in runs if run["certificate"] == "valid"]
    cost = [float(r["wall_seconds"]) / float(plain[r["instance"]]["wall_seconds"]) for r in valid]
    check = median(float(run["check_seconds"]) for run in valid)
    return [f"`{name}`", len(plain), len(valid), f"{median(cost):.2f} times", f"{check:.2f} s"]


def certificates(sets: Path, out: Path, _: list[str]) -> str:
    head = ["Set", "Solved", "Certified and checked", "Median cost over solving", "Median check"]
    names = "contest", "wider", "pcnf", "circuits"
    return markdown(head, [certified(sets, out, name) for name in names])


def synthesized(out: Path, specification: Path) -> bool:
    record, functions = (out / f"{specification.name}.{ending}" for ending in ("json", "aig"))
    if not record.exists():
        words = "-o", functions, "--jobs", "1", "--time-limit", "10", "--json"
        found = subprocess.run([SQPL, "synthesize", specification, *words], capture_output=True)
        check = SQPL, "check", specification, functions, "--synthesis", "--time-limit", "60"
        code = found.returncode or subprocess.run(check, capture_output=True).returncode
        if code == 1 and not found.returncode:
            sys.exit(f"{functions} is invalid")
        record.write_text(json.dumps(json.loads(found.stdout) | {"valid": code == 0}))
    return json.loads(record.read_text())["valid"]


def synthesis(sets: Path, out: Path, _: list[str]) -> str:
    files = sorted(path for path in (sets / "synthesis").rglob("*") if path.is_file())
    (out := out / "synthesis").mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(2) as pool:
        valid = sum(pool.map(partial(synthesized, out), files))
    head = ["Set", "Best peer", "Specifications", "Peer handles", "sqpl handles"]
    return markdown(head, [["`synthesis`", "Arjun", len(files), 19, valid]], 2)


def calls(sets: Path, out: Path, _: list[str]) -> str:
    def seconds(*command: object) -> float:
        began = time.monotonic()
        subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL)
        return time.monotonic() - began

    if not (record := out / "calls.json").exists():
        loop = "sh", "-c", 'for f; do "$0" --jobs 1 "$f"; done', SQPL, *(sets / "loop").iterdir()
        record.write_text(json.dumps([seconds(*loop), seconds(SQPL, "warm", "--", *loop)]))
    times = [f"{each:.1f} s" for each in json.loads(record.read_text())]
    head = ["Set", "Best peer", "Peer takes", "sqpl takes", "Below `sqpl warm`"]
    return markdown(head, [["`loop`", "QFUN", "6.3 s", *times]], 2)


def schedule(*_: object) -> str:
    return report(table.read())


PARTS = {part.__name__: part for part in (solving, certificates, synthesis, calls, schedule)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--solver", action="append", default=[])
    parser.add_argument("--only", action="append", choices=PARTS)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name in arguments.only or PARTS:
        print(figures := PARTS[name](arguments.sets, arguments.out, arguments.solver), flush=True)
        for page in PAGES:
            between = rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
            text = page.read_text(encoding="utf-8")
            text = re.sub(between, f"{figures}\n", text, count=1, flags=re.S)
            page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
