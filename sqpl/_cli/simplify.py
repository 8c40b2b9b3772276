"""Write a formula with the same truth value, which is usually smaller and easier to solve.

The result is QDIMACS, or DQDIMACS if it still needs dependency sets. Variables keep their numbers,
new ones are numbered above them, and comments give the numbers of a circuit's named variables. A
formula that is decided on the way is written with one new variable t: as the clause t if it is
true, and as the clauses -t and t if it is false.
"""

import argparse

from sqpl._api.conversion import format_named_by
from sqpl._api.simplification import simplified_qdimacs
from sqpl._cli.inputs import add_prefix, read_formula
from sqpl._cli.targets import write_output


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="IN", help="a formula, or - for standard input")
    add_prefix(parser)
    parser.add_argument(
        "-o", "--output", metavar="OUT", default="-", help="the file (default: standard output)"
    )


def run(arguments: argparse.Namespace) -> int:
    path = arguments.output
    if format_named_by(path) not in (None, "qdimacs", "dqdimacs"):
        arguments.refuse(f"simplify writes QDIMACS, so {path} is the wrong name; see sqpl convert")
    formula = read_formula(arguments.formula, arguments.prefix)
    if format_named_by(path) == "qdimacs" and formula._document.sets is not None:
        arguments.refuse(f"{path} needs a linear prefix; for dependency sets, use .dqdimacs")
    write_output(path, simplified_qdimacs(formula))
    return 0
