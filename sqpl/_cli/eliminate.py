"""Write a circuit over a formula's free variables that is true exactly where the formula is.

The extension of OUT picks the format: .qcir, .aag or .aig. Standard output gets QCIR.
Exits with 0 when all is written, 1 at a limit, and 2 on bad input or usage.
"""

import argparse
import sys
from dataclasses import replace

from sqpl._api.certificate import require_fit
from sqpl._api.conversion import Conversion
from sqpl._api.elimination import eliminate_within, open_formula
from sqpl._api.limits import LimitReached
from sqpl._api.requests import request_for
from sqpl._cli.inputs import read_formula
from sqpl._cli.limits import add_limits, limits_of, read_within, write_within
from sqpl._cli.output import ProgressLine, complain
from sqpl._cli.targets import (
    AIGER_COMMENT,
    circuit_format_of,
    is_standard_output,
    require_evidence_name,
    write_output,
)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("formula", metavar="IN", help="a formula, or - for standard input")
    add("-o", "--output", metavar="OUT", help="the circuit (default: standard output)")
    add("--count", action="store_true", help="print the number of models instead of the circuit")
    add("--functions", metavar="FILE", help="write functions that win wherever that is possible")
    add(
        "--universal-inputs",
        action=argparse.BooleanOptionalAction,
        help="take the outermost universal block as free, as CADET and Manthan do",
    )
    add_limits(parser)


def run(arguments: argparse.Namespace) -> int:
    path, limits = arguments.output or "-", limits_of(arguments)
    if not (chosen := circuit_format_of(path) or ""):
        arguments.refuse(f"the result is a circuit, so end its name in .qcir, .aag or .aig: {path}")
    if arguments.count and is_standard_output(arguments.output):
        arguments.refuse("the count goes to standard output, so name a file for the circuit")
    certify = arguments.functions is not None
    if certify:
        require_evidence_name(arguments, "functions")
        require_fit(arguments.functions, "caqe")
    shares_output = is_standard_output(arguments.functions)
    wants_circuit = arguments.output or not (arguments.count or shares_output)
    request = request_for(jobs=arguments.jobs, certificate=certify)

    def write() -> None:
        if found.formula is not None and wants_circuit:
            write_output(path, Conversion(format=chosen).rendered(found.formula._document))
        if found.functions is not None:
            target = arguments.functions
            write_output(target, found.functions._rendered(target, "caqe"))
            if shares_output and arguments.count:
                write_output(target, [AIGER_COMMENT])

    try:
        formula = read_within(limits, read_formula, arguments.formula)
        document = open_formula(formula, arguments.universal_inputs, arguments.count)
        with ProgressLine() as progress:
            shown = replace(limits, progress=progress)
            found = eliminate_within(document, request, arguments.count, shown)
        write_within(limits, write)
    except LimitReached as limit:
        complain(f"no answer: {limit}")
        return 1
    if found.count is not None:
        sys.set_int_max_str_digits(0)
        print(found.count)
    if found.reason:
        complain(f"{'no answer' if found.formula is None else 'unfinished'}: {found.reason}")
    return 1 if found.reason else 0
