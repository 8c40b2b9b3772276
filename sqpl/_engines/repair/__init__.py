"""Synthesis by guessing functions from samples, and repairing them where they fail.

Sources: Golia, Roy and Meel, "Manthan" (CAV 2020); Golia, Slivovsky, Roy and Meel, "Engineering an
Efficient Boolean Functional Synthesis Engine" (ICCAD 2021).
"""
