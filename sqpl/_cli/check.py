"""Check a certificate or a proof against a formula, or synthesized functions against theirs.

A solver's answer with its V lines is checked by solving what its move leaves of the formula.

Exits with 0 if it is valid, 1 if it is not, 2 if a file cannot be read, and 4 at a limit.
"""

import argparse
import json
import sys
from contextlib import redirect_stdout

import sqpl
from sqpl._api.certificate import require_fit
from sqpl._api.checking import as_implementation, strategy_in
from sqpl._api.files import CONVENTIONS
from sqpl._api.limits import LimitReached
from sqpl._api.specification import read_for_check, specification_in
from sqpl._cli.inputs import (
    add_prefix,
    read_evidence,
    read_formula,
    read_specification,
    source_for,
    with_warnings,
)
from sqpl._cli.limits import dying_of_sigterm
from sqpl._cli.output import complain
from sqpl._cli.targets import AIGER_COMMENT, is_standard_output, require_evidence_name, write_output


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help="a formula, or - for standard input")
    add_prefix(parser)
    add(
        "evidence", metavar="CERTIFICATE", help="AIGER, a trace, an expansion refutation or V lines"
    )
    add("--certificate", metavar="FILE", help="if it is valid, write its strategy here")
    add("--convention", choices=CONVENTIONS, default="caqe", help="for that file (default: caqe)")
    add("--synthesis", action="store_true", help="check that functions meet a specification")
    add("--outputs", metavar="GLOB", action="append", help="as for synthesize; implies --synthesis")
    add("--cnf", metavar="FILE", help="write DIMACS that is unsatisfiable exactly if it wins")
    add("--lrat", metavar="FILE", help="if it is valid, write an LRAT refutation of that DIMACS")
    add("--json", action="store_true", help="print the finding as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    synthesis = arguments.synthesis or arguments.outputs is not None
    if arguments.prefix is not None:
        if synthesis:
            arguments.refuse("--exists and --forall do not go with --synthesis or --outputs")
        formula = read_formula(arguments.formula, arguments.prefix)
    elif synthesis:
        formula = read_specification(arguments.formula)
    else:
        formula = with_warnings(read_for_check(source_for(arguments.formula)))
    if arguments.certificate is not None:
        require_evidence_name(arguments, "certificate")
        require_fit(arguments.certificate, arguments.convention, formula)
    evidence = read_evidence(arguments.evidence, formula)
    if arguments.certificate is not None and isinstance(evidence, sqpl.Proof):
        formula._document.require_linear("a strategy from a proof")
    if synthesis:
        specification = specification_in(formula, arguments.outputs)
        evidence = sqpl.Certificate(as_implementation(specification, evidence))
    finding = _interruptible_check(formula, evidence, arguments)
    if finding.valid is None:
        raise LimitReached(finding.reason)
    try:
        if finding and (path := arguments.certificate) is not None:
            checked = evidence if finding._found is None else finding._found
            assert isinstance(checked, sqpl.Certificate | sqpl.Proof)
            functions = checked if synthesis else strategy_in(formula, checked)
            assert isinstance(functions, sqpl.Certificate)
            write_output(path, functions._rendered(path, arguments.convention))
            if is_standard_output(path):
                write_output(path, [AIGER_COMMENT])
    finally:  # A full disk must not cost the finding too.
        is_taken = is_standard_output(arguments.cnf) or is_standard_output(arguments.lrat)
        with redirect_stdout(sys.stderr if is_taken else sys.stdout):
            _print_finding(arguments, evidence, finding, synthesis)
    is_audited = finding._is_audited or finding.counterexample is not None
    if not finding and arguments.cnf is not None and not is_audited:
        complain("nothing was written for --cnf: the evidence does not fit the formula")
    if not finding and arguments.lrat is not None:
        complain("nothing was written for --lrat: only valid evidence has a refutation")
    return 0 if finding else 1


def _print_finding(
    arguments: argparse.Namespace,
    evidence: "sqpl.Certificate | sqpl.Proof | sqpl.Result",
    finding: sqpl.Check,
    synthesis: bool,
) -> None:
    # Functions that a comment marks as synthesized are Skolem functions to any other check.
    value = None if synthesis else evidence.value is not False
    if arguments.json:
        public = {name: each for name, each in vars(finding).items() if name[0] != "_"}
        print(json.dumps({"value": value, **public}))
    elif finding and isinstance(evidence, sqpl.Certificate) and value is None:
        counts = f"inputs {len(evidence.inputs)}, outputs {len(evidence.outputs)}"
        print(f"valid: the functions meet the specification wherever it can be met ({counts})")
    elif finding:
        print(f"valid: the formula is {'true' if value else 'false'}")
    else:
        print(f"invalid: {finding.reason}")
        if finding.counterexample:
            print("counterexample:", *finding.counterexample)


def _interruptible_check(
    formula: sqpl.Formula,
    evidence: "sqpl.Certificate | sqpl.Proof | sqpl.Result",
    arguments: argparse.Namespace,
) -> sqpl.Check:
    cnf, lrat = ("/dev/stdout" if path == "-" else path for path in (arguments.cnf, arguments.lrat))
    with dying_of_sigterm():
        return sqpl.check(
            formula,
            evidence,
            synthesis=arguments.synthesis,
            outputs=arguments.outputs,
            cnf=cnf,
            lrat=lrat,
        )
