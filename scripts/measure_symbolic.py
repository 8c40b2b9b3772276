"""Say what decides each formula for the symbolic engine, and what is lost with each part off.

Prints a tab-separated line for each run. A part is switched off only on the formulas that the whole
engine solves.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from unittest.mock import patch

import sqpl
from sqpl._engines.symbolic.bdd import packages
from sqpl._portfolio import chains
from sqpl._portfolio.attempt import Attempt, Stage

_SWITCHES = (
    "partial_units",
    "equivalences",
    "subsumption",
    "pure_literals",
    "dependencies",
    "elimination",
    "blocked_clauses",
    "probing",
    "narrow_gates",
    "bounds",
)
VARIANTS: dict[str, dict[str, object]] = {
    "whole": {},
    "OxiDD": {},
    "no rules": {"rule_steps": 0},
    "no classes": {"class_steps": 0},
    "no quantification": {"quantification_nodes": 0},
    "no decomposition": {"widest_bag": 0},
    **{f"no {name}": {name: False} for name in _SWITCHES},
}


def decided_by(variant: str, seconds: float, path: Path) -> tuple[str, float]:
    """Return the methods that decided the formula's parts, or nothing, and the time."""
    attempt = Attempt((Stage("symbolic", settings=tuple(VARIANTS[variant].items())),))
    package = "OxiDD" if variant == "OxiDD" else packages.package()
    with (
        patch.object(chains, "parsed", return_value=attempt),
        patch.object(packages, "package", return_value=package),
    ):
        result = sqpl.solve(sqpl.read(path), engine="symbolic", jobs=1, time_limit=seconds)
    if result.value is None:
        return "", result.seconds
    rows = [row for name, row in result.stats.items() if name.endswith("decided by")]
    methods = sorted({method for row in rows for method in row})
    return ", ".join(methods) or "before the engine", result.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--variant", action="append", choices=list(VARIANTS)[1:])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.rglob("*.qdimacs*"))
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for variant in ["whole", *(arguments.variant or list(VARIANTS)[1:])]:
            runs = pool.map(partial(decided_by, variant, arguments.time_limit), paths)
            solved = []
            for path, (methods, seconds) in zip(paths, runs, strict=True):
                name = path.relative_to(arguments.folder)
                print(variant, name, methods or "unsolved", f"{seconds:.2f}", sep="\t", flush=True)
                solved += [path] * bool(methods)
            if variant == "whole":
                paths = solved


if __name__ == "__main__":
    main()
