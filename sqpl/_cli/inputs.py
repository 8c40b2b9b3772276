"""Read the files that a command names. A dash is standard input."""

import argparse
import os
import stat
import sys
from collections.abc import Iterable
from functools import partial

import sqpl
from sqpl._api.files import Source, as_text, descriptor_named_by, name_of, read_bytes
from sqpl._cli.output import complain


def is_standard_input(path: str | None) -> bool:
    return path is not None and (path == "-" or descriptor_named_by(path) == 0)


def require_one_reader_each(paths: Iterable[str]) -> None:
    """Refuse to read a stream twice: the second reader would find it empty, or wait forever."""
    seen = set()
    for path in paths:
        identity: object
        if is_standard_input(path):
            identity = name = "standard input"
        elif os.path.exists(path) and stat.S_ISFIFO((status := os.stat(path)).st_mode):
            identity, name = (status.st_dev, status.st_ino), f"the pipe {path}"
        else:
            continue
        if identity in seen:
            raise sqpl.InputError(f"{name} can be read only once, but two arguments name it")
        seen.add(identity)


def source_for(path: str) -> Source:
    if path != "-":
        return path
    if sys.stdin is None:
        raise sqpl.InputError("standard input is closed")
    return sys.stdin.buffer


def add_prefix(parser: argparse.ArgumentParser) -> None:
    """Both flags add to `prefix`, which so keeps their order."""
    for quantifier in "exists", "forall":
        parser.add_argument(
            f"--{quantifier}",
            dest="prefix",
            action="append",
            type=partial(_block, quantifier),
            metavar="GLOB",
            help="bind these inputs of plain AIGER; repeat both flags, outermost first",
        )


def _block(quantifier: str, pattern: str) -> tuple[str, str]:
    return quantifier, pattern


def read_formula(path: str, prefix: list[tuple[str, str]] | None = None) -> "sqpl.Formula":
    """Read a formula, and print the reader's warnings."""
    return with_warnings(sqpl.read(source_for(path), prefix=prefix))


def read_specification(path: str) -> "sqpl.Formula":
    """Like `read_formula`, and plain AIGER too."""
    from sqpl._api import specification

    return with_warnings(specification.read_specification(source_for(path)))


def with_warnings(formula: "sqpl.Formula") -> "sqpl.Formula":
    for warning in formula.warnings:
        complain(f"warning: {warning}")
    return formula


def read_text(path: str) -> tuple[str, str]:
    """Also return its name. Bytes that are not UTF-8 are spelled out, so names stay apart."""
    name = name_of(source := source_for(path))
    return as_text(read_bytes(source), name).decode(errors="backslashreplace"), name


def read_evidence(
    path: str, formula: "sqpl.Formula"
) -> "sqpl.Certificate | sqpl.Proof | sqpl.Result":
    """Read a certificate, a proof or a solver's answer, whichever the content is."""
    from sqpl._api.checking import evidence_in

    return evidence_in(source_for(path), formula._document)
