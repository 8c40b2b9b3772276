"""Formulas, built from lists or read from files."""

import operator
import os
from collections.abc import Iterable
from itertools import chain, groupby, pairwise

import numpy as np

from sqpl._formats import qdimacs
from sqpl._formats.source import Source, as_text, name_of, read_bytes
from sqpl._formats.target import write_whole
from sqpl._formula.arrays import starts_of
from sqpl._formula.document import LARGEST_VARIABLE, Block, Document, assemble
from sqpl._formula.errors import InputError

_IS_UNIVERSAL = {"a": True, "forall": True, "e": False, "exists": False}


class Formula:
    """A quantified Boolean formula in prenex conjunctive normal form. It never changes.

    `prefix` lists the blocks, outermost first, as ("a", variables) or ("e", variables). `clauses`
    holds lists of signed integers; a PySAT `CNF` will do. A variable that no block names is
    existential and outermost.
    """

    def __init__(
        self, prefix: Iterable[tuple[str, Iterable[int]]], clauses: Iterable[Iterable[int]]
    ) -> None:
        if getattr(clauses, "atmosts", None):
            raise InputError("cardinality constraints are not supported; encode them as clauses")
        blocks = [_block(block, number) for number, block in enumerate(prefix, 1)]
        rows = [_literals(clause, f"clause {number}") for number, clause in enumerate(clauses, 1)]
        literals = np.fromiter(chain.from_iterable(rows), dtype=np.int32)
        starts = starts_of(np.fromiter(map(len, rows), dtype=np.int32))
        self._document = assemble(blocks, literals, starts)

    @classmethod
    def _of(cls, document: Document) -> "Formula":
        formula = cls.__new__(cls)
        formula._document = document
        return formula

    @property
    def prefix(self) -> list[tuple[str, list[int]]]:
        """The alternating blocks, outermost first, with unbound variables in the first."""
        levels, names = self._document.pcnf.levels.tolist(), self._document.names.tolist()
        order = sorted(range(1, len(levels)), key=levels.__getitem__)
        return [
            ("a" if level % 2 else "e", [names[variable] for variable in block])
            for level, block in groupby(order, levels.__getitem__)
        ]

    @property
    def clauses(self) -> list[list[int]]:
        """A copy of the clauses, as they were given."""
        pcnf = self._document.pcnf
        literals = (self._document.names[np.abs(pcnf.literals)] * np.sign(pcnf.literals)).tolist()
        return [literals[start:end] for start, end in pairwise(pcnf.starts.tolist())]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was odd about the file, such as a header with the wrong counts."""
        return self._document.warnings

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the formula as QDIMACS."""
        write_whole(path, qdimacs.render(self._document))

    def __repr__(self) -> str:
        pcnf = self._document.pcnf
        return f"<sqpl.Formula: {pcnf.variable_count} variables, {pcnf.clause_count} clauses>"


def read(source: Source) -> Formula:
    """Read QDIMACS from a path or an open file, plain or packed with gzip, bzip2 or xz.

    Raises `InputError`, with file, line and cause, for whatever cannot be read.
    """
    name = name_of(source)
    return Formula._of(qdimacs.parse(as_text(read_bytes(source), name), name))


def _block(block: tuple[str, Iterable[int]], number: int) -> Block:
    try:
        quantifier, members = block
        universal = _IS_UNIVERSAL[quantifier]
    except (TypeError, ValueError, KeyError):
        raise InputError(f"block {number} must be ('a', variables) or ('e', variables)") from None
    variables = _literals(members, f"block {number}")
    if min(variables, default=1) < 0:
        raise InputError(f"block {number} holds {min(variables)}, which is not a variable")
    return Block(universal, np.array(variables, dtype=np.int32))


def _literals(values: Iterable[int], place: str) -> list[int]:
    try:
        literals = list(map(operator.index, values))
    except TypeError:
        raise InputError(f"{place} must be a list of integers") from None
    if 0 in literals:
        raise InputError(f"{place} holds 0; variables are numbered from 1")
    if max(map(abs, literals), default=0) > LARGEST_VARIABLE:
        raise InputError(f"{place} holds a number beyond the largest variable, {LARGEST_VARIABLE}")
    return literals
