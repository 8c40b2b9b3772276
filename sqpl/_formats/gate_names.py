"""Restate a certificate for a circuit's Tseitin clauses over the circuit's own variables.

Rule: an output for a gate is dropped, and an input for a gate is replaced by the gate's definition.
A function may read a gate only if every variable below that gate is in an earlier block. The
winner's variables among those are replaced by their functions, which therefore form no cycle.

Soundness: the result is checked like any other certificate.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sqpl._containers.arrays import to_vector
from sqpl._formats.tseitin import aliases, auxiliary_numbers
from sqpl._formula.aig import FALSE, Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document, Gate, Name, name_from
from sqpl._steps.functions import Functions

# The level of a gate that no function may read.
_INNERMOST = 2**31 - 1


def without_gates(document: Document, functions: Functions) -> Functions | str:
    """Return the functions, or why they are no strategy for this circuit."""
    numbers, names = document.numbers(), {*functions.inputs, *functions.outputs}
    if not isinstance(document.formula, Circuit) or names <= numbers.keys():
        return functions
    alias = aliases(document, names)
    functions = replace(
        functions,
        inputs=tuple(alias.get(name, name) for name in functions.inputs),
        outputs={alias.get(name, name): lit for name, lit in functions.outputs.items()},
    )
    strangers = {name for name in names if name not in numbers and name not in alias}
    written = document.gates() if strangers else {}
    unknown = strangers - written.keys()
    if unknown:
        unknown -= auxiliary_numbers(document)
    for role, listed in ("input", functions.inputs), ("output", tuple(functions.outputs)):
        for name in filter(unknown.__contains__, listed):
            return f"{role} {name} is not a variable of the formula, nor a gate"
    outputs = {name: lit for name, lit in functions.outputs.items() if name in numbers}
    return _substituted(document, replace(functions, outputs=outputs), written)


def _substituted(
    document: Document, functions: Functions, written: Mapping[Name, Gate]
) -> Functions | str:
    numbers, levels = document.numbers(), document.formula.levels.tolist()
    circuit = _Circuit(document, written)
    is_read = functions.aig.cone(list(functions.outputs.values()))
    images, input_levels = [FALSE], [-1]
    for node, name in enumerate(functions.inputs, 1):
        literal, level = circuit.built(name) if is_read[node] else (FALSE, -1)
        images.append(literal)
        input_levels.append(level)
    if flaw := _late_read(
        functions, input_levels, {name: levels[v] for name, v in numbers.items()}
    ):
        return flaw
    moves = circuit.aig.copy_from(functions.aig, list(functions.outputs.values()), images)
    winners = [numbers[name] for name in functions.outputs]
    # An input that is listed for the wrong player stays, for the checker to name.
    listed = [numbers[name] for name in functions.inputs if name in numbers]
    inputs = list(dict.fromkeys([*listed, *document.formula.owned_by(not functions.value)]))
    aig, values = Aig(len(inputs)), [FALSE] * len(levels)
    for node, variable in enumerate(inputs, 1):
        values[variable] = 2 * node
    definitions = sorted(zip(winners, moves, strict=True), key=lambda move: levels[move[0]])
    aig.compose(circuit.aig, definitions, values)
    return replace(
        functions,
        aig=aig,
        inputs=tuple(document.names[inputs].tolist()),
        outputs={name: values[numbers[name]] for name in functions.outputs},
    )


def _late_read(
    functions: Functions, input_levels: list[int], levels: Mapping[Name, int]
) -> str | None:
    """For a gate, `input_levels` has the level of its deepest variable."""
    ranks = np.array(input_levels, dtype=np.int32)
    deepest = functions.aig.highest(ranks)
    for name, literal in functions.outputs.items():
        if deepest[literal >> 1] >= levels[name]:
            read = to_vector(functions.aig.cone([literal]))[: len(ranks)]
            late = functions.inputs[int(np.argmax((ranks >= levels[name]) & (read != 0))) - 1]
            if late in levels:
                return f"the function of variable {name} reads {late}, which is not earlier"
            cause = "which earlier variables do not define"
            return f"the function of variable {name} reads gate {late}, {cause}"
    return None


class _Circuit:
    """Builds gates as the file has them, in a graph whose input v is variable v."""

    def __init__(self, document: Document, written: Mapping[Name, Gate]) -> None:
        self.aig = Aig(document.formula.variable_count)
        self._written = written
        levels = document.formula.levels.tolist()
        self._built = {name: (2 * v, levels[v]) for name, v in document.numbers().items()}

    def built(self, root: Name) -> tuple[int, int]:
        """Return the literal of a gate or variable, and the level of its deepest variable."""
        built, entered, stack = self._built, set(), [root]
        while stack:
            name = stack.pop()
            if name in built:
                continue
            connective, words = self._written.get(name, ("", ()))
            operands = [name_from(word.removeprefix("-")) for word in words]
            missing = [operand for operand in operands if operand not in built]
            if connective not in ("and", "or", "xor", "ite") or (missing and name in entered):
                # It quantifies. Or the output does not reach it, and it is undefined or cyclic.
                built[name] = FALSE, _INNERMOST
            elif missing:
                entered.add(name)
                stack += name, *missing
            else:
                pairs = zip(operands, words, strict=True)
                literals = [built[operand][0] ^ word.startswith("-") for operand, word in pairs]
                level = max((built[operand][1] for operand in operands), default=-1)
                built[name] = self._connected(connective, literals), level
        return built[root]

    def _connected(self, connective: str, literals: list[int]) -> int:
        if connective == "and":
            return self.aig.all_of(literals)
        if connective == "or":
            return self.aig.any_of(literals)
        return self.aig.xor(*literals) if connective == "xor" else self.aig.ite(*literals)
