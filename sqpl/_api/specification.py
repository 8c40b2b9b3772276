"""Read a specification, and tell its outputs from its inputs."""

import os
from collections.abc import Callable, Iterable
from functools import partial

from sqpl._api.expressions import names_of
from sqpl._api.formula import Formula
from sqpl._api.limits import Limits, supervised
from sqpl._api.words import Word
from sqpl._errors import InputError
from sqpl._formats.source import Source, name_of, read_bytes
from sqpl._formats.streams import descriptor_named_by
from sqpl._formula.document import Document
from sqpl._formula.scope import in_scope_for_synthesis
from sqpl._formula.specification import matching, specification_of

Outputs = Formula | Word | str | int | Iterable[Formula | Word | str | int]


def read_specification(source: Source) -> Formula:
    """Like `read`, and plain AIGER too."""
    from sqpl._formats import relation

    return Formula._of(relation.parse(read_bytes(source), name_of(source)))


def read_for_check(source: Source) -> Formula:
    """Like `read`, with a hint for a file that is only a specification."""
    from sqpl._formats import detection, relation

    content, name = read_bytes(source), name_of(source)
    try:
        return Formula._of(detection.parse(content, name))
    except InputError as error:
        if not relation.is_plain_aiger(content, name):
            raise
        hint = "to check functions against it as a specification, add --synthesis and --outputs"
        raise InputError(f"{error.cause}; {hint}", name, error.line) from None


def read_path(
    read: Callable[[Source], Formula], path: str | os.PathLike[str], limits: Limits
) -> Formula:
    """Read within the limits. Only the caller can read its open descriptors, such as /dev/stdin."""
    if descriptor_named_by(path) is not None or not limits.binds():
        return read(path)
    folder = os.sep if os.path.isabs(path) else os.getcwd()
    return supervised("reading", partial(_read_in, folder, read, os.fspath(path)), limits)


def _read_in(folder: str, read: Callable[[Source], Formula], path: str, _: Limits) -> Formula:
    os.chdir(folder)  # A worker has its own, and messages name the file as it was given.
    return read(path)


def specification_in(given: Formula | Source, outputs: Outputs | None) -> Document:
    """Return the document whose inputs are universal and whose outputs are existential."""
    if not isinstance(given, Formula):
        if not isinstance(given, str | os.PathLike) and not hasattr(given, "read"):
            raise TypeError(f"a specification is a Formula or a file, not {type(given).__name__}")
        given = read_specification(given)
    try:
        return _specification(in_scope_for_synthesis(given._document), outputs)
    except InputError as error:
        raise InputError(error.cause, given._document.source, error.line) from None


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
