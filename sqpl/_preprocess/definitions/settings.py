"""Budgets of the search for definitions."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # SAT conflicts in all, and for one variable.
    conflicts: int = 20_000
    conflicts_each: int = 500
    # A larger definition is dropped.
    gates_each: int = 500
    # Under dependency sets, the matrix is loaded for each set until it has taken this many.
    copied_literals: int = 2_000_000
