"""Formulas, built from lists, combined with operators or read from files."""

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain
from typing import Any, NoReturn, Self, cast
from weakref import WeakValueDictionary

import numpy as np

from sqpl._api.arguments import flag, is_bit, is_bool, require_mapping, require_order
from sqpl._api.lists import block_from, clauses_from, patterns_from, variables_from
from sqpl._containers.arrays import starts_of
from sqpl._errors import InputError
from sqpl._formats import detection
from sqpl._formats.source import Source, name_of, read_bytes
from sqpl._formats.target import packed_for, write_whole
from sqpl._formula.circuit import blocks_of
from sqpl._formula.declarations import declared
from sqpl._formula.document import Block, Document, Name
from sqpl._formula.operators import Operator
from sqpl._formula.pcnf import Pcnf
from sqpl._frontend.terms import Term, document_of

# A variable is one object however often it is asked for, so that sets and dicts find it.
_VARIABLES: "WeakValueDictionary[object, Formula]" = WeakValueDictionary()

_FEW_TERMS = 64


class Expression:
    """What formulas and words have in common. They never change, and have no value yet.

    Their `==` builds a formula, so sets and dicts tell them apart by identity. Those use `==` only
    on keys with the same hash, and no two objects that exist together share this one.
    """

    __hash__ = object.__hash__
    __pandas_priority__ = 5000  # Otherwise pandas turns an error in `series == x` into False.

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a formula or word has no truth value, so `and`, `or`, `not`, `if`, `in`, `max`, "
            "chains like `0 < a < 9` and comparisons of lists or arrays cannot use it; write `&`, "
            "`|` and `~` with each comparison in parentheses, or `sqpl.ite` and `sqpl.all_of`"
        )

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self


class Formula(Expression):
    """A quantified Boolean formula, of clauses or of gates. It never changes.

    `prefix` lists the blocks, outermost first, as ("a", variables) or ("e", variables). `clauses`
    holds lists of signed integers; a PySAT `CNF` will do. A variable that no block names is free.
    Solving takes free variables as existential and outermost. `dependencies` adds existentials,
    each with the universals that it may depend on, which makes the formula a DQBF.

    `&`, `|`, `^`, `~`, `==` and `!=` combine formulas and bools into circuits: see
    `sqpl.variables`. A formula has no truth value, so Python's `and`, `or`, `not` and `if` raise.
    """

    def __init__(
        self,
        prefix: Iterable[tuple[str, Iterable[int]]],
        clauses: Iterable[Iterable[int]],
        *,
        dependencies: Mapping[int, Iterable[int]] | None = None,
    ) -> None:
        require_order(prefix, "the blocks")
        blocks = [block_from(block, number) for number, block in enumerate(prefix, 1)]
        require_mapping(dependencies or {}, "dependencies", "{3: [1]}")
        for variable, seen in (dependencies or {}).items():
            owner = variables_from([variable], "dependencies")
            blocks.append(Block(False, owner, None, variables_from(seen, f"the set of {variable}")))
        rows = clauses_from(clauses)
        literals = np.fromiter(chain.from_iterable(rows), dtype=np.int32)
        starts = starts_of(np.fromiter(map(len, rows), dtype=np.int32))
        self._term = Term(Operator.DOCUMENT, document=declared(blocks, literals, starts))

    @staticmethod
    def _of(document: Document) -> "Formula":
        return Formula._from(Term(Operator.DOCUMENT, document=document))

    @staticmethod
    def _from(term: Term) -> "Formula":
        formula = Formula.__new__(Formula)
        formula._term = term
        if term.kind is Operator.VARIABLE:
            return _VARIABLES.setdefault((term.names, getattr(term, "words", ())), formula)
        return formula

    @staticmethod
    def _term_of(operand: object) -> Term | None:
        if is_bool(operand):
            return Term(Operator.AND if operand else Operator.OR)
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
        literals = names[np.abs(pcnf.literals)] * np.sign(pcnf.literals)
        return Pcnf(pcnf.levels, literals, pcnf.starts).clauses()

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
        numbered: bool = False,
    ) -> None:
        """Save the formula. The arguments are the options of `sqpl convert`.

        `format` is "qdimacs", "dqdimacs", "qcir", "dqcir", "qaiger", "qaiger-binary" or "qpro". By
        default the extension picks it; if that names none, clauses become QDIMACS and a circuit
        QCIR. Unlike the command, this keeps clauses as they are where QDIMACS 1.1 forbids them.
        """
        from sqpl._formats.conversion import Conversion, format_named_by, own_format

        if format is None:
            format = format_named_by(path) or own_format(self._document)
        conversion = Conversion(
            gates=flag(gates, "gates"),
            miniscope=flag(miniscope, "miniscope"),
            prenex=prenex,
            encoding=encoding,
            numbered=flag(numbered, "numbered"),
            verbatim=True,
            format=format,
        )
        write_whole(path, packed_for(path, conversion.rendered(self._document)))

    def __and__(self, other: "Formula | bool") -> "Formula":
        return _combined(Operator.AND, self, other)

    def __rand__(self, other: bool) -> "Formula":
        return _combined(Operator.AND, other, self)

    def __or__(self, other: "Formula | bool") -> "Formula":
        return _combined(Operator.OR, self, other)

    def __ror__(self, other: bool) -> "Formula":
        return _combined(Operator.OR, other, self)

    def __xor__(self, other: "Formula | bool") -> "Formula":
        return _combined(Operator.XOR, self, other)

    def __rxor__(self, other: bool) -> "Formula":
        return _combined(Operator.XOR, other, self)

    def __invert__(self) -> "Formula":
        return Formula._from(Term(Operator.NOT, (self._term,)))

    def __eq__(self, other: object) -> "Formula":  # type: ignore[override]
        return ~(self != other)

    def __ne__(self, other: object) -> "Formula":  # type: ignore[override]
        # NotImplemented would make Python answer with a bool, which passes for a formula.
        if not isinstance(other, Formula) and not is_bit(other):
            kind = type(other).__name__
            raise TypeError(f"a formula can be compared with a formula or a bool, not this {kind}")
        return self ^ (other if isinstance(other, Formula) else bool(other))

    __hash__ = Expression.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        # Terms may be nested too deeply for pickle, and a document is flat.
        terms = [self._term]
        for term in terms:
            terms += term.operands
            if len(terms) > _FEW_TERMS:
                return Formula._of, (self._document,)
        return Formula._from, (self._term,)

    def _repr_html_(self) -> str:
        from sqpl._api.notebook import formula_html

        return formula_html(self._document)

    def __repr__(self) -> str:
        if self._term.kind is Operator.VARIABLE:
            return f"<sqpl.Formula: variable {self._term.names[0]}>"
        formula, size = self._document.formula, self._document.counts[1]
        parts = "clauses" if isinstance(formula, Pcnf) else "gates"
        return f"<sqpl.Formula: {formula.variable_count} variables, {size} {parts}>"


