"""Check Skolem or Herbrand functions, given as AIGER, against a formula.

Exits with 0 if the certificate is valid, 1 if it is not, and 2 if a file cannot be read.
"""

import argparse
import json
import signal

import sqpl
from sqpl._cli.inputs import read_formula


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help="a formula, or - for standard input")
    parser.add_argument("certificate", metavar="CERTIFICATE", help="an .aag or .aig file")
    parser.add_argument("--json", action="store_true", help="print the finding as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    formula = read_formula(arguments.formula)
    certificate = sqpl.read_certificate(arguments.certificate)
    finding = _interruptible_check(formula, certificate)
    if arguments.json:
        print(json.dumps({"value": certificate.value, **vars(finding)}))
    elif finding:
        print(f"valid: the formula is {'true' if certificate.value else 'false'}")
    else:
        print(f"invalid: {finding.reason}")
        if finding.counterexample:
            print("counterexample:", *finding.counterexample)
    return 0 if finding else 1


def _interruptible_check(formula: sqpl.Formula, certificate: sqpl.Certificate) -> sqpl.Check:
    # No Python handler runs inside a SAT call, and there is nothing to clean up.
    handler = signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        return sqpl.check(formula, certificate)
    finally:
        signal.signal(signal.SIGTERM, handler)
