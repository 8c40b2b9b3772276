"""Decide a quantified Boolean formula.

The answer is checked only with --verify. Exits with 10 if it is true, 20 if it is false, 0 at a
limit, and 2 on bad input or usage.
"""

import argparse
import sys
from dataclasses import replace
from functools import partial

import sqpl
from sqpl._api.files import CONVENTIONS
from sqpl._api.limits import LimitReached, Limits
from sqpl._api.requests import ENGINES, request_for, splitting_for, switches
from sqpl._api.solving import solve_within
from sqpl._cli import evidence
from sqpl._cli.dispatch import COMMANDS
from sqpl._cli.inputs import add_prefix, read_formula
from sqpl._cli.limits import add_limits, limits_of, read_within
from sqpl._cli.output import ProgressLine, complain
from sqpl._cli.stats import print_stats
from sqpl._cli.styles import EXIT_CODES, Answer, add_foreign_flags, answer_lines
from sqpl._cli.targets import leave_unwritten


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="a formula in any format (default: standard input)")
    add_prefix(parser)
    engine = add(
        "--engine",
        default="auto",
        metavar="NAME",
        help=f"{', '.join(ENGINES)}, or a chain such as preprocess+symbolic (default: auto)",
    )
    vars(engine)["suggestions"] = ENGINES
    add("--certificate", metavar="FILE", help="write the strategy: .aag, .aig, .v or .dot")
    add("--convention", choices=CONVENTIONS, default="caqe", help="for AIGER (default: caqe)")
    add("--proof", metavar="FILE", help="write a proof: QRP, or an expansion refutation")
    add("--verify", action="store_true", help="check the answer before printing it")
    add_limits(parser)
    add("--split", type=int, metavar="N", help="split N levels into subproblems at once; 0: never")
    add("--scheduler", metavar="ADDRESS", help="solve the subproblems on this Dask cluster")
    add("--checkpoint", metavar="FOLDER", help="keep finished subproblems, and go on from them")
    add("--seed", type=int, default=0, metavar="N", help="for random choices (default: 0)")
    add("--option", action="append", default=[], metavar="NAME=VALUE", help="set a switch, below")
    add("--stats", action="store_true", help="print each rule's time and effect to standard error")
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--qdo", action="store_true", help="print QDIMACS output (the default)")
    style.add_argument("--json", action="store_true", help="print the result as one JSON object")
    add("--version", action="store_true", help="print the version and which paths are compiled")
    add_foreign_flags(parser)
    describe = parser.format_help
    # Built only when asked for, because it loads the settings of every engine.
    parser.format_help = lambda: describe() + _overview()  # type: ignore[method-assign]


def _overview() -> str:
    lines = ["", "commands, each with its own --help:"]
    lines += [f"  sqpl {name:10} {summary}" for name, summary in COMMANDS.items()]
    lines += ["", "switches for --option:"]
    for name, switch in switches().items():
        values = "|".join(switch["choices"] or ("on", "off"))
        lines += [f"  {name}={values}", f"      {switch['summary']}"]
    return "\n".join([*lines, ""])


