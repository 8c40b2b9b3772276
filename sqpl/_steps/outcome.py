"""What an engine returns: a verdict with a strategy, or a smaller formula with a way back."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Generic, Literal, NamedTuple, Protocol, TypeVar

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import Prefixed

if TYPE_CHECKING:
    from sqpl._steps.proof import Derivation

Qbf = Pcnf | Circuit
Form = TypeVar("Form", covariant=True)


@dataclass(eq=False)
class Verdict:
    """The truth value, and the winner's strategy over the formula's variables.

    `functions[v]` is a literal of `aig`, whose input v is variable v.

    If `certified`, the strategy wins: each of the winner's variables has a function that reads
    only the loser's earlier variables, and each of the loser's has its own input, `2 * v`.

    Otherwise every function is a constant, and only those of the outermost block mean something:
    if the winner owns that block, they are a winning first move. An undo step can treat both
    kinds alike, provided that it reads the loser's variables from `functions` too.

    An undo step that changes more than the numbering drops `proof`.

    Under dependency sets, a false verdict may list the `plays` that led to it, each as its true
    universals. The search for a proof starts from them.
    """

    value: bool
    aig: Aig
    functions: list[int]
    certified: bool
    proof: "Derivation | None" = None
    plays: list[list[int]] = field(default_factory=list, kw_only=True)

    @staticmethod
    def blank(formula: Prefixed, value: bool, certified: bool) -> "Verdict":
        """Return the verdict in which the winner always plays false, ready to be filled in."""
        return Verdict.over(formula.levels, value, certified)

    @staticmethod
    def over(levels: Vector, value: bool, certified: bool) -> "Verdict":
        """Like `blank`, from the levels alone."""
        inputs = ((levels & 1) == value) & certified
        functions = np.where(inputs, 2 * np.arange(len(levels)), FALSE).tolist()
        return Verdict(value, Aig(len(levels) - 1), functions, certified)

    @staticmethod
    def with_first_move(formula: Prefixed, value: bool, literals: Iterable[int]) -> "Verdict":
        """Return an uncertified verdict that makes `literals` true, and all else false."""
        verdict = Verdict.blank(formula, value, certified=False)
        verdict.make_true(literals)
        return verdict

    @staticmethod
    def first_block_refutes(formula: Prefixed, true: Iterable[int], certify: bool) -> "Verdict":
        """Return the false verdict whose first move makes exactly these variables true.

        If the outermost block holds every universal, that is a whole strategy.
        """
        verdict = Verdict.blank(formula, False, certify and formula.is_forall_exists)
        for variable in true:
            if formula.levels[variable] == 1:
                verdict.functions[variable] = TRUE
        return verdict

    def make_true(self, literals: Iterable[int]) -> None:
        """Give the variables of these signed literals constant functions."""
        for literal in literals:
            self.functions[abs(literal)] = TRUE if literal > 0 else FALSE

    def with_constants(self, formula: "Problem", certify: bool) -> "Verdict":
        """A refuting first move is a whole strategy if no other block is universal."""
        if self.value or self.certified or isinstance(formula, Dqbf | OpenQbf):
            return self
        true = [literal for literal in self.first_move(formula) if literal > 0]
        return replace(Verdict.first_block_refutes(formula, true, certify), proof=self.proof)

    def function(self, literal: int) -> int:
        """Return the function of a signed literal."""
        return self.functions[literal] if literal > 0 else self.functions[-literal] ^ 1

    def first_move(self, formula: Prefixed) -> list[int]:
        """Return the outermost block's literals, or none if its owner loses."""
        level = formula.outer_level
        if level % 2 == self.value:
            return []
        return [v if self.functions[v] == TRUE else -v for v in formula.block(level)]


class OpenQbf(NamedTuple):
    """A formula whose free variables are level 1. Its verdict is an `Equivalent`.

    A specification has only outputs besides, at level 2. For one, a true verdict with functions
    that win wherever possible will also do: the condition is the matrix under them.
    """

    formula: Qbf
    wanted: Literal["functions", "condition", "count"] = "functions"
    words: tuple[list[int], ...] = ()  # Variables that their names make a number, lowest bit first.

    @property
    def is_specification(self) -> bool:
        return int(self.formula.levels.max()) <= 2


@dataclass(eq=False)
class Equivalent(Verdict):
    """Where an open formula is true: the functions win wherever `condition`, of `aig`, holds.

    `count` is the number of those assignments, if it is known.
    """

    condition: int = FALSE
    count: int | None = None

    @staticmethod
    def of(strategy: Verdict, condition: int, count: int | None = None) -> "Equivalent":
        aig, functions = strategy.aig, strategy.functions
        return Equivalent(True, aig, functions, strategy.certified, None, condition, count)


# Whatever the race can work on.
Problem = Qbf | Dqbf | OpenQbf


def size_of(problem: Problem) -> int:
    """Return the number of literals or of nodes."""
    if isinstance(problem, Dqbf | OpenQbf):
        problem = problem.relaxed if isinstance(problem, Dqbf) else problem.formula
    return len(problem.literals) if isinstance(problem, Pcnf) else problem.aig.size


def gates_in(verdict: Verdict) -> int:
    """Return the number of gates that the functions read."""
    aig = verdict.aig
    return int(np.count_nonzero(aig.cone(verdict.functions)[aig.inputs + 1 :]))


class Undo(Protocol):
    """Carries a verdict on a smaller formula back to the larger one. It must be picklable."""

    def __call__(self, verdict: Verdict) -> Verdict: ...


@dataclass(frozen=True, eq=False)
class Reduced(Generic[Form]):
    """A formula from whose verdict `undo` gives that of the one that it was made from."""

    formula: Form
    undo: Undo


Outcome = Verdict | Reduced[Qbf]


@dataclass(frozen=True)
class Chain:
    """Undo steps, in the order in which the formula was changed."""

    steps: tuple[Undo, ...] = ()

    def __call__(self, verdict: Verdict) -> Verdict:
        for undo in reversed(self.steps):
            verdict = undo(verdict)
        return verdict
