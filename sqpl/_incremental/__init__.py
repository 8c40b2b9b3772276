"""Solve a series of related formulas, keeping what stays valid from one to the next."""
