"""Read the formula that a command names, and write the one that it makes."""

import sys
from collections.abc import Iterable

import sqpl
from sqpl._cli.output import complain
from sqpl._formats.target import packed_for, require_writable, write_whole


def read_formula(path: str) -> sqpl.Formula:
    """Read a file, or standard input for "-", and print the reader's warnings."""
    if path == "-" and sys.stdin is None:
        raise sqpl.InputError("standard input is closed")
    formula = sqpl.read(sys.stdin.buffer if path == "-" else path)
    for warning in formula.warnings:
        complain(f"warning: {warning}")
    return formula


def require_output(path: str) -> None:
    """Fail now if `write_output` would."""
    if path != "-":
        require_writable(path)


def write_output(path: str, chunks: Iterable[bytes]) -> None:
    """Write a file whole or not at all, or to standard output for "-"."""
    if path == "-":
        sys.stdout.buffer.writelines(chunks)
    else:
        write_whole(path, packed_for(path, chunks))
