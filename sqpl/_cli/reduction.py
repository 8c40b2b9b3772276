"""Find a quantifier-free reduction from one property of finite structures to another.

It is right on all structures of the given size, which proves nothing about larger ones.
Exits with 10 if there is one, 20 if there is none, 0 at a limit, and 2 on bad input.
"""

import argparse
import math

from sqpl import InputError
from sqpl._api.limits import Limits
from sqpl._applications.reductions.finder import Finder
from sqpl._applications.reductions.logic import parse
from sqpl._applications.reductions.shapes import Bounds
from sqpl._cli.inputs import read_text
from sqpl._cli.limits import add_limits, run_whole, whole_number

_MOST_TUPLES = 100_000


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="FROM", help="the property to reduce")
    add("target", metavar="TO", help="the property to reduce it to")
    for flag, default, meaning in (
        ("--dimension", 1, "an element of the image is a tuple of this many"),
        ("--terms", 1, "conjunctions in each relation's disjunctive normal form"),
        ("--size", 3, "elements of the structures"),
    ):
        summary = f"{meaning} (default: {default})"
        add(flag, type=whole_number, default=default, metavar="N", help=summary)
    add("--order", action="store_true", help="let atoms use succ, min and max")
    add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    return run_whole(arguments, "reduction", _found)


def _found(arguments: argparse.Namespace, _: Limits) -> tuple[int, list[str]]:
    bounds = Bounds(arguments.dimension, arguments.terms, arguments.size, arguments.order)
    within = f"dimension {bounds.dimension}, terms {bounds.terms}, size {bounds.size}"
    source, target = (parse(*read_text(path)) for path in (arguments.source, arguments.target))
    arity = max([2, *target.vocabulary.relations.values()])
    if bounds.dimension * arity * math.log(max(bounds.size, 2)) > math.log(_MOST_TUPLES):
        raise InputError(f"with {within}, a relation has more than {_MOST_TUPLES:,} tuples")
    try:
        lines = Finder(source, target, bounds, arguments.jobs).reduction()
    except RecursionError:
        raise InputError("a property is nested too deeply") from None
    if lines is None:
        return 20, [f"# no reduction exists with {within}"]
    return 10, [f"# a reduction with {within}", *lines]
