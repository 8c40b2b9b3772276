"""Reshape a formula as the user asks, and write it in any of the formats."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from sqpl._containers.arrays import to_vector
from sqpl._formats import qaiger, qcir, qdimacs, qpro
from sqpl._formats.numbering import fresh_numbers, legend, renamed
from sqpl._formats.standard import standardized
from sqpl._formats.target import without_packing
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._formula.scope import with_own_scope, without_header
from sqpl._frontend.prenexing import DEFAULT_STRATEGY, STRATEGIES, levels_of
from sqpl._structure.encoding import as_circuit, encoded
from sqpl._structure.miniscoping import miniscoped

FORMATS = ("qdimacs", "dqdimacs", "qcir", "dqcir", "qaiger", "qaiger-binary", "qpro")
ENCODINGS = ("tseitin", "plaisted-greenbaum")
_EXTENSIONS = {
    **dict.fromkeys([".qdimacs", ".dimacs", ".cnf"], "qdimacs"),
    **dict.fromkeys([".qaiger", ".qaag", ".aag"], "qaiger"),
    **dict.fromkeys([".qaig", ".aig"], "qaiger-binary"),
    ".dqdimacs": "dqdimacs",
    ".qcir": "qcir",
    ".dqcir": "dqcir",
    ".qpro": "qpro",
}
_WITH_SETS = ("dqdimacs", "dqcir")
_NESTING = ("qcir", "qpro")
# qpro shares no gates. Past this many times the size, plus some slack, it gets clauses instead.
_UNFOLDING, _UNFOLDING_SLACK = 10, 1_000_000


def format_named_by(path: str | os.PathLike[str]) -> str | None:
    return _EXTENSIONS.get(os.path.splitext(without_packing(path))[1].lower())


def own_format(document: Document) -> str:
    if isinstance(document.formula, Pcnf):
        return "qdimacs" if document.sets is None else "dqdimacs"
    return "qcir" if document.sets is None else "dqcir"


@dataclass(frozen=True, kw_only=True)
class Conversion:
    """The steps are taken in the order of the fields.

    With `verbatim`, a formula of clauses is written as it is, even where QDIMACS 1.1 forbids that.
    """

    gates: bool = False
    miniscope: bool = False
    prenex: str | None = None
    encoding: str | None = None
    numbered: bool = False
    verbatim: bool = False
    format: str

    def __post_init__(self) -> None:
        for what, value, choices in (
            ("format", self.format, FORMATS),
            ("prenexing strategy", self.prenex, STRATEGIES),
            ("encoding", self.encoding, ENCODINGS),
        ):
            if value is not None and value not in choices:
                raise ValueError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")

    def rendered(self, document: Document) -> Iterator[bytes]:
        if self.format not in _WITH_SETS or self.gates or self.miniscope or self.prenex:
            document.require_linear("any conversion but to plain DQDIMACS or DQCIR")
        if self.gates or self.miniscope or not self.format.endswith("dimacs"):
            document = without_header(document)
        document = self._reshaped(document)
        if self.format in ("qcir", "dqcir"):
            return qcir.render(document, self.numbered)
        if self.format.startswith("qaiger"):
            return qaiger.render(document, self.format == "qaiger-binary", self.numbered)
        if self.format == "qpro":
            if not qpro.unfolds_within(document, _UNFOLDING, _UNFOLDING_SLACK):
                document = as_clauses(document)
            return qpro.render(document)
        clausal = as_clauses(document, self.encoding)
        if clausal is not document or not self.verbatim:
            clausal = standardized(clausal)
        comments = legend("c", document.names.tolist(), clausal.names.tolist())
        return chain([comments], qdimacs.render(with_own_scope(clausal)))

    def _reshaped(self, document: Document) -> Document:
        if self.gates and isinstance(document.formula, Pcnf):
            document = _with_gates(document)
        flat = self.prenex or self.encoding or self.format not in _NESTING
        formula = document.formula
        if self.miniscope:
            formula = miniscoped(as_circuit(formula) if isinstance(formula, Pcnf) else formula)
        if flat and isinstance(formula, Circuit) and formula.tree:
            strategy = self.prenex or DEFAULT_STRATEGY
            levels = levels_of(formula.tree, formula.variable_count, strategy)
            levels[document.free] = 0
            formula = replace(document.formula, levels=closed_up(levels))
            if isinstance(formula, Circuit):
                formula = replace(formula, tree=())
        document = replace(document, formula=formula)
        if self.encoding and not self.format.endswith("dimacs") and isinstance(formula, Circuit):
            clausal = as_clauses(document, self.encoding)
            names = np.concatenate([document.names, clausal.names[len(document.names) :]])
            return replace(clausal, names=names)
        return document


def as_clauses(document: Document, encoding: str | None = None) -> Document:
    """Return clauses whose first variables are the formula's, under numbers. Gates are innermost.

    Unlike those of a file that was read, the numbers need not ascend.
    """
    circuit = document.formula
    if isinstance(circuit, Pcnf):
        return document
    formula = encoded(circuit, one_sided=encoding == "plaisted-greenbaum", innermost=True).formula
    names = renamed(document, lambda name: isinstance(name, int)).astype(np.int64)
    names = np.concatenate([names, fresh_numbers(names, len(formula.levels) - len(names))])
    sets = document.sets and Dqbf.with_gates(formula, document.sets).sets
    return Document(formula, names, int(names.max()), free=document.free, sets=sets)


def _with_gates(document: Document) -> Document:
    """Return the circuit behind the clauses, without the bound variables that it does not read."""
    levels = document.pcnf.levels
    circuit = as_circuit(replace(document.pcnf, levels=document.opened_levels()), gates=True)
    circuit = replace(circuit, levels=levels)
    kept = to_vector(circuit.aig.cone([circuit.output, 0]))[: len(levels)] != 0
    kept[document.free] = True
    numbers = np.cumsum(kept) - 1
    aig = Aig(int(numbers[-1]))
    (output,) = aig.copy_from(circuit.aig, [circuit.output], (2 * numbers).tolist())
    smaller = Circuit(closed_up(circuit.levels[kept]), aig, output)
    free = numbers[document.free].tolist()
    return Document.of_circuit(smaller, document.names[kept][1:].tolist(), aig.gate_count(), free)
