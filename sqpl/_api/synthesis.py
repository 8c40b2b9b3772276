"""`synthesize` and its result."""

import math
import numbers
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from sqpl._api.arguments import is_bool
from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, LimitReached, error_for, limits_for
from sqpl._api.requests import request_for
from sqpl._api.results import answer_in
from sqpl._api.specification import Outputs, read_path, read_specification, specification_in
from sqpl._formats.source import Source
from sqpl._formula.document import Document, Name
from sqpl._formula.words import grouped
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._portfolio.synthesis import condition_for, synthesized
from sqpl._runtime.limits import Limits
from sqpl._steps.outcome import size_of

__all__ = ["OPTIMIZING_SECONDS", "Synthesis", "optimizing_seconds", "synthesize"]

OPTIMIZING_SECONDS = 3.0


@answer_in("realizable")
@dataclass(frozen=True, kw_only=True)
class Synthesis:
    """What `synthesize` found. Call it with the inputs' values to get those of the outputs.

    `functions` meet the specification at every input where any outputs do. `realizable` says
    whether that is all inputs, and if not, `counterexample` has values for which it is not so.
    At a limit all three are None, and `reason` says why. `engine`, `reason` and `stats` are for
    people to read.
    """

    functions: Certificate | None
    realizable: bool | None = None
    counterexample: dict[Name, Any] | None = None
    engine: str | None = None
    reason: str | None = None
    seconds: float = 0.0
    stats: dict[str, dict[str, float]] = field(default_factory=dict, repr=False)
    _condition: Callable[[], Document] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def condition(self) -> Formula | None:
        """The formula over the inputs that is true where the specification can be met.

        It is built on first use, with the call's limits of time and memory afresh. At one of them
        this raises `TimeoutError` or `MemoryError`.
        """
        return Formula._of(self._condition()) if self._condition else None

    def __call__(self, values: Mapping[Any, int], /) -> dict[Name, Any]:
        if self.functions is None:
            raise ValueError(f"no functions were found: {self.reason}")
        return self.functions.evaluate(values)

    def __bool__(self) -> bool:
        raise TypeError("test a Synthesis's `functions` or `realizable`")


def synthesize(
    specification: Formula | Source,
    outputs: Outputs | None = None,
    *,
    verify: bool = False,
    optimize: float = OPTIMIZING_SECONDS,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Synthesis:
    """Find small functions for the outputs that meet a specification wherever that is possible.

    `specification` is a formula or a file, which may also be plain AIGER. Its outputs are its
    existential variables, and the free ones that `outputs` names: as variables, or by patterns
    such as "x*". Its other free variables and a leading universal block are the inputs.

    About `optimize` seconds go to making the functions small. With `verify`, they are given only
    once the checker has accepted them. The other arguments are those of `solve`.
    """
    request = request_for(seed=seed, jobs=jobs, verify=verify)
    seconds = optimizing_seconds(optimize)
    limits = limits_for(time_limit, memory_limit, cancel, progress)
    if isinstance(specification, str | os.PathLike):
        try:
            specification = read_path(read_specification, specification, limits)
        except LimitReached as limit:
            return Synthesis(functions=None, reason=str(limit), seconds=limits.elapsed())
    document = specification_in(specification, outputs)
    found = synthesize_within(document, request, seconds, limits)
    if found.functions is None or found._condition is None or not limits.binds():
        return found
    size = size_of(document.formula) + found.functions.size
    held = partial(_within, found._condition, size, request, limits.seconds, limits.memory)
    return replace(found, _condition=held)


def _within(
    work: Callable[[], Document],
    size: int,
    request: Request,
    seconds: float | None,
    memory: int | None,
) -> Document:
    try:
        return Run(request, Limits(seconds, memory)).call("condition", work, size)
    except LimitReached as limit:
        raise error_for(limit) from None


def optimizing_seconds(seconds: float) -> float:
    if is_bool(seconds) or not isinstance(seconds, numbers.Real) or not 0 <= seconds < math.inf:
        raise ValueError(f"the time for optimizing must be 0 or more seconds, not {seconds!r}")
    return float(seconds)


def synthesize_within(
    specification: Document, request: Request, seconds: float, limits: Limits
) -> Synthesis:
    found = synthesized(specification, request, seconds, limits)
    if found.functions is None:
        return Synthesis(
            functions=None, reason=found.reason, seconds=limits.elapsed(), stats=found.rows
        )
    values = {
        name: literal > 0
        for name, literal in zip(found.functions.inputs, found.unmet or (), strict=False)
    }
    return Synthesis(
        functions=Certificate(found.functions),
        realizable=found.unmet is None,
        counterexample=None if found.unmet is None else grouped(values, specification.words),
        engine=found.engine,
        seconds=limits.elapsed(),
        stats=found.rows,
        _condition=partial(condition_for, specification, found),
    )
