"""Simplify the circuit behind a formula by putting in the moves that cannot be bettered."""
