"""Symbolic skolemization: Benedetti, "Symbolically Quantified Propositional Logic and its
application to the Evaluation of QBFs". Section and definition numbers here are that paper's.

A symbolic clause is a list of existential literals and a scenario: a BDD over the universals that
says where the list must hold. It stands for one ground clause at each point of its scenario, over
the Skolem functions' values at that point. Each rule does to all those ground clauses at once what
its propositional namesake does to one.

Sets of universals are integers: bit i is the i-th variable of the forest.
"""
