"""Write a formula with the same truth value, which is usually smaller and easier to solve.

Variables keep their numbers, and new ones are numbered above them. A formula that is decided on
the way is written with no clause if it is true, and with an empty clause if it is false.
"""

import argparse
import sys

import numpy as np

from sqpl._cli.inputs import read_formula
from sqpl._formats.qdimacs import render
from sqpl._formats.target import require_writable, write_whole
from sqpl._formula.arrays import Vector
from sqpl._formula.document import LARGEST_VARIABLE, Document
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.task import Task
from sqpl._preprocess.engine import decided, simplified
from sqpl._preprocess.settings import Settings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="IN", help="a formula, or - for standard input")
    parser.add_argument(
        "-o", "--output", metavar="OUT", default="-", help="the file (default: standard output)"
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.output != "-":
        require_writable(arguments.output)
    chunks = render(_simplified(read_formula(arguments.formula)._document))
    if arguments.output == "-":
        sys.stdout.buffer.writelines(chunks)
    else:
        write_whole(arguments.output, chunks)
    return 0


def _simplified(document: Document) -> Document:
    settings, task = Settings(), Task()
    formula, undo = simplified(document.pcnf.cleaned(), settings, task.stats)
    verdict = decided(formula, settings, task)
    if verdict:
        return Document(Pcnf.of([0], [] if verdict.value else [[]]), document.names[:1], 0)
    originals = undo.kept[undo.kept < len(document.names)]
    fresh = _fresh_names(document, len(undo.kept) - len(originals))
    names = np.concatenate([document.names[originals], fresh])
    return Document(formula, names, max(document.declared_variables, int(names.max())))


def _fresh_names(document: Document, count: int) -> Vector:
    """Return numbers above the user's or, if those would be too large, in the gaps."""
    first = document.declared_variables + 1
    if first + count - 1 <= LARGEST_VARIABLE:
        return np.arange(first, first + count)
    return np.setdiff1d(np.arange(len(document.names) + count), document.names)[:count]
