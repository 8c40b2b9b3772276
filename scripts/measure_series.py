"""Time a planning series on one incremental solver, and solved afresh at each horizon."""

import argparse
import time
from collections.abc import Iterable

import sqpl
from sqpl._applications.planning import domains, pddl
from sqpl._applications.planning.grounding import ground
from sqpl._applications.planning.planner import shortest_plan


class TimedSolver(sqpl.Solver):
    """Solves each formula in three ways, and sums the seconds of each."""

    def __init__(self) -> None:
        super().__init__()
        self.seconds = {"incremental": 0.0, "a new Solver each time": 0.0, "sqpl.solve": 0.0}

    def solve(self, assumptions: Iterable[int] = (), *, time_limit: float | None = None) -> bool:
        formula = self.formula()
        fresh = sqpl.Solver(formula.prefix, formula.clauses)
        values = set()
        ways = super().solve, fresh.solve, lambda: sqpl.solve(formula).value
        for name, way in zip(self.seconds, ways, strict=True):
            start = time.perf_counter()
            values.add(way())
            self.seconds[name] += time.perf_counter() - start
        [value] = values
        return bool(value)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", type=int, nargs="?", default=30, help="of the Bomb problem")
    packages = parser.parse_args().packages
    domain, problem = domains.bomb(packages)
    solver = TimedSolver()
    task = ground(pddl.parse(domain, "domain", problem, "problem"))
    print("steps:", len(shortest_plan(task, packages, solver, lambda _: None) or []))
    for name, seconds in solver.seconds.items():
        print(f"{name}: {seconds:.2f} s")
