"""QAIGER: an AIGER circuit with one output, whose input symbols are `level name`."""

import re
from collections.abc import Iterator

import numpy as np

from sqpl._formats import aiger
from sqpl._formula.aig import Aig
from sqpl._formula.document import NAME, Document, Name, name_from
from sqpl._formula.encoding import as_circuit
from sqpl._formula.errors import InputError
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._formula.prenex import Prenex

_SYMBOL = re.compile(r"([0-9]{1,9})\s+(.+)")


def parse(content: bytes, source: str) -> Document:
    graph = aiger.parse(content, source)
    if len(graph.outputs) != 1:
        cause = f"a QAIGER formula has one output, not {len(graph.outputs)}"
        raise InputError(f"{cause}; is this a certificate?", source)
    levels: dict[Name, int] = {}
    for index, symbol in enumerate(graph.input_symbols):
        match = _SYMBOL.fullmatch(symbol)
        if not match or not NAME.fullmatch(match[2]):
            cause = f"input {index} needs a level and a name, as in 'i{index} 1 x'"
            raise InputError(f"{cause}, not {symbol!r}" if symbol else cause, source)
        if name_from(match[2]) in levels:
            raise InputError(f"two inputs are named {match[2]}", source)
        levels[name_from(match[2])] = int(match[1])
    ranks = {level: 2 * rank + level % 2 for rank, level in enumerate(sorted({*levels.values()}))}
    prefix = closed_up(np.array([0, *(ranks[level] for level in levels.values())]))
    circuit = Prenex(prefix, graph.aig, graph.outputs[0])
    return Document.of_circuit(circuit, levels, graph.aig.gate_count())


def render(document: Document, binary: bool) -> Iterator[bytes]:
    """Free variables become outermost existentials, and a quantifier tree its prefix."""
    formula = document.formula
    circuit = as_circuit(formula) if isinstance(formula, Pcnf) else formula
    aig = Aig(circuit.variable_count)
    outputs = aig.copy_from(circuit.aig, [circuit.output], range(0, 2 * len(circuit.levels), 2))
    pairs = zip(circuit.levels[1:].tolist(), document.names[1:].tolist(), strict=True)
    symbols = [f"{level} {name}" for level, name in pairs]
    return aiger.render(aiger.Contents(aig, outputs, symbols, [""]), binary)
