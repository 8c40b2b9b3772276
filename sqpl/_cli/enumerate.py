"""List every winning assignment of the outermost block, one on each line.

If that block is universal, these are the assignments that refute the formula. Exits with 10 if the
formula is true, 20 if it is false, 0 if a limit cut the list short, and 2 on bad input or usage.
"""

import argparse
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice

from sqpl._api.limits import LimitReached
from sqpl._api.optimization import winning_moves
from sqpl._api.requests import request_for
from sqpl._cli.inputs import add_prefix, read_formula
from sqpl._cli.limits import add_limits, limits_of, read_within, whole_number
from sqpl._cli.output import ProgressLine, complain


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FILE", help="a formula, or - for standard input")
    add_prefix(parser)
    parser.add_argument("--most", type=whole_number, metavar="N", help="stop after this many")
    add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    limits, request, count = limits_of(arguments), request_for(jobs=arguments.jobs), 0
    try:
        formula = read_within(
            limits, partial(read_formula, prefix=arguments.prefix), arguments.formula
        )
        with ProgressLine() as progress:
            moves = winning_moves(formula, request, replace(limits, progress=progress))
            with closing(moves):
                for move in islice(moves, arguments.most):
                    progress.wipe()
                    print(" ".join(map(str, ["V", *move, 0])), flush=True)
                    count += 1
    except LimitReached as limit:
        complain(f"the list is not complete: {limit}")
        return 0
    print(f"c {count} {'listed, and there may be more' if count == arguments.most else 'in all'}")
    is_universal = [kind for kind, _ in formula.prefix[:1]] == ["a"]
    return 10 if bool(count) != is_universal else 20
