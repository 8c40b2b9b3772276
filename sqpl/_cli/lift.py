"""Turn evidence for the output of `sqpl simplify --undo` into checked evidence for its input.

A certificate stays a certificate, and a solver's answer with its V lines stays an answer. A trace
becomes a trace if a short search finds one, and otherwise a certificate. If OUT ends in .aag, .aig,
.v, .dot or .gv, every kind becomes a certificate.

Exits with 0 if OUT is written, 1 if the evidence is invalid, 2 if a file cannot be read or
written, and 4 at a limit.
"""

import argparse
import json
import sys

import sqpl
from sqpl._api.certificate import is_circuit_name, require_fit
from sqpl._api.conversion import format_named_by
from sqpl._api.files import CONVENTIONS, without_packing
from sqpl._api.lifting import Evidence, Refusal, lifted
from sqpl._api.limits import limits_for
from sqpl._cli.inputs import add_prefix, read_evidence, read_formula, source_for
from sqpl._cli.limits import dying_of_sigterm
from sqpl._cli.output import complain
from sqpl._cli.styles import Answer
from sqpl._cli.targets import is_standard_output, write_output

_KINDS = {sqpl.Certificate: "certificate", sqpl.Proof: "proof", sqpl.Result: "answer"}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help="the original formula, or - for standard input")
    add_prefix(parser)
    add("undo", metavar="UNDO", help="the file that `sqpl simplify --undo` wrote for it")
    add("evidence", metavar="EVIDENCE", help="AIGER, a trace, an expansion refutation or V lines")
    add("-o", "--output", metavar="OUT", default="-", help="the file (default: standard output)")
    add("--convention", choices=CONVENTIONS, default="caqe", help="for AIGER (default: caqe)")
    add("--json", action="store_true", help="print the finding as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    path = arguments.output
    name = without_packing(path)
    as_certificate, as_trace = is_circuit_name(name), name.lower().endswith(".qrp")
    if format_named_by(path) and not as_certificate:
        arguments.refuse(f"lift writes evidence, so {path} is the wrong name; try out.aag")
    formula = read_formula(arguments.formula, arguments.prefix)
    require_fit(name, arguments.convention, formula if as_certificate else None)
    undo = sqpl.read_undo(source_for(arguments.undo))
    undo._require_for(formula._document)
    evidence = read_evidence(arguments.evidence, undo.simplified)
    if as_trace and not isinstance(evidence, sqpl.Proof):
        arguments.refuse(f"only a trace becomes a trace, so {path} is the wrong name")
    with dying_of_sigterm():
        found = lifted(formula._document, undo, evidence, as_certificate, limits_for())
    if isinstance(evidence, sqpl.Proof) and isinstance(found, sqpl.Certificate):
        cause = "no short trace of the original formula was found"
        if as_trace:
            raise sqpl.InputError(f"{cause}; for a certificate, end the name in .aag or .aig", path)
        if not as_certificate:
            complain(f"{cause}, so this is a certificate")
    if isinstance(found, sqpl.Certificate):
        write_output(path, found._rendered(name, arguments.convention))
    elif isinstance(found, sqpl.Proof):
        write_output(path, found._file())
    elif isinstance(found, sqpl.Result):
        lines = Answer(found.value, found.assignment, formula._document.counts).qdimacs_lines()
        write_output(path, [f"{line}\n".encode() for line in lines])
    finding = _finding(evidence.value is not False, found, arguments.json)
    print(finding, file=sys.stderr if is_standard_output(path) else sys.stdout)
    return int(isinstance(found, Refusal))


def _finding(value: bool, found: Evidence | Refusal, as_json: bool) -> str:
    refusal = found if isinstance(found, Refusal) else None
    if as_json:
        flaw = vars(refusal) if refusal else {"reason": None, "counterexample": None}
        kind = _KINDS.get(type(found))
        return json.dumps({"value": value, "valid": not refusal, **flaw, "written": kind})
    if refusal:
        return f"invalid for the simplified formula: {refusal.reason}"
    return f"valid: the formula is {str(value).lower()}"
