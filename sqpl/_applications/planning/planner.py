"""Lengthen the plan a step at a time, on one incremental solver."""

from collections.abc import Callable

import sqpl
from sqpl._applications.planning.encoding import Encoding
from sqpl._applications.planning.model import NEVER, Action, Task


def shortest_plan(
    task: Task, most_steps: int, solver: sqpl.Solver, trying: Callable[[int], None]
) -> list[Action] | None:
    """Return None if no plan has at most `most_steps`. `trying` hears of each length."""
    encoding = Encoding(task, solver)
    if _holds(solver, encoding.impossible_start()):
        raise sqpl.InputError("no initial state meets the constraints")
    if task.goal == NEVER:
        return None
    for length in range(most_steps + 1):
        trying(length)
        if length:
            encoding.add_step()
        if _holds(solver, encoding.goal()):
            return encoding.plan(solver.get_model() or [])
        if not task.actions:
            break
    return None


def _holds(solver: sqpl.Solver, clause: list[int]) -> bool:
    solver.push()
    solver.add_clause(clause)
    value = solver.solve()
    solver.pop()
    if value is None:
        raise MemoryError
    return value
