"""Read a specification: plain AIGER with one output that says "correct", or any other formula."""

import re

import numpy as np

from sqpl._errors import InputError
from sqpl._formats import aiger, detection
from sqpl._formats.source import as_text
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document, Name, name_from

_LEVEL_AND_NAME = re.compile(r"[0-9]+\s+\S")


def is_plain_aiger(content: bytes, source: str) -> bool:
    """QAIGER is told by any symbol with a level, so that a damaged one is not misread."""
    text = content if aiger.is_binary(content) else as_text(content, source)
    return detection.is_aiger(text) and not any(
        map(_LEVEL_AND_NAME.match, aiger.parse(text, source).input_symbols)
    )


def parse(content: bytes, source: str) -> Document:
    """The inputs of plain AIGER are free variables. One without a symbol is named like `i7`."""
    if not is_plain_aiger(content, source):
        return detection.parse(content, source)
    graph = aiger.parse(content, source)
    if len(graph.outputs) != 1:
        cause = f'a specification has one output, which says "correct", not {len(graph.outputs)}'
        raise InputError(cause, source)
    names: dict[Name, None] = {}
    for index, symbol in enumerate(graph.input_symbols):
        name = name_from(symbol or f"i{index}")
        if name in names:
            raise InputError(f"two inputs are named {name}", source)
        names[name] = None
    circuit = Circuit(np.zeros(len(names) + 1, dtype=np.int32), graph.aig, graph.outputs[0])
    return Document.of_circuit(circuit, names, graph.aig.gate_count(), range(1, len(names) + 1))
