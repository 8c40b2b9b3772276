"""QAIGER: an AIGER circuit with one output, whose input symbols are `level name`."""

import re
from collections.abc import Container, Iterator

import numpy as np

from sqpl._errors import InputError
from sqpl._formats import aiger
from sqpl._formats.numbering import renamed
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document, Name, name_from
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._structure.encoding import as_circuit

_SYMBOL = re.compile(r"([0-9]{1,20})\s+([^\r]+)")
_LARGEST_LEVEL = 2**31 - 1


def parse(content: bytes, source: str) -> Document:
    graph = aiger.parse(content, source)
    is_plain = not any(map(_SYMBOL.fullmatch, graph.input_symbols))
    hint = "; give plain AIGER its quantifiers with --exists and --forall, or `prefix` in Python"
    if graph.bad or graph.constraints:
        cause = "a QAIGER formula has no bad-state or constraint literals"
        raise InputError(cause + hint * is_plain, source)
    if len(graph.outputs) != 1:
        cause = f"a QAIGER formula has one output, not {len(graph.outputs)}"
        raise InputError(f"{cause}; is this a certificate?", source)
    levels: dict[Name, int] = {}
    for index, symbol in enumerate(graph.input_symbols):
        match = _SYMBOL.fullmatch(symbol)
        if not match:
            cause = f"input {index} needs a level and a name, as in 'i{index} 1 x'"
            raise InputError(cause + f", not {symbol!r}" * bool(symbol) + hint * is_plain, source)
        if int(match[1]) > _LARGEST_LEVEL:
            cause = f"the level of input {index} is beyond the largest, {_LARGEST_LEVEL}"
            raise InputError(cause, source)
        levels[new_name(match[2], levels, source)] = int(match[1])
    ranks = {level: 2 * rank + level % 2 for rank, level in enumerate(sorted({*levels.values()}))}
    prefix = closed_up(np.array([0, *(ranks[level] for level in levels.values())]))
    circuit = Circuit(prefix, graph.aig, graph.outputs[0])
    return Document.of_circuit(circuit, levels, graph.aig.gate_count())


def new_name(word: str, taken: Container[Name], source: str) -> Name:
    """Return the name of one more input."""
    if word.startswith("-"):
        cause = f"the name {word} begins with a minus sign, which in answers means false"
        raise InputError(f"{cause}; rename it", source)
    if name_from(word) in taken:
        raise InputError(f"two inputs are named {word}", source)
    return name_from(word)


def render(document: Document, binary: bool, numbered: bool = False) -> Iterator[bytes]:
    """Free variables become outermost existentials, and a quantifier tree its prefix."""
    formula = document.formula
    circuit = as_circuit(formula) if isinstance(formula, Pcnf) else formula
    aig = Aig(circuit.variable_count)
    outputs = aig.copy_from(circuit.aig, [circuit.output], range(0, 2 * len(circuit.levels), 2))
    names = renamed(document, lambda name: not numbered or isinstance(name, int))[1:].tolist()
    pairs = zip(circuit.levels[1:].tolist(), names, strict=True)
    symbols = [f"{level} {name}" for level, name in pairs]
    pairs = zip(names, document.names[1:].tolist(), strict=True)
    comments = [f"{new} {old}" for new, old in pairs if new != old]
    return aiger.render(aiger.Contents(aig, outputs, symbols, [""], comments), binary)
