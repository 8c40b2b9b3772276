"""A formula together with the user's names for its variables."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sqpl._containers.arrays import Vector
from sqpl._errors import InputError
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._formula.sets import Sets
from sqpl._formula.words import WordShape

# A name that is a number from 1 to the largest variable, without leading zeros, is an integer.
Name = int | str
# A gate as a QCIR file has it: a keyword such as "and", and operands such as "x" and "-3".
Gate = tuple[str, Sequence[str]]

LARGEST_VARIABLE = 2**31 - 1
MOST_UNLISTED = 1_000_000  # Variables that a header alone may bring into memory.
# Wider than QCIR's letters, digits and underscores, which are all that sqpl writes there.
NAME = re.compile(r"[^-\s(),;=#][^\s(),;=#]*")
_SLICE = 1 << 20


def name_from(word: str) -> Name:
    numeric = word.isascii() and word.isdigit() and word[0] != "0" and len(word) <= 10
    return int(word) if numeric and int(word) <= LARGEST_VARIABLE else word


@dataclass(frozen=True)
class Block:
    """Existentials with `depends_on` see those universals, wherever the block stands.

    Both arrays hold the user's names.
    """

    universal: bool
    variables: NDArray[Any]
    line: int | None = None
    depends_on: NDArray[Any] | None = None


@dataclass(frozen=True, eq=False)
class Scope:
    """What a DIMACS file says of its variables, beyond its prefix and clauses.

    The header declares the variables from 1 to `declared`. `shown` holds those of the lines
    `c p show` and `c ind`, and is None without such a line. Solving needs none of this, so a fault
    in those lines waits in `objection`. `is_weighted` tells of a line `c p weight`.
    """

    declared: int
    shown: Vector | None = None
    objection: InputError | None = None
    is_weighted: bool = False


@dataclass(frozen=True, eq=False)
class Document:
    """`names[v]` is the user's name for variable v, and `names[0]` is 0.

    For clauses the names are ascending integers. For a circuit they are `Name` objects.
    `free` lists the variables that no quantifier binds; in `formula` they are outermost
    existentials. `gate_count` counts a circuit's connectives as the user wrote them. `gates`
    returns those of a QCIR file by name; few runs want them, so it reads the text again. `words`
    are those that the program declared; no file format has any. `source` names the file that it
    was read from. `assumed` lists the variables that the constraints of an AIGER file read.

    With `sets`, the formula is a DQBF that no linear prefix expresses, and `formula` is only its
    relaxation. Whatever relies on the prefix must call `require_linear`.
    """

    formula: Pcnf | Circuit
    names: NDArray[Any]
    declared_variables: int
    warnings: tuple[str, ...] = ()
    free: Vector = field(default_factory=lambda: np.zeros(0, dtype=np.int32))
    gate_count: int = 0
    sets: Sets | None = None
    gates: Callable[[], Mapping[Name, Gate]] = dict
    words: tuple[WordShape, ...] = ()
    source: str | None = None
    scope: Scope | None = None
    assumed: Sequence[int] = ()
    bound_twice: frozenset[Name] = frozenset()

    @staticmethod
    def of_circuit(
        circuit: Circuit, names: Iterable[Name], gate_count: int, free: Sequence[int] = ()
    ) -> "Document":
        """`names` are those of the variables from 1."""
        spelled = np.array([0, *names], dtype=object)
        largest = max(name for name in spelled.tolist() if isinstance(name, int))
        declared = max(largest, circuit.variable_count)
        return Document(circuit, spelled, declared, (), np.array(free, dtype=np.int32), gate_count)

    @property
    def counts(self) -> tuple[int, int]:
        """The n and m of the line `s cnf R n m`: variables, and clauses or gates."""
        if isinstance(self.formula, Pcnf):
            return self.declared_variables, self.formula.clause_count
        return self.declared_variables, self.gate_count

    @property
    def pcnf(self) -> Pcnf:
        """The formula, for a purpose that only clauses under a linear prefix serve."""
        self.require_linear("this")
        return self.clauses

    @property
    def clauses(self) -> Pcnf:
        """Like `pcnf`, for a purpose that looks at `sets` too."""
        if not isinstance(self.formula, Pcnf):
            raise InputError("this takes clauses, not a circuit; `sqpl convert` writes them")
        return self.formula

    def require_linear(self, purpose: str) -> None:
        if self.sets is not None:
            raise InputError(
                f"{purpose} needs a linear prefix, but the formula has dependency sets"
            )

    def opened_levels(self) -> Vector:
        """Return levels in which the free variables are universal and outermost. 2 may be empty."""
        levels = self.formula.levels + 2
        levels[0], levels[self.free] = 0, 1
        return levels

    def numbers(self) -> dict[Name, int]:
        """Return the variable that each name stands for."""
        return {name: variable for variable, name in enumerate(self.names.tolist()) if variable}

    def spelled(self, literals: Sequence[int]) -> list[Name]:
        """Return signed literals under the user's names, such as -3 or "-ready"."""
        names = self.names[np.abs(np.array(literals, dtype=np.int64))].tolist()
        return [
            name if literal > 0 else f"-{name}" if isinstance(name, str) else -name
            for name, literal in zip(names, literals, strict=True)
        ]


