# cython: infer_types=True
"""Read a trimmed proof log out to the extraction of the winner's strategy."""

import numpy as np

from sqpl._containers.arrays import Ints
from sqpl._engines.search.codes import AXIOM
from sqpl._engines.search.matrix import Matrix, encoded
from sqpl._engines.search.proof import ProofLog
from sqpl._evidence.extraction import Extraction
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Verdict


def strategy_of(formula: Pcnf, matrix: Matrix, proof: ProofLog, value: bool) -> Verdict:
    """The proof must reduce by the prefix order alone."""
    extraction = Extraction(formula, value)
    # The log begins at the matrix, so first redo the reductions that made the loser's part of it.
    is_losers = (np.arange(formula.clause_count) >= matrix.first_term) == value
    is_reduced = np.diff(formula.starts) != np.diff(matrix.starts)
    clauses = np.flatnonzero(is_losers & is_reduced).tolist()
    literals = encoded(formula.literals)
    for clause in clauses:
        for literal in literals[formula.starts[clause] : formula.starts[clause + 1]].tolist():
            extraction.add_literal(literal, 0)
        extraction.reduce()
        extraction.store()
    _replay(extraction, proof, matrix.literals, matrix.starts, len(clauses))
    return extraction.strategy()


def _replay(
    extraction: Extraction, proof: ProofLog, literals: Ints, starts: Ints, stored: int
) -> int:
    """Entry k of the log becomes clause `stored + k` of the extraction."""
    for entry in range(proof.kinds.size):
        if proof.kinds.items[entry] != AXIOM:
            for cell in range(proof.starts.items[entry], proof.starts.items[entry + 1], 2):
                number = proof.cells.items[cell]
                pivot = proof.cells.items[cell + 1]
                parent = number - proof.given
                if parent < 0:
                    for index in range(starts[number], starts[number + 1]):
                        extraction.add_literal(literals[index], pivot)
                elif proof.kinds.items[parent] == AXIOM:
                    for index in range(proof.starts.items[parent], proof.starts.items[parent + 1]):
                        extraction.add_literal(proof.cells.items[index], pivot)
                else:
                    extraction.add_stored(stored + parent, pivot)
                extraction.reduce()
        extraction.store()
    return 0
