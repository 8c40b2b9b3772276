"""Synthesis of arithmetic, which guesses words as expressions and decides other bits by trials.

A trial is how long division finds a quotient, and how a carry is undone from the lowest bit up.
"""
