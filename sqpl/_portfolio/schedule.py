"""Which attempts to make at a formula. The choice reads its structure, never its identity."""

from dataclasses import dataclass, replace
from typing import Any

from sqpl._formula.errors import InputError
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.task import Task
from sqpl._portfolio.attempt import Attempt, Successors
from sqpl._portfolio.forms import Conversion, Formula, clauses, negation, tree
from sqpl._portfolio.options import Choices

_FORM_OF: dict[str, Conversion] = {
    "preprocess": clauses,
    "definitions": clauses,
    "determinize": clauses,
    "nested": tree,
}
_PROVERS = ("auto", "search", "lazy", "symbolic")


@dataclass(frozen=True)
class Planner:
    """`choices` are the user's switches, which apply to every attempt of their step."""

    engine: str
    choices: Choices
    task: Task

    def __post_init__(self) -> None:
        if self.task.prove and self.engine not in _PROVERS:
            engines = ", ".join(_PROVERS)
            raise InputError(f"the {self.engine} engine writes no proof; these do: {engines}")

    def attempts(self, formula: Formula) -> list[Attempt]:
        if self.engine == "determinize" and not _determinizable(formula, 1):
            raise InputError(
                "the determinize engine takes only formulas in which no universal variable "
                "comes after an existential one; try the engine auto"
            )
        if self.engine != "auto":
            return [self._attempt(self.engine)]
        if self.task.prove:
            refuter = replace(self._attempt("lazy"), settles=frozenset({False}))
            return [self._attempt("search"), refuter]
        if isinstance(formula, Pcnf):
            return self._on_clauses(formula)
        return self._on_circuit(formula)

    def _on_clauses(self, formula: Formula) -> list[Attempt]:
        attempts = [
            self._attempt("search", 0.5),
            self._attempt("preprocess", 4, then=self._after_preprocessing),
            self._attempt("abstraction", 1),
            self._attempt("lazy", 1),
            self._attempt("symbolic", 0.7, delay=0.2),
        ]
        if _determinizable(formula, 1):
            attempts.insert(0, self._attempt("determinize", 1.5))
        return attempts

    def _on_circuit(self, formula: Formula) -> list[Attempt]:
        return [
            self._attempt("abstraction", 1),
            self._attempt("lazy", 1),
            self._attempt("preprocess", 4, negated=True, then=self._after_preprocessing),
        ]

    def _after_preprocessing(self, formula: Formula) -> list[Attempt]:
        return [
            self._attempt("abstraction", 1, gates=False),
            self._attempt("search", 0.3),
        ]

    def _attempt(
        self,
        step: str,
        weight: float = 1,
        *,
        delay: float = 0,
        negated: bool = False,
        then: Successors | None = None,
        **settings: Any,
    ) -> Attempt:
        settings |= self.choices.get(step, {})
        forms: list[Conversion] = [negation] if negated else []
        forms += [_FORM_OF[step]] if step in _FORM_OF else []
        return Attempt(step, settings, weight, delay, tuple(forms), then=then)


def _determinizable(formula: Formula, first: int) -> bool:
    """Whether there is one block, or there are two of which the outer has level `first`."""
    outer, inner = formula.outer_level, formula.levels.max()
    return bool(outer == inner or (outer == first and inner == first + 1))
