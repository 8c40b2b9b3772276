"""What `sqpl minimize` and `sqpl maximize` have in common."""

import argparse
import re
from dataclasses import replace
from functools import partial

import sqpl
from sqpl._api.certificate import require_fit
from sqpl._api.limits import LimitReached
from sqpl._api.optimization import optimize_within
from sqpl._api.requests import request_for
from sqpl._cli.inputs import add_prefix, read_formula, read_text
from sqpl._cli.limits import add_limits, limits_of, read_within, write_within
from sqpl._cli.output import ProgressLine, complain
from sqpl._cli.styles import EXIT_CODES, Answer
from sqpl._cli.targets import (
    is_standard_output,
    leave_unwritten,
    require_evidence_name,
    write_output,
)

_OPTIMAL = 30
_WEIGHTED = re.compile(r"(.+):([+-]?[0-9]+)")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("formula", metavar="FILE", help="a formula, or - for standard input")
    add_prefix(parser)
    add(
        "terms",
        nargs="*",
        metavar="TERM",
        help="a variable such as 3, its negation ~3, or a bus x of the bits x[0], x[1] and so on; "
        "each may end in a weight, as in ~3:10",
    )
    add("--objective", metavar="FILE", help="read more terms from this file")
    add("--certificate", metavar="FILE", help="write the strategy of the best assignment")
    add("--json", action="store_true", help="print the result as one JSON object")
    add_limits(parser)


def run(arguments: argparse.Namespace, sign: int) -> int:
    limits, path = limits_of(arguments), arguments.certificate
    if not "".join(arguments.terms).strip() and arguments.objective is None:
        arguments.refuse("name at least one TERM, or a file of them with --objective")
    if path is not None:
        if is_standard_output(path):
            arguments.refuse("costs go to standard output, so name a file for the certificate")
        require_evidence_name(arguments, "certificate")
    request = request_for(jobs=arguments.jobs, certificate=path is not None)
    best, counts = sqpl.Optimum(value=None), (0, 0)

    def on_better(found: sqpl.Optimum) -> None:
        nonlocal best
        best = found
        if not arguments.json:
            progress.wipe()
            print(f"o {found.cost}", flush=True)

    try:
        formula = read_within(
            limits, partial(read_formula, prefix=arguments.prefix), arguments.formula
        )
        counts = formula._document.counts
        if arguments.objective is None:
            objective = _objective(arguments)
        else:
            objective = read_within(limits, lambda _: _objective(arguments), arguments.objective)
        if path is not None:
            require_fit(path, "caqe", formula)
        with ProgressLine() as progress:
            shown = replace(limits, progress=progress)
            best = optimize_within(formula, objective, sign, request, shown, on_better)
    except LimitReached as limit:
        best = replace(best, reason=str(limit))
    except KeyboardInterrupt:
        _print(arguments, replace(best, reason="interrupted"), counts)
        if path is not None:
            complain("no certificate was written")
        raise
    _print(arguments, best, counts)
    why_not = None if path is None else best.reason or "no assignment wins"
    if (found := best.certificate) is not None:
        try:
            write_within(limits, lambda: write_output(path, found._rendered(path, "caqe")))
            why_not = None
        except LimitReached as limit:
            why_not = str(limit)
    if why_not:
        if best.value is not None:
            leave_unwritten(path)
        complain(f"no certificate was written: {why_not}")
    return _OPTIMAL if best.optimal else EXIT_CODES[best.value]


def _objective(arguments: argparse.Namespace) -> list[tuple[str, int]]:
    terms = [_term(word) for words in arguments.terms for word in words.split()]
    if arguments.objective is not None:
        for number, line in enumerate(read_text(arguments.objective)[0].splitlines(), 1):
            try:
                terms += map(_term, line.partition("#")[0].split())
            except sqpl.InputError as error:
                raise sqpl.InputError(error.cause, arguments.objective, number) from None
        if not terms:
            raise sqpl.InputError("holds no term", arguments.objective)
    return terms


def _term(word: str) -> tuple[str, int]:
    weighted = _WEIGHTED.fullmatch(word)
    if not weighted and re.search(r":[-+0-9.,eE]*$", word):
        raise sqpl.InputError(f"the weight in {word!r} is not a whole number")
    literal, weight = (weighted[1], int(weighted[2])) if weighted else (word, 1)
    sqpl.variables([re.sub("^[~-]", "", literal)])  # This refuses what is no name.
    return re.sub("^~", "-", literal), weight


def _print(arguments: argparse.Namespace, best: sqpl.Optimum, counts: tuple[int, int]) -> None:
    if arguments.json:
        import json

        fields = "value", "cost", "optimal", "assignment", "reason"
        print(json.dumps({field: getattr(best, field) for field in fields}), flush=True)
        return
    lines = Answer(best.value, best.assignment, counts).qdimacs_lines()
    if best.value:
        lines.append("c Optimal" if best.optimal else f"c Not proved optimal: {best.reason}")
    print(*lines, *["c Unsatisfiable"] * (best.value is False), sep="\n", flush=True)
    if best.value is None:
        complain(f"no answer: {best.reason}")
