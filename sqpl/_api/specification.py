"""Read a specification, and tell its outputs from its inputs."""

import os
from collections.abc import Iterable

from sqpl._api.certificate import Certificate
from sqpl._api.expressions import names_of
from sqpl._api.formula import Formula
from sqpl._api.words import Word
from sqpl._errors import InputError
from sqpl._formats.source import Source, name_of, read_bytes
from sqpl._formula.document import Document
from sqpl._formula.specification import matching, specification_of

Outputs = Formula | Word | str | int | Iterable[Formula | Word | str | int]


def read_specification(source: Source) -> Formula:
    """Like `read`, and plain AIGER too."""
    from sqpl._formats import relation

    return Formula._of(relation.parse(read_bytes(source), name_of(source)))


def read_for_check(source: Source) -> tuple[Formula, InputError | None]:
    """Also return why the file is no formula, if it is only a specification."""
    from sqpl._formats import detection, relation

    content, name = read_bytes(source), name_of(source)
    try:
        return Formula._of(detection.parse(content, name)), None
    except InputError as objection:
        if not relation.is_plain_aiger(content, name):
            raise
        return Formula._of(relation.parse(content, name)), objection


def specification_for(
    formula: Formula, functions: Certificate, outputs: Outputs | None
) -> Document:
    document = formula._document
    binds_outputs = len(document.formula.owned_by(existential=True)) > len(document.free)
    if outputs is not None or binds_outputs:
        return _specification(document, outputs)
    given = set(functions.outputs)
    chosen = [variable for variable in document.free.tolist() if document.names[variable] in given]
    return specification_of(document, chosen)


def specification_in(given: Formula | Source, outputs: Outputs | None) -> Document:
    """Return the document whose inputs are universal and whose outputs are existential."""
    if isinstance(given, Formula):
        return _specification(given._document, outputs)
    if not isinstance(given, str | os.PathLike) and not hasattr(given, "read"):
        raise TypeError(f"a specification is a Formula or a file, not {type(given).__name__}")
    return about_file(read_specification(given), outputs, name_of(given))


def about_file(formula: Formula, outputs: Outputs | None, source: str) -> Document:
    """Like `specification_in`, with the file's name in errors."""
    try:
        return _specification(formula._document, outputs)
    except InputError as error:
        raise InputError(error.cause, source) from None


def _specification(document: Document, outputs: Outputs | None) -> Document:
    chosen: list[int] = []
    numbers = document.numbers()
    if outputs is not None and (isinstance(outputs, str) or not isinstance(outputs, Iterable)):
        outputs = [outputs]
    for each in () if outputs is None else outputs:
        if isinstance(each, str):
            chosen += matching(document, each)
            continue
        for name in names_of([each]):
            if name not in numbers:
                raise InputError(f"output {name} is not a variable of the specification")
            chosen.append(numbers[name])
    return specification_of(document, chosen)
