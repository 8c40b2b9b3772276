"""Check Skolem and Herbrand functions: what they read, then whether they always win."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sqpl._checker.gates import without_gates
from sqpl._checker.padding import with_fitting_padding
from sqpl._checker.validity import Counterexample, falsify, satisfy
from sqpl._containers.arrays import Mask, to_vector
from sqpl._formula.aig import FALSE, Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document, Name
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.functions import Functions


@dataclass(frozen=True)
class Flaw:
    """Why functions are no certificate. `counterexample` is a play of the loser that beats them."""

    reason: str
    counterexample: tuple[Name, ...] | None = None


def find_flaw(document: Document, functions: Functions) -> Flaw | None:
    strategy = as_strategy(document, functions)
    if isinstance(strategy, Flaw):
        return strategy
    return _lost_play(document, strategy)


def as_strategy(document: Document, functions: Functions) -> Functions | Flaw:
    """Return the functions over just the formula's variables, if they are a strategy for it.

    Whether that wins is not checked.
    """
    strategy = without_gates(document, with_fitting_padding(document, functions))
    if isinstance(strategy, str):
        return Flaw(strategy)
    numbers = document.numbers()
    flaw = wrong_variables(document, strategy)
    flaw = flaw or _late_read(document, strategy, numbers)
    return flaw or _read_outside_set(document, strategy, numbers) or strategy


def wrong_variables(
    document: Document, functions: Functions, kinds: tuple[str, str] = ("universal", "existential")
) -> Flaw | None:
    formula, numbers = document.formula, document.numbers()
    universal = formula.universal.tolist()
    claim = "Skolem" if functions.value else "Herbrand"
    for role, names in ("input", functions.inputs), ("output", tuple(functions.outputs)):
        for name in names:
            if name not in numbers:
                return Flaw(f"{role} {name} is not a variable of the formula")
            if universal[numbers[name]] != (functions.value == (role == "input")):
                kind = kinds[not universal[numbers[name]]]
                return Flaw(f"variable {name} is {kind}, so it is no {role} of {claim} functions")
    for name in document.names[_occurs(formula) & (formula.universal != functions.value)].tolist():
        if name not in functions.outputs:
            return Flaw(f"variable {name} has no function")
    return None


def _occurs(formula: Pcnf | Circuit) -> Mask:
    occurs = np.zeros(len(formula.levels), dtype=np.bool_)
    if isinstance(formula, Pcnf):
        occurs[np.abs(formula.literals)] = True
    else:
        occurs[1:] = to_vector(formula.aig.cone([formula.output]))[1 : len(occurs)]
    return occurs


def _late_read(document: Document, functions: Functions, numbers: dict[Name, int]) -> Flaw | None:
    levels = document.formula.levels
    input_levels = np.array([-1, *(levels[numbers[name]] for name in functions.inputs)])
    deepest = functions.aig.highest(input_levels)
    for name, literal in functions.outputs.items():
        level = levels[numbers[name]]
        if deepest[literal >> 1] > level:
            read = to_vector(functions.aig.cone([literal]))[: len(input_levels)]
            late = functions.inputs[int(np.argmax((input_levels > level) & (read != 0))) - 1]
            return Flaw(f"the function of variable {name} reads the later variable {late}")
    return None


def _read_outside_set(
    document: Document, functions: Functions, numbers: dict[Name, int]
) -> Flaw | None:
    if document.sets is None or not functions.value:
        return None
    aig = functions.aig
    bits = {numbers[name]: 1 << bit for bit, name in enumerate(functions.inputs)}
    reads = [0, *(bits[numbers[name]] for name in functions.inputs)]
    for node in range(aig.inputs + 1, aig.size):
        reads.append(reads[aig.left[node] >> 1] | reads[aig.right[node] >> 1])
    allowed = {seen: sum(bits.get(variable, 0) for variable in seen) for seen in set(document.sets)}
    for name, literal in functions.outputs.items():
        if outside := reads[literal >> 1] & ~allowed[document.sets[numbers[name]]]:
            read = functions.inputs[outside.bit_length() - 1]
            return Flaw(f"the function of variable {name} reads {read}, which is not in its set")
    return None


def _lost_play(document: Document, functions: Functions) -> Flaw | None:
    # Every variable of the loser is an input, whether or not the certificate lists it.
    opponents = document.formula.owned_by(not functions.value)
    aig = Aig(len(opponents))
    values = [FALSE] * len(document.names)
    for node, variable in enumerate(opponents, 1):
        values[variable] = 2 * node
    loss = _loss(document, functions.value, aig, substitution(document, functions, aig, values))
    if loss is None:
        return None
    cause, found = loss
    play = [v if true else -v for v, true in zip(opponents, found.inputs, strict=True)]
    return Flaw(f"the functions lose: {cause}", tuple(document.spelled(play)))


def substitution(
    document: Document, functions: Functions, aig: Aig, given: Sequence[int]
) -> list[int]:
    """Return a literal of `aig` for each variable: its function, or else the one that is given."""
    values, numbers = list(given), document.numbers()
    inputs = [FALSE, *(values[numbers[name]] for name in functions.inputs)]
    copies = aig.copy_from(functions.aig, list(functions.outputs.values()), inputs)
    for name, literal in zip(functions.outputs, copies, strict=True):
        values[numbers[name]] = literal
    return values


def _loss(
    document: Document, value: bool, aig: Aig, values: list[int]
) -> tuple[str, Counterexample] | None:
    """Try to give the matrix the other value, with `values[v]` in place of each variable v."""
    formula = document.formula
    if isinstance(formula, Circuit):
        [output] = aig.copy_from(formula.aig, [formula.output], values)
        parts = aig.split([output if value else output ^ 1])
        found = falsify(aig, [[part] for part in parts])
        return (f"the circuit is {'false' if value else 'true'}", found) if found else None
    originals = formula.clauses()
    clauses = [[values[abs(lit)] ^ (lit < 0) for lit in clause] for clause in originals]
    if not value:
        found = satisfy(aig, clauses)
        return ("every clause is true", found) if found else None
    found = falsify(aig, clauses)
    if found is None:
        return None
    words = " ".join(map(str, document.spelled(originals[found.clause])))
    return f"clause {found.clause + 1} ({words}) is false", found
