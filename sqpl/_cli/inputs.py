"""Read the files that a command names."""

import sys

import sqpl
from sqpl._cli.output import complain
from sqpl._formats.source import as_text, read_bytes


def read_formula(path: str) -> sqpl.Formula:
    """Read a file, or standard input for "-", and print the reader's warnings."""
    if path == "-" and sys.stdin is None:
        raise sqpl.InputError("standard input is closed")
    formula = sqpl.read(sys.stdin.buffer if path == "-" else path)
    for warning in formula.warnings:
        complain(f"warning: {warning}")
    return formula


def read_text(path: str) -> str:
    return as_text(read_bytes(path), path).decode(errors="replace")


def read_evidence(path: str, formula: sqpl.Formula) -> "sqpl.Certificate | sqpl.Proof":
    """Read a certificate or a proof, whichever the content is."""
    from sqpl._formats import conventions, proofs

    content = read_bytes(path)
    if proofs.is_proof(content, path):
        return sqpl.Proof._parsed(content, path)
    return sqpl.Certificate(conventions.parse(content, path, formula._document))
