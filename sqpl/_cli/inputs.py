"""Read the formula that a command names."""

import sys

import sqpl
from sqpl._cli.output import complain


def read_formula(path: str) -> sqpl.Formula:
    """Read a file, or standard input for "-", and print the reader's warnings."""
    if path == "-" and sys.stdin is None:
        raise sqpl.InputError("standard input is closed")
    formula = sqpl.read(sys.stdin.buffer if path == "-" else path)
    for warning in formula.warnings:
        complain(f"warning: {warning}")
    return formula