def document_in(formula: object, caller: str) -> Document:
    if not isinstance(formula, Formula):
        raise TypeError(f"{caller} needs a Formula, not {type(formula).__name__}; see sqpl.read")
    return formula._document


def terms_of(formulas: Iterable[object], caller: str) -> tuple[Term, ...]:
    if isinstance(formulas, Formula):
        raise TypeError(f"{caller} takes a list of formulas, such as {caller}([x, y])")
    if isinstance(formulas, Mapping):
        raise TypeError(f"{caller} takes a list, not a dict; give its keys or its values")
    if hasattr(formulas, "items") and getattr(formulas, "dtype", None) == np.bool_:
        # pandas answers `series == 1` with False wherever a formula has refused to be a bool.
        raise TypeError(f"{caller} got a series of bools; pandas cannot compare formulas or words")
    terms = []
    for formula in formulas:
        term = Formula._term_of(formula)
        if term is None:
            raise TypeError(f"{caller} takes formulas and bools, not {type(formula).__name__}")
        terms.append(term)
    return tuple(terms)


def read(
    source: Source, *, prefix: Iterable[tuple[str, str | Iterable[str]]] | None = None
) -> Formula:
    """Read QDIMACS, DQDIMACS, QCIR, DQCIR, QAIGER or qpro from a path or an open file.

    The content tells the format, and the file may be packed with gzip, bzip2 or xz. Raises
    `InputError`, with file, line and cause, for whatever cannot be read.

    Plain AIGER is read with a `prefix` of names or patterns, outermost first, that covers its
    inputs: `[("e", "key"), ("a", ["x", "y*"])]`.
    """
    if prefix is not None:
        from sqpl._formats.relation import parse_under

        return Formula._of(parse_under(patterns_from(prefix), read_bytes(source), name_of(source)))
    return Formula._of(detection.parse(read_bytes(source), name_of(source)))


def _combined(kind: Operator, first: object, second: object) -> Formula:
    left, right = Formula._term_of(first), Formula._term_of(second)
    if left is None or right is None:
        return cast(Formula, NotImplemented)
    return Formula._from(Term(kind, (left, right)))
