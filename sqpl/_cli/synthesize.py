"""Write a small circuit that meets a specification at every input where any outputs do.

The extension of OUT picks the format: .aag or .aig for AIGER, .v for Verilog, .blif for BLIF.
Exits with 0 when all is written, 1 at a limit, and 2 on bad input or usage.
"""

import argparse
import json
import sys
from dataclasses import replace

import sqpl
from sqpl._api.certificate import require_fit_for_circuit
from sqpl._api.conversion import Conversion
from sqpl._api.limits import LimitReached
from sqpl._api.requests import request_for
from sqpl._api.specification import specification_in
from sqpl._api.synthesis import OPTIMIZING_SECONDS, optimizing_seconds, synthesize_within
from sqpl._cli.inputs import read_specification
from sqpl._cli.limits import add_limits, limits_of, read_within, write_within
from sqpl._cli.output import ProgressLine, complain
from sqpl._cli.stats import print_stats
from sqpl._cli.targets import circuit_format_of, is_standard_output, is_stream, write_output

_FLAGS = "output", "condition", "counterexample"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("formula", metavar="FILE", help="QDIMACS, QCIR or AIGER, or - for standard input")
    add("-o", "--output", metavar="OUT", default="-", help="default: AIGER on standard output")
    add(
        "--outputs",
        metavar="GLOB",
        action="append",
        help="free variables, or inputs of plain AIGER, to synthesize; may be repeated",
    )
    add(
        "--verify", action="store_true", help="write the functions only if the checker accepts them"
    )
    add("--condition", metavar="FILE", help="write where it can be met: .qcir, .aag or .aig")
    add("--counterexample", metavar="FILE", help="write an input where it cannot be, if any")
    add(
        "--optimize",
        type=float,
        default=OPTIMIZING_SECONDS,
        metavar="SECONDS",
        help="time for making the circuit small (default: %(default)g)",
    )
    add_limits(parser)
    add("--seed", type=int, default=0, metavar="N", help="for random choices (default: 0)")
    add("--stats", action="store_true", help="print each step's time and effect to standard error")
    add("--json", action="store_true", help="print the finding as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    limits = limits_of(arguments)
    try:
        seconds = optimizing_seconds(arguments.optimize)
        request = request_for(seed=arguments.seed, jobs=arguments.jobs, verify=arguments.verify)
    except ValueError as error:
        arguments.refuse(str(error))
    paths = _paths(arguments)
    found = sqpl.Synthesis(functions=None)
    try:
        formula = read_within(limits, read_specification, arguments.formula)
        specification = specification_in(formula, arguments.outputs)
        require_fit_for_circuit(arguments.output, formula)
        with ProgressLine() as progress:
            shown = replace(limits, progress=progress)
            found = synthesize_within(specification, request, seconds, shown)
        contents = write_within(  # All files are made before the first is written.
            limits, lambda: {flag: _content(flag, path, found) for flag, path in paths.items()}
        )
    except LimitReached as limit:
        found, contents = sqpl.Synthesis(functions=None, reason=str(limit), stats=found.stats), {}
    for flag, content in contents.items():
        if content is not None:
            write_output(paths[flag], content)
    if arguments.stats:
        print_stats(found.stats, found.engine, found.seconds)
    _report(arguments, found, any(map(is_standard_output, paths.values())))
    return 0 if found.functions else 1


def _paths(arguments: argparse.Namespace) -> dict[str, str]:
    """Return the file of each flag that was given, and fail now if its name fits no format."""
    paths = {flag: path for flag in _FLAGS if (path := getattr(arguments, flag)) is not None}
    if not is_stream(arguments.output):
        require_fit_for_circuit(arguments.output, None, needs_ending=True)
    if "condition" in paths and circuit_format_of(paths["condition"]) is None:
        arguments.refuse("the condition is a circuit, so end its name in .qcir, .aag or .aig")
    return paths


def _content(flag: str, path: str, found: sqpl.Synthesis) -> list[bytes] | None:
    if found.functions is None:
        return None
    if flag == "output":
        return list(found.functions._rendered(path, "caqe"))
    if flag == "condition":
        assert found.condition is not None
        return list(
            Conversion(format=circuit_format_of(path) or "").rendered(found.condition._document)
        )
    # Without a counterexample the file is empty, so that none is left from an earlier run.
    values = found.counterexample or {}
    return [f"{name} {int(value)}\n".encode() for name, value in values.items()]


def _report(arguments: argparse.Namespace, found: sqpl.Synthesis, is_taken: bool) -> None:
    stream, functions = sys.stderr if is_taken else sys.stdout, found.functions
    if arguments.json:
        facts = {
            "realizable": found.realizable,
            "counterexample": found.counterexample,
            "gates": functions and functions.size,
            "verified": bool(functions and arguments.verify),
            "engine": found.engine,
            "reason": found.reason,
            "seconds": round(found.seconds, 3),
        }
        print(json.dumps(facts), file=stream)
    elif functions is None:
        complain(f"no answer: {found.reason}")
    else:
        if found.realizable:
            print("realizable: the functions meet the specification at every input", file=stream)
        else:
            words = "some inputs have no solution; the functions meet it at all others"
            print(f"not realizable: {words}", file=stream)
        counts = f"inputs {len(functions.inputs)}, outputs {len(functions.outputs)}"
        print(f"{counts}, gates {functions.size}{', verified' * arguments.verify}", file=stream)
