"""Certificates: evaluate, save and load them."""

import os
from collections.abc import Mapping

from sqpl._formats import aiger
from sqpl._formats.source import Source, as_text, name_of, read_bytes
from sqpl._formats.target import write_whole
from sqpl._formula.arrays import filled
from sqpl._formula.functions import Functions


class Certificate:
    """The winner's strategy: Skolem functions if `value` is true, else Herbrand functions.

    Get one from `solve` or `read_certificate`.
    """

    def __init__(self, _functions: Functions, /) -> None:
        self._functions = _functions

    @property
    def value(self) -> bool:
        """The truth value that it claims for the formula."""
        return self._functions.value

    @property
    def inputs(self) -> tuple[int, ...]:
        """The loser's variables."""
        return self._functions.inputs

    @property
    def outputs(self) -> tuple[int, ...]:
        """The winner's variables."""
        return tuple(self._functions.outputs)

    @property
    def size(self) -> int:
        """The number of AND gates."""
        return self._functions.aig.gate_count()

    def evaluate(self, values: Mapping[int, bool]) -> dict[int, bool]:
        """Return every output's value, given a value for each input that some function reads."""
        aig, outputs = self._functions.aig, self._functions.outputs
        read = aig.cone(list(outputs.values()))
        nodes = filled(aig.size)
        for node, variable in enumerate(self.inputs, 1):
            if variable in values:
                nodes[node] = bool(values[variable])
            elif read[node]:
                raise ValueError(f"no value for variable {variable}, which a function reads")
        aig.evaluate(nodes)
        return {name: nodes[lit >> 1] != lit & 1 for name, lit in outputs.items()}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as AIGER: binary if the name ends in `.aig`, and otherwise ASCII."""
        binary = os.fspath(path).lower().endswith(".aig")
        write_whole(path, aiger.render(self._functions, binary))

    def __repr__(self) -> str:
        kind = "Skolem" if self.value else "Herbrand"
        return f"<sqpl.Certificate: {len(self.outputs)} {kind} functions, {self.size} gates>"


def read_certificate(source: Source) -> Certificate:
    """Read an ASCII or binary AIGER certificate from a path or an open file."""
    name, content = name_of(source), read_bytes(source)
    if not aiger.is_binary(content):
        content = as_text(content, name)
    return Certificate(aiger.parse(content, name))
