"""Bring clauses within QDIMACS 1.1, on which other tools rely.

The standard wants at least one clause, no empty clause, and an existential innermost block. One new
innermost existential t supplies all three: t is a clause, and ¬t stands in for each empty one.
"""

from dataclasses import replace

import numpy as np

from sqpl._containers.arrays import starts_of
from sqpl._formats.numbering import fresh_numbers
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf


def standardized(document: Document) -> Document:
    """Return clauses with the same meaning, and the same document if it needs no change."""
    formula = document.formula
    assert isinstance(formula, Pcnf)
    lengths, deepest = np.diff(formula.starts), int(formula.levels.max())
    if len(lengths) and lengths.all() and deepest % 2 == 0:
        return document
    true = len(formula.levels)
    literals = np.insert(formula.literals, formula.starts[:-1][lengths == 0], -true)
    padded = Pcnf(
        np.append(formula.levels, np.int32(deepest + deepest % 2)),
        np.append(literals, np.int32(true)),
        starts_of(np.append(np.maximum(lengths, 1), np.int32(1))),
    )
    [name] = fresh_numbers(document.names, 1, document.declared_variables).tolist()
    return replace(
        document,
        formula=padded,
        names=np.append(document.names, name),
        declared_variables=max(document.declared_variables, name),
        sets=document.sets and (*document.sets, frozenset()),
    )
