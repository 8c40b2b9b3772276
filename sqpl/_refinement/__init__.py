"""Refinement by counterexamples: copy a matrix at a play, and keep the copies in a live solver.

The engines decide which plays to copy, and what the answers mean.
"""
