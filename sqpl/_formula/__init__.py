"""Formulas, circuits and strategies: the data that every other package shares."""
