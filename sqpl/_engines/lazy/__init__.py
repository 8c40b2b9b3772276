"""Counterexample-guided expansion on the recovered circuit, for any number of blocks.

Sources: Janota, Klieber, Marques-Silva and Clarke, "Solving QBF with Counterexample Guided
Refinement" (SAT 2012); Janota, "Towards Generalization in QBF Solving via Machine Learning"
(AAAI 2018).
"""
