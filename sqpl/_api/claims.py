"""A verdict with a first move, as `V` lines give it: read one, and find the strategy behind it."""

from dataclasses import replace

import numpy as np

from sqpl._api.certificate import Certificate
from sqpl._api.formula import Formula, document_in
from sqpl._api.limits import LimitReached, Limits
from sqpl._api.requests import request_for
from sqpl._api.solving import Result, solve_within
from sqpl._errors import InputError
from sqpl._formats import answers
from sqpl._formats.source import Source, name_of, read_bytes
from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.document import Document, name_from
from sqpl._structure.cofactors import cofactor


def read_result(source: Source, *, formula: Formula | None = None) -> Result:
    """Read a solver's verdict and `V` lines, for `check` or `lift`, from a path or an open file.

    The `formula` is needed for `V` lines without a verdict, and for names with blanks.
    """
    document = None if formula is None else document_in(formula, "formula=")
    return result_in(read_bytes(source), name_of(source), document)


def result_in(content: bytes, source: str, document: Document | None) -> Result:
    value, literals = answers.parse(content, source, document.numbers() if document else ())
    if value is None:
        if document is None:
            raise InputError("has V lines but no verdict, so it needs its formula", source)
        value = document.formula.outer_level == 0
    return Result(value=value, assignment=literals)


def strategy_behind(document: Document, result: Result, limits: Limits) -> Certificate | str:
    """Solve what the move leaves. Return unchecked functions that play it, or why none win."""
    if result.value is None:
        raise InputError("the result has no value, so it claims nothing")
    if not result.value:
        document.require_linear("a false verdict without a proof")
    move = _move_in(document, result)
    if isinstance(move, str):
        return move
    rest = replace(document, formula=cofactor(document.formula, np.array(move, dtype=np.int32)))
    request = request_for(certificate=True)
    found = solve_within(Formula._of(rest), request, limits, herbrand=not result.value)
    if found.value == (not result.value):
        return f"{'after this move, ' * bool(move)}the formula is {str(found.value).lower()}"
    if found.certificate is None:
        raise LimitReached(found.reason)
    names, functions = document.names.tolist(), found.certificate._functions
    played = {names[abs(literal)]: TRUE if literal > 0 else FALSE for literal in move}
    return Certificate(replace(functions, outputs=functions.outputs | played))


def _move_in(document: Document, result: Result) -> list[int] | str:
    formula, numbers, move = document.formula, document.numbers(), dict[int, int]()
    level = formula.outer_level
    for word in map(str, result.assignment):
        name = name_from(word.removeprefix("-"))
        if name not in numbers:
            if isinstance(name, int) and document.scope and name <= document.scope.declared:
                continue  # Only the header has it, so its value does not matter.
            return f"{name} is not a variable of the formula"
        variable = numbers[name]
        if formula.levels[variable] != level:
            return f"variable {name} is not in the outermost block"
        if level % 2 == result.value:
            return f"variable {name} belongs to the player who is said to lose"
        literal = -variable if word[0] == "-" else variable
        if move.setdefault(variable, literal) != literal:
            return f"variable {name} is given both values"
    return list(move.values())
