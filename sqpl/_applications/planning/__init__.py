"""Shortest conformant plans: one sequence of actions that succeeds from every initial state.

Source: Kronegger, Pfandler and Pichler, "Conformant Planning as a Benchmark for QBF-Solvers"
(QBF Workshop 2013).
"""
