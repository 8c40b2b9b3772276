"""Write the files that a command makes, and fail early where that would."""

import argparse
import os
import re
import sys
from collections.abc import Iterable, Sequence

from sqpl._api.files import (
    descriptor_named_by,
    is_special,
    packed_for,
    require_writable,
    without_packing,
    write_whole,
)

# Whatever follows this line in an AIGER file is a comment. Printing it between a certificate and
# the answer leaves standard output a valid certificate.
AIGER_COMMENT = b"c\n"


def is_standard_output(path: str | None) -> bool:
    return path is not None and (path == "-" or descriptor_named_by(path) == 1)


def is_stream(path: str) -> bool:
    """Tell a target whose name the user may not be free to give an extension."""
    return path == "-" or is_special(path) or descriptor_named_by(path) is not None


def require_target(
    arguments: argparse.Namespace,
    flag: str,
    reads: Sequence[str | None],
    also_writes: Sequence[str | None] = (),
) -> None:
    """Fail now if the file of a flag such as `--certificate` cannot, or must not, be written.

    Among `reads`, None stands for standard input.
    """
    path = getattr(arguments, flag)
    # `sqpl --certificate formula.qdimacs` is an easy slip, and must not overwrite the formula.
    formula = re.search(r"\.(d?q?dimacs|cnf|d?qcir|qpro)(\.(gz|bz2|xz))?$", path, re.IGNORECASE)
    # A model is clauses too. But a pipe hides its source, so then the name must not be a QBF's.
    is_named = all(read and not is_stream(read) for read in reads)
    if flag == "cnf" and formula and any(reads) and (is_named or "q" not in formula[1].lower()):
        formula = None
    if formula or (flag != "proof" and without_packing(path) != path):
        example = {"proof": "out.qrp", "cnf": "model"}.get(flag, "out.aag or out.aig")
        arguments.refuse(f"--{flag} needs a name such as {example}, not {path}")
    require_apart(arguments, flag, reads, also_writes)
    require_output(path)


def require_apart(
    arguments: argparse.Namespace,
    flag: str,
    reads: Sequence[str | None],
    also_writes: Sequence[str | None],
) -> None:
    """Refuse a target that the command also reads, or writes for another flag."""
    path = getattr(arguments, flag)
    if is_standard_output(path) and any(map(is_standard_output, also_writes)):
        arguments.refuse(f"standard output can hold only one file, so name another for --{flag}")
    if path != "-" and not is_special(path):
        for other in *reads, *also_writes:
            if other and other != "-" and os.path.realpath(path) == os.path.realpath(other):
                arguments.refuse(f"--{flag} would overwrite {other}")
        if any(read in (None, "-") for read in reads) and _is_on_standard_input(path):
            arguments.refuse(f"--{flag} would overwrite {path}, which is standard input")


def _is_on_standard_input(path: str) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(0))
    except OSError:  # The file is new, or standard input is closed.
        return False


def require_output(path: str) -> None:
    """Fail now if `write_output` would."""
    if path != "-":
        require_writable(path)


def require_folder(arguments: argparse.Namespace, path: str) -> None:
    if is_stream(path):
        arguments.refuse(f"--out takes several files, so it needs a folder, not {path}")


def write_output(path: str, chunks: Iterable[bytes]) -> None:
    """Write a file whole or not at all, a pipe or device in place, or standard output for "-"."""
    if path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.buffer.flush()
    else:
        write_whole(path, packed_for(path, chunks))
