"""Abstraction refinement with one incremental SAT solver for each block.

Sources: Rabe and Tentrup, "CAQE: A Certifying QBF Solver" (FMCAD 2015); Tentrup, "On Expansion and
Resolution in CEGAR Based QBF Solving" (CAV 2017); Janota, "Circuit-Based Search Space Pruning in
QBF" (SAT 2018).
"""
