"""Write the files that a command makes, and fail early where that would."""

import argparse
import os
import re
import sys
from collections.abc import Iterable

from sqpl._formats.target import packed_for, require_writable, without_packing, write_whole


def require_target(arguments: argparse.Namespace, flag: str, *others: str | None) -> None:
    """Fail now if the file of a flag such as `--certificate` cannot, or must not, be written."""
    path = getattr(arguments, flag)
    # `sqpl --certificate formula.qdimacs` is an easy slip, and must not overwrite the formula.
    formula = re.search(r"\.(d?q?dimacs|cnf|qcir|qpro)(\.(gz|bz2|xz))?$", path, re.IGNORECASE)
    if formula or (flag != "proof" and without_packing(path) != path):
        example = "out.aag or out.aig" if flag != "proof" else "out.qrp"
        arguments.refuse(f"--{flag} needs a name such as {example}, not {path}")
    for other in others:
        if other and os.path.realpath(path) == os.path.realpath(other):
            arguments.refuse(f"--{flag} would overwrite {other}")
    require_writable(path)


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
