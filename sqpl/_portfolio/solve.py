"""The way into the portfolio. A formula that is decided before the race loads none of it."""

from collections.abc import Callable, Generator
from dataclasses import replace

from sqpl._portfolio.request import Splitting
from sqpl._portfolio.run import Found, Parts, Run
from sqpl._steps.outcome import Problem


def verdicts(
    run: Run,
    formula: Problem,
    splitting: Splitting | None = None,
    is_enough: Callable[[], bool] | None = None,
) -> Generator[Found]:
    """Yield verdicts with who found them. The last has the most evidence; there is one.

    With `is_enough`, other attempts may add their verdicts until that says so.
    """
    splitting = splitting or Splitting()
    start = None if splitting.is_asked_for else run.start(formula)
    if start is not None and not isinstance(start, Parts):
        yield start
        return
    from sqpl._portfolio.driver import Driver

    run.task = replace(run.task, alternatives=is_enough is not None)
    yield from Driver(formula, run, splitting).verdicts(start, is_enough or bool)
