"""Write formulas with named variables, operators and quantifiers."""

import numbers
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import overload

from sqpl._api.arguments import flag
from sqpl._api.formula import Formula, terms_of
from sqpl._api.words import Word, chosen, width_from
from sqpl._errors import InputError
from sqpl._formula.document import NAME, Name, name_from
from sqpl._formula.operators import Operator
from sqpl._formula.words import WordShape
from sqpl._frontend.terms import Term, WordTerm, as_variable

Bound = Formula | Word | str | Iterable[Formula | Word | str | int]


def variables(names: str | Iterable[str | int]) -> tuple[Formula, ...]:
    """Return a formula for each name. A string lists them, separated by spaces or commas.

    Variables with the same name are the same, also in formulas from files or from clauses.
    """
    return tuple(Formula._from(Term(Operator.VARIABLE, names=(name,))) for name in names_of(names))


def words(names: str | Iterable[str], width: int, *, signed: bool = False) -> tuple[Word, ...]:
    """Return a word of `width` bits for each name. Those of x are the variables x[0], x[1] and on.

    A `signed` word is in two's complement.
    """
    width = width_from(width)
    shapes = [WordShape(str(name), width, flag(signed, "signed")) for name in names_of(names)]
    if numbered := [shape.name for shape in shapes if shape.name.isdigit()]:
        raise InputError(f"{numbered[0]} is no name for a word; give the width after the names")
    return tuple(map(Word._named, shapes))


def forall(variables: Bound, body: Formula | bool, /) -> Formula:
    """Bind words, or variables that are given as such or by name, where they are free in `body`."""
    return _quantified(Operator.FORALL, variables, body)


def exists(variables: Bound, body: Formula | bool, /) -> Formula:
    """Bind words, or variables that are given as such or by name, where they are free in `body`."""
    return _quantified(Operator.EXISTS, variables, body)


@overload
def ite(
    condition: Formula | bool, then: Formula | bool, otherwise: Formula | bool, /
) -> Formula: ...


@overload
def ite(condition: Formula | bool, then: Word, otherwise: Word | int, /) -> Word: ...


@overload
def ite(condition: Formula | bool, then: int, otherwise: Word, /) -> Word: ...


def ite(condition: Formula | bool, then: object, otherwise: object, /) -> Formula | Word:
    """Return what is `then` where `condition` holds, and `otherwise` elsewhere."""
    if isinstance(then, Word) or isinstance(otherwise, Word):
        return chosen(terms_of([condition], "ite")[0], then, otherwise)
    return Formula._from(Term(Operator.ITE, terms_of([condition, then, otherwise], "ite")))


def implies(premise: Formula | bool, conclusion: Formula | bool, /) -> Formula:
    """Return `~premise | conclusion`. Unlike that, it also takes a bool as the premise."""
    first, second = terms_of([premise, conclusion], "implies")
    return Formula._from(Term(Operator.OR, (Term(Operator.NOT, (first,)), second)))


def all_of(formulas: Iterable[Formula | bool], /) -> Formula:
    """Return the conjunction, which is true if there is no formula."""
    return Formula._from(Term(Operator.AND, terms_of(formulas, "all_of")))


def any_of(formulas: Iterable[Formula | bool], /) -> Formula:
    """Return the disjunction, which is false if there is no formula."""
    return Formula._from(Term(Operator.OR, terms_of(formulas, "any_of")))


def _quantified(kind: Operator, variables: Bound, body: object) -> Formula:
    if isinstance(variables, Mapping):
        raise TypeError(f"{kind.value} takes a list, not a dict; give its keys or its values")
    given = _with_bits(_listed(variables))
    formulas = [each for each in given if isinstance(each, Formula)]
    operands, names = terms_of([body], kind.value), tuple(map(_name, given))
    bits = [bit for each in formulas if isinstance(bit := as_variable(each._term), WordTerm)]
    shapes = tuple(dict.fromkeys(shape for bit in bits for shape in bit.words))
    return Formula._from(WordTerm(kind, operands, names, words=shapes))


def _with_bits(given: list[object]) -> list[object]:
    """Put the bits of words last, and interleaved, which keeps the diagrams of sums small."""
    columns = zip_longest(*(each for each in given if isinstance(each, Word)))
    bits = [bit for column in columns for bit in column if bit is not None]
    return [*(each for each in given if not isinstance(each, Word)), *bits]


def _listed(given: Formula | str | Iterable[object]) -> list[object]:
    if isinstance(given, str):
        return [*given.replace(",", " ").split()]
    if isinstance(given, bytes | bytearray):
        raise TypeError("expected variables or their names as text, not bytes")
    return list(given) if isinstance(given, Iterable) else [given]


def names_of(given: Formula | str | Iterable[object]) -> tuple[Name, ...]:
    return tuple(map(_name, _with_bits(_listed(given))))


def _name(given: object) -> Name:
    if isinstance(given, Formula):
        if (variable := as_variable(given._term)) is None:
            raise TypeError("expected a variable, not a formula that is built from some")
        return variable.names[0]
    if isinstance(given, bool) or not isinstance(given, str | numbers.Integral):
        raise TypeError(f"expected a variable or its name, not {type(given).__name__}")
    name = name_from(str(given))
    if not isinstance(given, str) and isinstance(name, str):
        raise InputError(f"{given} is not a variable; they are numbered from 1 to 2**31 - 1")
    if not NAME.fullmatch(str(given)) or not str(given).isprintable():
        rule = "it holds no space and none of ( ) , ; = #, and does not begin with -"
        raise InputError(f"{given!r} is not a name: {rule}")
    return name
