"""The user's names for the variables of a `Solver`, and for its assumptions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from sqpl._api.arguments import is_bool
from sqpl._api.expressions import exists, variables
from sqpl._api.formula import Expression, Formula, terms_of
from sqpl._api.lists import literals_from, variables_from
from sqpl._errors import InputError
from sqpl._formula.aig import TRUE
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import LARGEST_VARIABLE, Document, Name
from sqpl._formula.operators import Operator
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.scope import with_all_free
from sqpl._formula.words import WordShape, unambiguous
from sqpl._frontend.terms import WordTerm, as_variable
from sqpl._incremental.frames import Condition, Frames
from sqpl._structure.encoding import as_circuit

# Variables with a name count on from the largest number. From here on they have none.
FIRST_HIDDEN = 1 << 40


class Assumption(NamedTuple):
    """It makes its `literals` and its `condition` true. A core lists it as `label`."""

    label: object
    literals: Sequence[int] = ()
    condition: Condition | None = None


class Names:
    """A number stands for itself. What the methods meet counts only after `keep`."""

    def __init__(self) -> None:
        self.words: dict[str, WordShape] = {}
        self._numbers: dict[str, int] = {}
        self._names: list[str] = []
        self._new_numbers: dict[str, int] = {}
        self._new_words: list[WordShape] = []

    def begin(self) -> None:
        """Forget what a call that was refused has met."""
        self._new_numbers, self._new_words = {}, []

    def keep(self) -> None:
        new, words = self._new_numbers, self._new_words
        known = [
            self.words[name] for name in [*new, *(w.name for w in words)] if name in self.words
        ]
        taken = {*new, *(word.name for word in words if word.name in self._numbers)}
        self.words.update({word.name: word for word in unambiguous([*known, *words], taken)})
        self._numbers.update(new)
        self._names += new

    def name(self, variable: int) -> Name:
        place = variable - LARGEST_VARIABLE - 1
        return variable if place < 0 else [*self._names, *self._new_numbers][place]

    def spelled(self, literals: Sequence[int]) -> list[Any]:
        """Return signed literals under the user's names, such as -3 or "-ready"."""
        if not self._names:
            return list(literals)
        names, first = self._names, LARGEST_VARIABLE + 1
        return [
            each if abs(each) < first else "-" * (each < 0) + names[abs(each) - first]
            for each in literals
        ]

    def block(self, given: Any, place: str) -> list[int]:
        """Return the variables of a block, given as `sqpl.exists` takes them."""
        given = _listed(given)
        if not _has_names(given):
            return cast(list[int], variables_from(given, place).tolist())
        term = cast(WordTerm, exists(given, True)._term)
        self._new_words += term.words
        return self._variables(term.names)

    def constraint(self, formula: object, caller: str) -> tuple[Pcnf | Circuit, list[int]]:
        """Return a formula's matrix, and the variable for each of its own."""
        if not (isinstance(formula, Formula) or is_bool(formula)):
            raise TypeError(f"{caller} takes a formula, not {type(formula).__name__}")
        if not isinstance(formula, Formula):
            formula = Formula._from(terms_of([formula], caller)[0])
        document = with_all_free(formula._document)
        if len(document.free) < document.formula.variable_count:
            raise InputError(f"{caller} takes no quantifiers; give them to the solver as blocks")
        self._new_words += document.words
        return document.formula, self._variables(document.names[1:].tolist())

    def assumptions(self, given: Any) -> tuple[list[Assumption], list[int]]:
        """Return the assumptions, and all variables that they bring along."""
        given = _listed(given)
        if isinstance(given, Mapping) and all(isinstance(f, Formula) for f in given.values()):
            pairs = [(name, self._condition(formula)) for name, formula in given.items()]
            named = [Assumption(name, (), condition) for name, condition in pairs]
            return named, [v for _, condition in pairs for v in condition.variables]
        if not _has_names(given):
            literals = literals_from(given, "the assumptions")
            return [Assumption(each, (each,)) for each in literals], literals
        found = [self._assumption(each) for each in given]
        return [each for each, _ in found], [v for _, mentioned in found for v in mentioned]

    def document(self, stack: Frames) -> Document:
        formula, numbers = stack.formula()
        free = np.flatnonzero(np.isin(numbers, list(stack.free)))
        if isinstance(formula, Pcnf) and not self._names:
            return Document(formula, numbers, int(numbers[-1]), free=free)
        circuit = as_circuit(formula) if isinstance(formula, Pcnf) else formula
        names, gates = self.spelled(numbers[1:].tolist()), circuit.aig.gate_count()
        document = Document.of_circuit(circuit, names, gates, free.tolist())
        return replace(document, words=tuple(self.words.values()))

    def _assumption(self, given: object) -> tuple[Assumption, Sequence[int]]:
        if isinstance(given, str):
            [variable] = variables([given.removeprefix("-")])
            given = ~variable if given.startswith("-") else variable
        if not isinstance(given, Expression):
            [literal] = literals_from([cast(int, given)], "the assumptions")
            return Assumption(literal, (literal,)), (literal,)
        aig, output, read = condition = self._condition(given)
        parts = aig.split([output])
        if output != TRUE and not all(0 < part >> 1 <= aig.inputs for part in parts):
            return Assumption(given, (), condition), read
        literals = [read[(part >> 1) - 1] * (-1 if part & 1 else 1) for part in parts]
        term = cast(Formula, given)._term
        is_negated = term.kind is Operator.NOT
        if bit := as_variable(term.operands[0] if is_negated else term):
            name = bit.names[0]
            given = name if not is_negated else f"-{name}" if isinstance(name, str) else -name
        return Assumption(given, literals), read

    def _condition(self, formula: object) -> Condition:
        matrix, read = self.constraint(formula, "an assumption")
        circuit = as_circuit(matrix) if isinstance(matrix, Pcnf) else matrix
        return Condition(circuit.aig, circuit.output, read)

    def _variables(self, names: Iterable[Name]) -> list[int]:
        known, new = self._numbers, self._new_numbers
        first = LARGEST_VARIABLE + 1 + len(known)
        return [
            name
            if isinstance(name, int)
            else known.get(name) or new.setdefault(name, first + len(new))
            for name in names
        ]


def _listed(given: Any) -> Any:
    """Read an iterator once. What is no list of anything is left for the checks to refuse."""
    if isinstance(given, str):
        return given.replace(",", " ").split()
    if isinstance(given, Expression):
        return [given]
    is_plain = isinstance(given, Iterable) and not isinstance(given, Mapping | bytes | bytearray)
    return list(given) if is_plain else given


def _has_names(given: object) -> bool:
    kinds = set(map(type, given)) if isinstance(given, list) else ()
    return any(issubclass(kind, str | Expression) for kind in kinds)
