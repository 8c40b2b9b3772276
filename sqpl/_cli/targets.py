"""Write the files that a command makes, and refuse an unwritable path before work starts."""

import argparse
import re
import sys
from collections.abc import Iterable, Sequence

from sqpl import InputError
from sqpl._api.files import (
    descriptor_named_by,
    is_same_file,
    is_special,
    packed_for,
    remove_older,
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


def circuit_format_of(path: str) -> str | None:
    """Return the format in which a circuit without quantifiers goes to this file, if it has one."""
    from sqpl._api.conversion import format_named_by  # It loads numpy, which must wait.

    chosen = format_named_by(path) or ("qcir" if is_stream(path) else None)
    return chosen if chosen in ("qcir", "qaiger", "qaiger-binary") else None


def require_safe_targets(reads: Sequence[str], writes: Sequence[str]) -> None:
    """Fail now if a file cannot be written, or if that would destroy an input or another output.

    Every command prints, so a file that the shell has made standard output counts as written too.
    """
    if sum(map(is_standard_output, writes)) > 1:
        raise InputError("standard output can hold only one file, so name another for the rest")
    earlier: list[tuple[str, str]] = []
    for path in ["-", *(path for path in writes if not is_standard_output(path))]:
        target, name = ("/dev/fd/1", "standard output") if path == "-" else (path, path)
        for read in reads:
            if is_same_file(target, "/dev/fd/0" if read == "-" else read):
                source = "the file on standard input" if read == "-" else f"the input {read}"
                raise InputError(f"writing {name} would overwrite {source}; name another file")
        for other, other_name in earlier:
            # Descriptors are written in place, one after the other, so nothing is lost.
            is_replaced = None in map(descriptor_named_by, (target, other))
            if is_replaced and is_same_file(target, other):
                raise InputError(f"writing {name} would overwrite {other_name}; name another file")
        earlier.append((target, name))
    for path in writes:
        if path != "-":
            require_writable(path)


def require_evidence_name(
    arguments: argparse.Namespace, flag: str, read: str | None = None
) -> None:
    """Refuse a formula's name for the file of a flag such as `--certificate`.

    `read` is the path of the formula, if there is one.
    """
    path = getattr(arguments, flag)
    # `sqpl --certificate formula.qdimacs` is an easy slip, and must not overwrite the formula.
    formula = re.search(r"\.(d?q?dimacs|cnf|d?qcir|qpro)(\.(gz|bz2|xz))?$", path, re.IGNORECASE)
    # A model is clauses too. But a pipe hides its source, so then the name must not be a QBF's.
    if flag == "cnf" and formula and read and not (is_stream(read) and "q" in formula[1].lower()):
        formula = None
    if formula or (flag != "proof" and without_packing(path) != path):
        example = {"proof": "out.qrp", "cnf": "model"}.get(flag, "out.aag or out.aig")
        arguments.refuse(f"--{flag} needs a name such as {example}, not {path}")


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


def leave_unwritten(path: str) -> None:
    """Call this for a file that was asked for and that a verdict comes without."""
    if path != "-":
        remove_older(path)
