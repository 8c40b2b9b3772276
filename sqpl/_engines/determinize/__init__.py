"""Incremental determinization for ∀∃ formulas.

Skolem functions are fixed one variable at a time, as a SAT solver fixes values: by propagation
where the clauses leave no choice, by decision elsewhere, and with a learned clause wherever some
assignment to the universals forces a variable both ways.

Sources: Rabe and Seshia, "Incremental Determinization" (SAT 2016); Rabe, Tentrup, Rasmussen and
Seshia, "Understanding and Extending Incremental Determinization for 2QBF" (CAV 2018).
"""