def run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        from sqpl._cli.version import version_text

        print(version_text())
        return 0
    if arguments.file is None and sys.stdin is not None and sys.stdin.isatty():
        arguments.refuse("name a FILE, or send a formula to standard input")
    if arguments.trace:
        _ask_for_trace(arguments)
    flags = evidence.requested(arguments).keys()
    certify, prove = bool(flags - {"proof"}), "proof" in flags
    options = dict(option.partition("=")[::2] for option in arguments.option)
    try:
        request = request_for(arguments.engine, options, arguments.seed, arguments.jobs)
        request = replace(request, certify=certify, prove=prove, verify=arguments.verify)
        splitting = splitting_for(arguments.split, arguments.scheduler, arguments.checkpoint)
    except ValueError as error:
        arguments.refuse(str(error))
    if arguments.checkpoint == "-":
        arguments.refuse("--checkpoint needs a folder, not standard output")
    limits = limits_of(arguments)
    evidence.require_targets(arguments)
    formula = None
    try:
        with ProgressLine() as progress:
            path = "-" if arguments.file is None else arguments.file
            formula = read_within(limits, partial(read_formula, prefix=arguments.prefix), path)
            evidence.require_conventions(arguments, formula)
            result = solve_within(formula, request, replace(limits, progress=progress), splitting)
    except LimitReached as limit:
        result = sqpl.Result(value=None, reason=str(limit), seconds=limits.elapsed())
    except KeyboardInterrupt:
        unknown = sqpl.Result(value=None, reason="interrupted", seconds=limits.elapsed())
        _print_result(arguments, formula, unknown, {})
        raise
    _report(arguments, formula, result, limits)
    return EXIT_CODES[result.value]


def _ask_for_trace(arguments: argparse.Namespace) -> None:
    """A trace is Q-resolution, which of all engines only the search writes."""
    if arguments.proof is not None or arguments.json or arguments.engine not in ("auto", "search"):
        arguments.refuse("--trace does not go with --proof, --json or an engine but search")
    arguments.proof, arguments.engine = "-", "search"
    if "--long-dist-res" in arguments.ignored:
        arguments.ignored.remove("--long-dist-res")
    else:  # As in DepQBF, whose callers pass the trace to tools for plain Q-resolution.
        arguments.option = ["search.long-distance=off", *arguments.option]


def _report(
    arguments: argparse.Namespace, formula: sqpl.Formula | None, result: sqpl.Result, limits: Limits
) -> None:
    paths = evidence.requested(arguments)
    written: dict[str, str] = {}
    try:
        for flag, path in paths.items():
            if result.value is not None and evidence.write(arguments, flag, result, limits):
                written[flag] = path
    except LimitReached as limit:
        result = replace(result, reason=str(limit))
    finally:  # A full disk must not cost the verdict too.
        _print_result(arguments, formula, result, written)
    if result.value is None:
        complain(f"no answer: {result.reason}")
    for flag, path in paths.items():
        if result.value is not None and flag not in written:
            leave_unwritten(path)
            complain(evidence.why_missing(flag, result))
    if arguments.stats and not arguments.json:
        print_stats(result.stats, result.engine, result.seconds)


def _print_result(
    arguments: argparse.Namespace,
    formula: sqpl.Formula | None,
    result: sqpl.Result,
    written: dict[str, str],
) -> None:
    variables, clauses = formula._document.counts if formula is not None else (0, 0)
    comments = _comments(arguments, formula)
    if arguments.json:
        import json

        fields = {
            "value": result.value,
            "assignment": result.assignment,
            "certificate": written.get("certificate"),
            "proof": written.get("proof"),
            "engine": result.engine,
            "reason": result.reason,
            "seconds": round(result.seconds, 3),
            "variables": variables,
            "clauses": clauses,
        }
        lines = [json.dumps(fields | ({"stats": result.stats} if arguments.stats else {}))]
    else:
        answer = Answer(result.value, result.assignment, (variables, clauses))
        lines, comments = answer_lines(arguments, answer, comments)
    print("\n".join(evidence.continued(arguments, written, result, lines)), flush=True)
    for comment in comments:  # After the answer, for callers that merge the two streams.
        print(comment, file=sys.stderr)


def _comments(arguments: argparse.Namespace, formula: sqpl.Formula | None) -> list[str]:
    """Callers look for "V", "SAT" and "r " on any line, so no comment quotes the user's words."""
    comments = []
    if arguments.ignored:
        comments.append(f"c ignored, as sqpl has no such setting: {', '.join(arguments.ignored)}")
    if formula is not None and (count := len(formula._document.free)):
        subject = "1 free variable is" if count == 1 else f"{count} free variables are"
        comments.append(f"c {subject} read as existential and outermost")
    return comments
