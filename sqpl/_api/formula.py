"""Formulas, built from lists, combined with operators or read from files."""

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, cast

import numpy as np

from sqpl._api.lists import block_from, clauses_from, variables_from
from sqpl._formats import detection
from sqpl._formats.source import Source, name_of, read_bytes
from sqpl._formats.target import packed_for, write_whole
from sqpl._formula.arrays import starts_of
from sqpl._formula.declarations import declared
from sqpl._formula.document import Block, Document, Name
from sqpl._formula.errors import InputError
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prenex import blocks_of
from sqpl._formula.terms import Kind, Term, document_of


class Formula:
    """A quantified Boolean formula, of clauses or of gates. It never changes.

    `prefix` lists the blocks, outermost first, as ("a", variables) or ("e", variables). `clauses`
    holds lists of signed integers; a PySAT `CNF` will do. A variable that no block names is free.
    Solving takes free variables as existential and outermost. `dependencies` adds existentials,
    each with the universals that it may depend on, which makes the formula a DQBF.

    `&`, `|`, `^` and `~` combine formulas and bools into circuits: see `sqpl.variables`.
    """

    def __init__(
        self,
        prefix: Iterable[tuple[str, Iterable[int]]],
        clauses: Iterable[Iterable[int]],
        *,
        dependencies: Mapping[int, Iterable[int]] | None = None,
    ) -> None:
        blocks = [block_from(block, number) for number, block in enumerate(prefix, 1)]
        for variable, seen in (dependencies or {}).items():
            owner = variables_from([variable], "dependencies")
            blocks.append(Block(False, owner, None, variables_from(seen, f"the set of {variable}")))
        rows = clauses_from(clauses)
        literals = np.fromiter(chain.from_iterable(rows), dtype=np.int32)
        starts = starts_of(np.fromiter(map(len, rows), dtype=np.int32))
        self._term = Term(Kind.DOCUMENT, document=declared(blocks, literals, starts))

    @staticmethod
    def _of(document: Document) -> "Formula":
        return Formula._from(Term(Kind.DOCUMENT, document=document))

    @staticmethod
    def _from(term: Term) -> "Formula":
        formula = Formula.__new__(Formula)
        formula._term = term
        return formula

    @staticmethod
    def _term_of(operand: object) -> Term | None:
        if isinstance(operand, bool | np.bool_):
            return Term(Kind.AND if operand else Kind.OR)
        return operand._term if isinstance(operand, Formula) else None

    @cached_property
    def _document(self) -> Document:
        return document_of(self._term)

    @property
    def prefix(self) -> list[tuple[str, list[Name]]]:
        """The alternating blocks, outermost first, with unbound variables in the first.

        For nested quantifiers it is the prefix of the default prenex form. For dependency sets
        that no prefix expresses this raises `InputError`.
        """
        self._document.require_linear("`prefix`")
        names = self._document.names
        return [
            ("a" if level % 2 else "e", names[block].tolist())
            for level, block in blocks_of(self._document.formula)
        ]

    @property
    def clauses(self) -> list[list[int]]:
        """A copy of the clauses, as they were given. For a circuit this raises `InputError`."""
        pcnf, names = self._document.formula, self._document.names
        if not isinstance(pcnf, Pcnf):
            raise InputError("a circuit has no clauses; write it as QDIMACS and read that back")
        literals = (names[np.abs(pcnf.literals)] * np.sign(pcnf.literals)).tolist()
        return [literals[start:end] for start, end in pairwise(pcnf.starts.tolist())]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was odd about the file, such as a header with the wrong counts."""
        return self._document.warnings

    def write(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        gates: bool = False,
        miniscope: bool = False,
        prenex: str | None = None,
        encoding: str | None = None,
    ) -> None:
        """Save the formula. The arguments are the options of `sqpl convert`.

        `format` is "qdimacs", "dqdimacs", "qcir", "qaiger", "qaiger-binary" or "qpro". By default
        the extension picks it; if that names none, clauses become QDIMACS and a circuit QCIR.
        """
        from sqpl._formats.conversion import Conversion, format_named_by, own_format

        if format is None:
            format = format_named_by(path) or own_format(self._document)
        conversion = Conversion(
            gates=gates, miniscope=miniscope, prenex=prenex, encoding=encoding, format=format
        )
        write_whole(path, packed_for(path, conversion.rendered(self._document)))

    def __and__(self, other: "Formula | bool") -> "Formula":
        return _combined(Kind.AND, self, other)

    def __rand__(self, other: bool) -> "Formula":
        return _combined(Kind.AND, other, self)

    def __or__(self, other: "Formula | bool") -> "Formula":
        return _combined(Kind.OR, self, other)

    def __ror__(self, other: bool) -> "Formula":
        return _combined(Kind.OR, other, self)

    def __xor__(self, other: "Formula | bool") -> "Formula":
        return _combined(Kind.XOR, self, other)

    def __rxor__(self, other: bool) -> "Formula":
        return _combined(Kind.XOR, other, self)

    def __invert__(self) -> "Formula":
        return Formula._from(Term(Kind.NOT, (self._term,)))

    def __reduce__(self) -> tuple[Any, ...]:
        # Terms may be nested too deeply for pickle, and a document is flat.
        if self._term.kind is Kind.VARIABLE:
            return Formula._from, (self._term,)
        return Formula._of, (self._document,)

    def __repr__(self) -> str:
        if self._term.kind is Kind.VARIABLE:
            return f"<sqpl.Formula: variable {self._term.names[0]}>"
        formula, size = self._document.formula, self._document.counts[1]
        parts = "clauses" if isinstance(formula, Pcnf) else "gates"
        return f"<sqpl.Formula: {formula.variable_count} variables, {size} {parts}>"


def read(source: Source) -> Formula:
    """Read QDIMACS, DQDIMACS, QCIR, QAIGER or qpro from a path or an open file.

    The content tells the format, and the file may be packed with gzip, bzip2 or xz. Raises
    `InputError`, with file, line and cause, for whatever cannot be read.
    """
    return Formula._of(detection.parse(read_bytes(source), name_of(source)))


def _combined(kind: Kind, first: object, second: object) -> Formula:
    left, right = Formula._term_of(first), Formula._term_of(second)
    if left is None or right is None:
        return cast(Formula, NotImplemented)
    return Formula._from(Term(kind, (left, right)))
