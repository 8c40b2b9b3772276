"""`simplify`, and the way back that it can keep."""

import io
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, overload

import numpy as np

from sqpl._api.arguments import flag
from sqpl._api.formula import Formula, document_in, read
from sqpl._api.limits import Callback, Cancel, Limits, within
from sqpl._errors import InputError
from sqpl._formats.conversion import as_clauses
from sqpl._formats.numbering import fresh_numbers, legend
from sqpl._formats.qdimacs import render
from sqpl._formats.source import Source, name_of, read_bytes
from sqpl._formats.standard import standardized
from sqpl._formats.target import packed_for, write_whole
from sqpl._formula.document import Document
from sqpl._formula.dqbf import Dqbf, linear_levels
from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess import dependent
from sqpl._preprocess.engine import decided, simplified
from sqpl._preprocess.settings import Settings
from sqpl._steps.preparation import trivial_verdict
from sqpl._steps.repairs import Repair
from sqpl._steps.task import Task

if TYPE_CHECKING:
    from sqpl._formats.undo import UndoFile


class Undo:
    """The way back from a simplified formula. Get one from `simplify` or `read_undo`."""

    def __init__(self, _file: "UndoFile", _source: str | None = None, /) -> None:
        self._file = _file
        self._source = _source

    @cached_property
    def simplified(self) -> Formula:
        """The formula whose evidence it carries back."""
        try:
            return read(io.StringIO(self._file.simplified))
        except InputError as error:
            cause = f"is damaged: in its simplified formula, {error.cause}"
            raise InputError(cause, self._source) from None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it, whole or not at all. A name that ends in .gz, .bz2 or .xz packs it."""
        write_whole(path, packed_for(path, self._rendered()))

    def _rendered(self) -> Iterable[bytes]:
        from sqpl._formats import undo

        return undo.render(self._file)

    def _require_for(self, document: Document) -> None:
        from sqpl._formats.undo import fingerprint

        if self._file.formula != fingerprint(document):
            is_small = fingerprint(self.simplified._document) == fingerprint(document)
            advice = "give the original, not the simplified one" if is_small else "simplify again"
            raise InputError(f"the undo steps are for another formula; {advice}", self._source)

    def __repr__(self) -> str:
        return f"<sqpl.Undo: {len(self._file.steps)} steps>"


def read_undo(source: Source) -> Undo:
    """Read the file of `sqpl simplify --undo` or `Undo.write`, from a path or an open file."""
    from sqpl._formats import undo

    return Undo(undo.parse(read_bytes(source), name_of(source)), name_of(source))


@dataclass(frozen=True, kw_only=True)
class Simplification:
    """A `formula` of clauses with the same truth value, and the way back if that was asked for."""

    formula: Formula
    undo: Undo | None = None


@overload
def simplify(
    formula: Formula, *, undo: bool = False, progress: Callback | None = None
) -> Simplification: ...


@overload
def simplify(
    formula: Formula,
    *,
    undo: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Simplification | None: ...


def simplify(
    formula: Formula,
    *,
    undo: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    cancel: Cancel | None = None,
    progress: Callback | None = None,
) -> Simplification | None:
    """Preprocess a formula. Return None at a limit, or once `cancel` is set.

    With `undo`, only the rules run that `lift` can undo for both verdicts.
    """
    work = partial(_simplification, document_in(formula, "simplify"), flag(undo, "undo"))
    return within("simplify", work, time_limit, memory_limit, cancel, progress)


def _simplification(document: Document, undoable: bool, _: Limits) -> Simplification:
    text, undo = simplified_qdimacs(document, undoable)
    formula = undo.simplified if undo else read(io.BytesIO(b"".join(text)))
    return Simplification(formula=formula, undo=undo)


def simplified_qdimacs(document: Document, undoable: bool) -> tuple[Iterable[bytes], Undo | None]:
    clausal = as_clauses(document)
    simplifier = _simplified if clausal.sets is None else _simplified_with_sets
    smaller, repairs = simplifier(clausal, undoable)
    kept = np.isin(clausal.names[: len(document.names)], smaller.names)
    comments = legend("c", document.names[kept].tolist(), clausal.names[: len(kept)][kept].tolist())
    chunks = chain([comments], render(standardized(smaller)))
    if not undoable:
        return chunks, None
    from sqpl._formats.undo import UndoFile, fingerprint

    text = b"".join(chunks)
    return [text], Undo(UndoFile(fingerprint(document), text.decode(), repairs))


def _simplified(document: Document, undoable: bool) -> tuple[Document, list[Repair]]:
    settings, task = replace(Settings(), reversible=undoable), Task()
    formula, undo = simplified(document.pcnf.cleaned(), settings, task.stats, undoable)
    repairs = undo.repairs(document.names) if undoable else []
    verdict = decided(formula, settings, task)
    if verdict:
        if undoable:  # The winner plays constants in what was left.
            true = [v for v in formula.owned_by(verdict.value) if verdict.functions[v]]
            repairs += [[[name], []] for name in document.names[undo.kept[true]].tolist()]
        return _constant(document, verdict.value), repairs
    originals = undo.kept[undo.kept < len(document.names)]
    fresh = fresh_numbers(
        document.names, len(undo.kept) - len(originals), document.declared_variables
    )
    numbers = np.concatenate([document.names[originals], fresh])
    return Document(formula, numbers, max(document.declared_variables, int(numbers.max()))), repairs


def _simplified_with_sets(document: Document, undoable: bool) -> tuple[Document, list[Repair]]:
    """If the sets that are left form a chain, the result is an ordinary QBF."""
    assert document.sets is not None
    smaller, undo = dependent.simplified(Dqbf(document.clauses, document.sets), Task(), Settings())
    repairs = undo.repairs(document.names) if undoable else []
    if verdict := trivial_verdict(smaller.relaxed, certify=False):
        return _constant(document, verdict.value), repairs
    names, declared = document.names[undo.kept()], document.declared_variables
    levels = linear_levels(smaller.relaxed, smaller.sets)
    if levels is None:
        return Document(smaller.relaxed, names, declared, sets=smaller.sets), repairs
    return Document(replace(smaller.relaxed, levels=levels), names, declared), repairs


def _constant(document: Document, value: bool) -> Document:
    """Its new variable gets a number that the formula has not, so no repair reads it."""
    constant = standardized(
        replace(document, formula=Pcnf.of([0], [] if value else [[]]), sets=None)
    )
    return Document(constant.formula, constant.names[[0, -1]], constant.declared_variables)
