"""Proofs: save and load them, and turn them into strategies."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import overload

from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula, document_in
from sqpl._api.limits import Callback, Cancel, Limits, within
from sqpl._api.results import answer_in
from sqpl._errors import InputError
from sqpl._formats import proofs
from sqpl._formats.source import Source, name_of, read_bytes
from sqpl._formats.target import packed_for, write_whole
from sqpl._formula.document import Document
from sqpl._steps import proof as kinds


@answer_in("value")
class Proof:
    """A Q-resolution proof or an expansion refutation. Get one from `solve` or `read_proof`."""

    def __init__(self, _steps: kinds.Derivation, _file: Callable[[], Iterable[bytes]], /) -> None:
        self._steps = _steps  # Over the user's variable numbers.
        self._file = _file

    @staticmethod
    def _of(document: Document, steps: kinds.Derivation) -> "Proof":
        return Proof(steps.renumbered(document.names.take), partial(proofs.render, document, steps))

    @staticmethod
    def _parsed(content: bytes, source: str) -> "Proof":
        return Proof(proofs.parse(content, source), partial(list, [content]))

    @property
    def value(self) -> bool:
        """The truth value that it claims for the formula."""
        return self._steps.value

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it, whole or not at all. A name that ends in .gz, .bz2 or .xz packs it."""
        write_whole(path, packed_for(path, self._file()))

    @overload
    def strategy(self, formula: Formula, *, progress: Callback | None = None) -> Certificate: ...

    @overload
    def strategy(
        self,
        formula: Formula,
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        cancel: Cancel | None = None,
        progress: Callback | None = None,
    ) -> Certificate | None: ...

    def strategy(
        self,
        formula: Formula,
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        cancel: Cancel | None = None,
        progress: Callback | None = None,
    ) -> Certificate | None:
        """Extract the winner's functions. Return None at a limit, or once `cancel` is set.

        Raises `InputError` if this is no proof of `formula`.
        """
        extraction = partial(self._checked, document_in(formula, "strategy"))
        return within("strategy", extraction, time_limit, memory_limit, cancel, progress)

    def _checked(self, document: Document, _: Limits) -> Certificate:
        if flaw := self._flaw(document):
            raise InputError(f"the proof is invalid: {flaw}")
        return self._strategy(document)

    def _flaw(self, document: Document) -> str | None:
        from sqpl._checker.proof import flaw_in_proof
        from sqpl._formats.padding import subject_of_proof

        return flaw_in_proof(subject_of_proof(document, self._steps.variables()), self._steps)

    @property
    def _is_expansion(self) -> bool:
        return isinstance(self._steps, kinds.ExpansionProof)

    def _strategy(self, document: Document) -> Certificate:
        from sqpl._evidence.certificate import named_functions
        from sqpl._evidence.expansions import herbrand_functions
        from sqpl._evidence.resolution import strategy_of
        from sqpl._formats.padding import subject_of_proof, with_fitting_padding

        document.require_linear("a strategy from a proof")
        subject = subject_of_proof(document, self._steps.variables())
        steps = self._steps.renumbered(subject.names.searchsorted)
        if isinstance(steps, kinds.Resolution):
            verdict = strategy_of(subject.pcnf, steps)
        else:
            verdict = herbrand_functions(subject.pcnf, steps)
        functions = with_fitting_padding(document, named_functions(subject, verdict))
        return Certificate(functions.about(document))

    def __repr__(self) -> str:
        if isinstance(self._steps, kinds.Resolution):
            return f"<sqpl.Proof: Q-resolution, {len(self._steps.parents)} steps>"
        return f"<sqpl.Proof: expansion, {len(self._steps.instances)} instances>"


def read_proof(source: Source) -> Proof:
    """Read ASCII or binary QRP, or an expansion refutation, from a path or an open file."""
    return Proof._parsed(read_bytes(source), name_of(source))