def assemble(
    blocks: Sequence[Block], literals: Vector, starts: Vector, source: str | None = None
) -> Document:
    """Number the variables densely, overwriting `literals`. Unbound ones become outermost."""
    bound = np.concatenate([np.zeros(0, dtype=np.int32), *(block.variables for block in blocks)])
    # Slices keep numpy's temporary arrays small beside a large formula.
    slices = [literals[start : start + _SLICE] for start in range(0, len(literals), _SLICE)]
    largest = max(int(np.abs(part).max(initial=0)) for part in [bound, *slices])
    names: Vector
    if largest <= 4 * (len(literals) + len(bound)):
        used = np.zeros(largest + 1, dtype=np.bool_)
        for part in [bound, *slices]:
            used[np.abs(part)] = True
        used[0] = True
        names = np.flatnonzero(used)
        if len(names) <= largest:
            numbers = np.cumsum(used, dtype=np.int32) - 1
            for part in [bound, *slices]:
                part[:] = numbers[np.abs(part)] * np.sign(part)
    else:
        names = np.unique(np.concatenate([[0], bound, *(np.unique(abs(s)) for s in slices)]))
        for part in [bound, *slices]:
            part[:] = np.searchsorted(names, np.abs(part)) * np.sign(part)
    levels = _levels(blocks, bound, names, source)
    unbound = np.ones(len(names), dtype=np.bool_)
    unbound[bound] = unbound[0] = False
    return Document(Pcnf(levels, literals, starts), names, largest, free=np.flatnonzero(unbound))


def _levels(blocks: Sequence[Block], bound: Vector, names: Vector, source: str | None) -> Vector:
    owners = np.repeat(np.arange(len(blocks)), [len(block.variables) for block in blocks])
    universal = np.array([block.universal for block in blocks], dtype=np.int32)[owners]
    bound_levels = np.cumsum(np.diff(universal, prepend=0) != 0)
    levels = np.zeros(len(names), dtype=np.int32)
    levels[bound[::-1]] = bound_levels[::-1]
    clashes = np.flatnonzero(levels[bound] != bound_levels)
    if len(clashes):
        variable = bound[clashes[0]]
        first, second = blocks[owners[np.argmax(bound == variable)]], blocks[owners[clashes[0]]]
        raise InputError(
            f"variable {names[variable]} is quantified twice "
            f"({_describe(first)}, then {_describe(second)})",
            source,
            second.line,
        )
    return closed_up(levels)


def _describe(block: Block) -> str:
    kind = "universal" if block.universal else "existential"
    return kind if block.line is None else f"{kind} on line {block.line}"
