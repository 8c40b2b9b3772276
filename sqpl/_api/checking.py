"""`check` and its finding."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from sqpl._api.certificate import Certificate
from sqpl._api.files import (
    descriptor_named_by,
    is_special,
    packed_for,
    require_writable,
    write_whole,
)
from sqpl._api.formula import Formula
from sqpl._api.limits import Callback, Cancel, LimitReached, Limits, limits_for, supervised
from sqpl._api.proof import Proof
from sqpl._api.results import answer_in
from sqpl._api.specification import Outputs, read_specification, specification_for
from sqpl._errors import InputError
from sqpl._formula.document import Document
from sqpl._steps.functions import Functions
from sqpl._steps.proof import Expansion

if TYPE_CHECKING:
    from sqpl._checker.plain import Cnf
    from sqpl._checker.strategy import Flaw


@answer_in("valid")
@dataclass(frozen=True, kw_only=True)
class Check:
    """The checker's finding; it is true in an `if` when the certificate or proof is valid.

    `counterexample` holds literals of the other player against which the functions lose.
    `valid` is None if a limit came first, or the check was cancelled.
    """

    valid: bool | None
    reason: str | None = None
    counterexample: list[Any] | None = None

    def __bool__(self) -> bool:
        return bool(self.valid)


@dataclass(frozen=True)
class _Audit:
    """Where to write the plain clauses, and their refutation."""

    cnf: str | os.PathLike[str] | None = None
    lrat: str | os.PathLike[str] | None = None

    def require_writable(self) -> None:
        paths = [path for path in (self.cnf, self.lrat) if path is not None]
        if len(set(map(os.path.realpath, paths))) < len(paths) and not is_special(paths[0]):
            raise ValueError("cnf and lrat must be two files")
        for path in paths:
            require_writable(path)

    def for_worker(self) -> "_Audit":
        """A worker has a working directory and open files of its own."""
        paths = self.cnf, self.lrat
        if any(path and descriptor_named_by(path) is not None for path in paths):
            raise ValueError("with limits or progress, cnf and lrat cannot name an open descriptor")
        return _Audit(*(path and os.path.abspath(path) for path in paths))

    def around(
        self, find_flaw: Callable[[], "Flaw | None"], clauses: Callable[[], "Cnf"]
    ) -> "Flaw | None":
        """The clauses come first, so that another solver can have them if the check is slow."""
        from sqpl._checker.lrat import refutation

        if self.cnf is not None:
            write_whole(self.cnf, packed_for(self.cnf, clauses().rendered()))
        flaw = find_flaw()
        if flaw is None and self.lrat is not None:
            write_whole(self.lrat, packed_for(self.lrat, refutation(clauses())))
        return flaw


def check(
    formula: Formula | str | os.PathLike[str],
    certificate: Certificate | Proof,
    *,
    outputs: Outputs | None = None,
    cnf: str | os.PathLike[str] | None = None,
    lrat: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Check:
    """Check a certificate or a proof against a formula, trusting nothing that an engine found.

    Synthesized functions are valid if they meet the formula, as a specification, wherever that is
    possible. The formula may then be a path, and `outputs` is as for `synthesize`; if the formula
    binds no output, it defaults to the functions' own. The limits, `cancel` and `progress` are as
    for `solve`.

    For an audit, the file `cnf` gets plain DIMACS that is unsatisfiable exactly if the functions
    win, unless they do not even fit the prefix. If they win, `lrat` gets its refutation.
    """
    if isinstance(formula, str | os.PathLike) and is_synthesized(certificate):
        formula = read_specification(formula)
    if not isinstance(formula, Formula) or not isinstance(certificate, Certificate | Proof):
        given = f"{type(formula).__name__} and {type(certificate).__name__}"
        raise TypeError(f"check needs a Formula and a Certificate or Proof, not {given}")
    limits = limits_for(time_limit, memory_limit, cancel, progress)
    audit = _Audit(cnf, lrat)
    audit.require_writable()
    has_worker = (time_limit, memory_limit, cancel, progress) != (None, None, None, None)
    if has_worker:
        audit = audit.for_worker()
    if outputs is not None and not is_synthesized(certificate):
        raise InputError("outputs are named only for synthesized functions, and these are not")
    if isinstance(certificate, Proof):
        finding = partial(_on_proof, formula._document, certificate, audit)
    elif is_synthesized(certificate):
        specification = specification_for(formula, certificate, outputs)
        finding = partial(_on_synthesis, specification, certificate, audit)
    else:
        finding = partial(_on_certificate, formula._document, certificate, audit)
    try:
        if not has_worker:
            return finding()
        return supervised("check", partial(_called, finding), limits, always=True)
    except LimitReached as limit:
        return Check(valid=None, reason=str(limit))


def _called(finding: Callable[[], Check], _: Limits) -> Check:
    return finding()


def _on_certificate(document: Document, certificate: Certificate, audit: _Audit) -> Check:
    from sqpl._checker import plain
    from sqpl._checker.strategy import Flaw, lost_play

    functions = as_strategy(document, certificate._functions)
    if isinstance(functions, Flaw):
        return _as_check(functions)
    clauses = partial(plain.of_functions, document, functions)
    return _as_check(audit.around(partial(lost_play, document, functions), clauses))


def _on_synthesis(specification: Document, certificate: Certificate, audit: _Audit) -> Check:
    from sqpl._checker import plain
    from sqpl._checker.synthesis import finding_on, why_no_functions

    functions = certificate._functions
    if flaw := why_no_functions(specification, functions):
        return _as_check(flaw)
    clauses = partial(plain.of_functions, specification, functions)
    return _as_check(audit.around(lambda: finding_on(specification, functions).flaw, clauses))


def _on_proof(document: Document, proof: Proof, audit: _Audit) -> Check:
    if reason := proof._flaw(document):
        return Check(valid=False, reason=reason)
    if audit == _Audit():
        return Check(valid=True)
    if not isinstance(proof._steps, Expansion):
        return _on_certificate(document, proof._strategy(document), audit)
    from sqpl._checker import plain

    return _as_check(audit.around(lambda: None, partial(plain.of_expansion, proof._steps)))


def as_strategy(document: Document, functions: Functions) -> "Functions | Flaw":
    """Return the functions over just the formula's variables, if they are a strategy for it.

    Whether that wins is not checked.
    """
    from sqpl._checker.strategy import Flaw, why_no_strategy
    from sqpl._formats.gate_names import without_gates
    from sqpl._formats.padding import with_fitting_padding

    strategy = without_gates(document, with_fitting_padding(document, functions))
    if isinstance(strategy, str):
        return Flaw(strategy)
    return why_no_strategy(document, strategy) or strategy


def _as_check(flaw: "Flaw | None") -> Check:
    if flaw is None:
        return Check(valid=True)
    play = None if flaw.counterexample is None else list(flaw.counterexample)
    return Check(valid=False, reason=flaw.reason, counterexample=play)


def is_synthesized(evidence: Certificate | Proof) -> bool:
    return isinstance(evidence, Certificate) and evidence._functions.wherever_possible


def as_synthesized(evidence: Certificate | Proof) -> Certificate:
    """Take functions as synthesized, though their file does not say so."""
    if not isinstance(evidence, Certificate):
        raise InputError("a proof holds no synthesized functions")
    return Certificate(replace(evidence._functions, wherever_possible=True))


def strategy_in(formula: Formula, evidence: Certificate | Proof) -> Certificate:
    """Return the functions of valid evidence, without any for the gates of an encoding."""
    from sqpl._checker.strategy import Flaw

    if isinstance(evidence, Proof):
        evidence = evidence._strategy(formula._document)
    if is_synthesized(evidence):
        return evidence
    strategy = as_strategy(formula._document, evidence._functions)
    assert not isinstance(strategy, Flaw)
    return Certificate(strategy.about(formula._document))
