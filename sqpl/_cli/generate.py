"""Write a formula of a known family, as QDIMACS, to standard output.

kbkf, ladder, qparity and equality are false for every N. A random formula has N variables.
"""

import argparse
import sys

from sqpl._applications import families
from sqpl._formats import qdimacs

_CRAFTED = {
    "kbkf": families.kbkf,
    "ladder": families.ladder,
    "qparity": families.qparity,
    "equality": families.equality,
}
_LARGEST = 10**7  # Formulas are built from lists, so a slip of the finger could fill the memory.


def configure(parser: argparse.ArgumentParser) -> None:
    add, names = parser.add_argument, [*_CRAFTED, "random"]
    add("family", type=str.lower, choices=names, metavar="FAMILY", help=", ".join(names))
    add("size", type=int, metavar="N", help="the size")
    add("--seed", type=int, metavar="N", help="for random (default: 0)")
    add("--blocks", type=int, metavar="N", help="quantifier blocks, for random (default: 3)")
    add("--clauses", type=int, metavar="N", help="for random (default: twice the size)")


def run(arguments: argparse.Namespace) -> int:
    shape = {name: getattr(arguments, name) for name in ("seed", "blocks", "clauses")}
    shape = {name: value for name, value in shape.items() if value is not None}
    if shape and arguments.family != "random":
        arguments.refuse(f"--{next(iter(shape))} is only for the family random")
    if max(arguments.size, shape.get("clauses", 0)) > _LARGEST:
        arguments.refuse(f"N and the number of clauses can be at most {_LARGEST}")
    try:
        if arguments.family == "random":
            formula = families.random(arguments.size, **shape)
        else:
            formula = _CRAFTED[arguments.family](arguments.size)
    except ValueError as error:
        arguments.refuse(str(error))
    sys.stdout.buffer.writelines(qdimacs.render(formula._document))
    return 0
