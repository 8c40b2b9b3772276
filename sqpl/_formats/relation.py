"""Read plain AIGER with an output or assertions: as a specification, or under a given prefix."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sqpl._errors import InputError
from sqpl._formats import aiger, detection
from sqpl._formats.qaiger import new_name
from sqpl._formats.source import as_text
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document, Name
from sqpl._formula.specification import quantified

_LEVEL_AND_NAME = re.compile(r"[0-9]+\s+\S")


def is_plain_aiger(content: bytes, source: str) -> bool:
    """QAIGER is told by any symbol with a level, so that a damaged one is not misread."""
    text = content if aiger.is_binary(content) else as_text(content, source)
    return detection.is_aiger(text) and not any(
        map(_LEVEL_AND_NAME.match, aiger.parse(text, source).input_symbols)
    )


def parse(content: bytes, source: str) -> Document:
    """Read a specification, which may also be a formula in any other format."""
    return (_plain if is_plain_aiger(content, source) else detection.parse)(content, source)


def parse_under(prefix: Sequence[tuple[bool, str]], content: bytes, source: str) -> Document:
    """`prefix` has a pattern for each quantifier, outermost first, and whether it is universal."""
    if not is_plain_aiger(content, source):
        cause = "only plain AIGER is given quantifiers, and this is QAIGER or another format"
        raise InputError(
            f"{cause} with its own; leave out --exists and --forall, or `prefix`", source
        )
    document = _plain(content, source)
    try:
        return quantified(document, prefix)
    except InputError as error:
        raise InputError(error.cause, source) from None


def _plain(content: bytes, source: str) -> Document:
    """The inputs are free variables. One without a symbol is named like `i7`."""
    graph = aiger.parse(content, source)
    if len(graph.outputs) != (0 if graph.bad else 1):
        cause = 'plain AIGER needs either one output, which says "correct", or bad-state literals'
        counts = f"this has {len(graph.outputs)} and {len(graph.bad)}"
        raise InputError(f"{cause}, but {counts}", source)
    if _ends_inside_its_symbols(graph):
        cause = "the file ends before all inputs have a name; is it cut short?"
        raise InputError(f"{cause} If not, name the other inputs, or the output", source)
    names: dict[Name, None] = {}
    for index, symbol in enumerate(graph.input_symbols):
        names[new_name(aiger.unescaped(symbol) or f"i{index}", names, source)] = None
    aig, gates, inputs = graph.aig, graph.aig.gate_count(), range(1, len(names) + 1)
    correct = aig.all_of([*graph.outputs, *(literal ^ 1 for literal in graph.bad)])
    # Nothing is asked where a constraint fails.
    output = aig.any_of([correct, *(literal ^ 1 for literal in graph.constraints)])
    is_assumed = aig.cone(list(graph.constraints))
    circuit = Circuit(np.zeros(len(names) + 1, dtype=np.int32), aig, output)
    document = Document.of_circuit(circuit, names, gates, inputs)
    return replace(document, source=source, assumed=[v for v in inputs if is_assumed[v]])


def _ends_inside_its_symbols(graph: aiger.Contents) -> bool:
    """An output without its name would pass for an input. Yosys sorts the symbols as text."""
    named = [index for index, symbol in enumerate(graph.input_symbols) if symbol]
    every = range(len(graph.input_symbols))
    if len(named) in (0, len(every)) or any(graph.output_symbols) or graph.comments:
        return False
    return any(sorted(order[: len(named)]) == named for order in (every, sorted(every, key=str)))
