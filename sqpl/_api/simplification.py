"""The text of a smaller formula with the same truth value."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from sqpl._api.formula import Formula
from sqpl._formats.conversion import as_clauses
from sqpl._formats.numbering import fresh_numbers, legend
from sqpl._formats.qdimacs import render
from sqpl._formats.standard import standardized
from sqpl._formula.document import Document
from sqpl._formula.dqbf import Dqbf, linear_levels
from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess import dependent
from sqpl._preprocess.engine import decided, simplified
from sqpl._preprocess.settings import Settings
from sqpl._steps.preparation import trivial_verdict
from sqpl._steps.task import Task


def simplified_qdimacs(formula: Formula) -> Iterable[bytes]:
    document = formula._document
    clausal = as_clauses(document)
    smaller = _simplified(clausal) if clausal.sets is None else _simplified_with_sets(clausal)
    kept = np.isin(clausal.names[: len(document.names)], smaller.names)
    comments = legend("c", document.names[kept].tolist(), clausal.names[: len(kept)][kept].tolist())
    return chain([comments], render(standardized(smaller)))


def _simplified(document: Document) -> Document:
    settings, task = Settings(), Task()
    formula, undo = simplified(document.pcnf.cleaned(), settings, task.stats)
    verdict = decided(formula, settings, task)
    if verdict:
        return _constant(document, verdict.value)
    originals = undo.kept[undo.kept < len(document.names)]
    fresh = fresh_numbers(
        document.names, len(undo.kept) - len(originals), document.declared_variables
    )
    names = np.concatenate([document.names[originals], fresh])
    return Document(formula, names, max(document.declared_variables, int(names.max())))


def _simplified_with_sets(document: Document) -> Document:
    """If the sets that are left form a chain, the result is an ordinary QBF."""
    assert document.sets is not None
    smaller, undo = dependent.simplified(Dqbf(document.clauses, document.sets), Task(), Settings())
    if verdict := trivial_verdict(smaller.relaxed, certify=False):
        return _constant(document, verdict.value)
    names, declared = document.names[undo.kept()], document.declared_variables
    levels = linear_levels(smaller.relaxed, smaller.sets)
    if levels is None:
        return Document(smaller.relaxed, names, declared, sets=smaller.sets)
    return Document(replace(smaller.relaxed, levels=levels), names, declared)


def _constant(document: Document, value: bool) -> Document:
    constant = Pcnf.of([0], [] if value else [[]])
    return Document(constant, document.names[:1], document.declared_variables)
