"""Fuzz the solver, synthesis or the readers. From the project's folder: python -m scripts.fuzz

For the solver, a case is a formula with one random chain of steps and options. Its verdict is
compared with that of the formula's other cases and of `depqbf`, if that is installed, and its
certificate, proof or first move is checked. For the race, a case is a call of `sqpl.solve` that
workers decide, and the tally says which attempt did. A failing formula is shrunk into
tests/regressions. For splits, here or on a cluster, a case is a small formula that cubes decide.
"""

import argparse
import gc
import io
import sys
from collections import Counter
from functools import partial
from multiprocessing import get_context
from multiprocessing.connection import Connection
from pathlib import Path
from random import Random
from types import ModuleType

import sqpl
from scripts.fuzzing import cases, races, readers, splits, synthesis
from scripts.fuzzing.formulas import random_text
from scripts.fuzzing.shrinking import shrunk

REGRESSIONS = Path(__file__).parents[1] / "tests" / "regressions"
_BATCH = 250
_HANG_SECONDS = 60


def solver_flaw(target: ModuleType, seed: int, tally: Counter[str]) -> str | None:
    text = random_text(Random(seed))
    flaw = target.flaw(text, seed, tally)
    if flaw is not None:
        path = REGRESSIONS / f"{seed}.txt"
        path.write_text(text)  # In case shrinking crashes.
        path.write_text(shrunk(text, partial(_fails, target, seed)))
    return flaw


def _fails(target: ModuleType, seed: int, text: str) -> bool:
    try:
        sqpl.read(io.StringIO(text))
    except sqpl.InputError:
        return False
    return target.flaw(text, seed, Counter()) is not None


_TARGETS = {
    "solver": partial(solver_flaw, cases),
    "race": partial(solver_flaw, races),
    "synthesis": partial(solver_flaw, synthesis),
    "readers": readers.flaw,
    "splits": splits.flaw,
    "cluster": splits.flaw_on_cluster,
}


def _serve(target: str, seeds: range, pipe: Connection) -> None:
    sys.unraisablehook = lambda _: None  # Giving up on a case can interrupt a finalizer.
    gc.disable()  # As in sqpl's own workers.
    for seed in seeds:
        tally: Counter[str] = Counter()
        flaw = _TARGETS[target](seed, tally)
        pipe.send((tally, flaw))


def _batch(target: str, seeds: range, total: Counter[str]) -> int:
    """Try seeds in a process, which may crash or hang. Return the next seed to try."""
    context = get_context("fork")
    inlet, outlet = context.Pipe(duplex=False)
    worker = context.Process(target=_serve, args=(target, seeds, outlet))
    worker.start()
    outlet.close()
    try:
        for seed in seeds:
            try:
                tally, flaw = inlet.recv() if inlet.poll(_HANG_SECONDS) else ({}, "hangs")
            except EOFError:
                tally, flaw = {}, "crashes"
            total.update(tally)
            if flaw:
                total["failures"] += 1
                print(f"seed {seed}: {flaw}", flush=True)
                return seed + 1
        return seeds.stop
    finally:
        worker.kill()
        worker.join()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=_TARGETS)
    parser.add_argument("--cases", type=int, default=10_000, help="at least this many that end")
    parser.add_argument("--seed", type=int, default=0, help="the first one")
    arguments = parser.parse_args()
    total: Counter[str] = Counter(failures=0)
    seed = arguments.seed
    while total["cases"] < arguments.cases and total["failures"] < 10:
        seed = _batch(arguments.target, range(seed, seed + _BATCH), total)
        print(f"before seed {seed}:", dict(sorted(total.items())), file=sys.stderr, flush=True)
    return int(total["failures"] > 0)


if __name__ == "__main__":
    sys.exit(main())
