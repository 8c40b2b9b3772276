"""Write formulas with named variables, operators and quantifiers."""

import numbers
from collections.abc import Iterable, Mapping

from sqpl._api.arguments import is_bool
from sqpl._api.call_sites import warn
from sqpl._api.formula import Formula, warn_of_lost_comparison
from sqpl._errors import InputError
from sqpl._formula.document import NAME, Name, name_from
from sqpl._formula.operators import Operator
from sqpl._frontend.terms import Term


def variables(names: str | Iterable[str | int]) -> tuple[Formula, ...]:
    """Return a formula for each name. A string lists them, separated by spaces or commas.

    Variables with the same name are the same, also in formulas from files or from clauses.
    """
    return tuple(Formula._from(Term(Operator.VARIABLE, names=(name,))) for name in names_of(names))


def forall(
    variables: Formula | str | Iterable[Formula | str | int], body: Formula | bool, /
) -> Formula:
    """Bind variables, given as such or by name, where they are free in `body`."""
    return _quantified(Operator.FORALL, variables, body)


def exists(
    variables: Formula | str | Iterable[Formula | str | int], body: Formula | bool, /
) -> Formula:
    """Bind variables, given as such or by name, where they are free in `body`."""
    return _quantified(Operator.EXISTS, variables, body)


def ite(condition: Formula | bool, then: Formula | bool, otherwise: Formula | bool, /) -> Formula:
    """Return the formula that is `then` where `condition` holds, and `otherwise` elsewhere."""
    return Formula._from(Term(Operator.ITE, _terms([condition, then, otherwise], "ite")))


def all_of(formulas: Iterable[Formula | bool], /) -> Formula:
    """Return the conjunction, which is true if there is no formula."""
    return Formula._from(Term(Operator.AND, _terms(formulas, "all_of")))


def any_of(formulas: Iterable[Formula | bool], /) -> Formula:
    """Return the disjunction, which is false if there is no formula."""
    return Formula._from(Term(Operator.OR, _terms(formulas, "any_of")))


def _quantified(
    kind: Operator, variables: Formula | str | Iterable[object], body: object
) -> Formula:
    given = _listed(variables)
    if is_bool(body) and any(isinstance(each, Formula) and each._was_compared for each in given):
        warn_of_lost_comparison(body)
    return Formula._from(Term(kind, _terms([body], kind.value), names_of(given)))


def _terms(formulas: Iterable[object], caller: str) -> tuple[Term, ...]:
    if isinstance(formulas, Formula):
        raise TypeError(f"{caller} takes a list of formulas, such as {caller}([x, y])")
    if isinstance(formulas, Mapping):
        warn(f"{caller} takes the keys of a dict, and leaves out its values")
    terms = []
    for formula in formulas:
        term = Formula._term_of(formula)
        if term is None:
            raise TypeError(f"{caller} takes formulas and bools, not {type(formula).__name__}")
        terms.append(term)
    return tuple(terms)


def _listed(given: Formula | str | Iterable[object]) -> list[object]:
    if isinstance(given, str):
        return [*given.replace(",", " ").split()]
    if isinstance(given, bytes | bytearray):
        raise TypeError("expected variables or their names as text, not bytes")
    return list(given) if isinstance(given, Iterable) else [given]


def names_of(given: Formula | str | Iterable[object]) -> tuple[Name, ...]:
    return tuple(map(_name, _listed(given)))


def _name(given: object) -> Name:
    if isinstance(given, Formula):
        if given._term.kind is not Operator.VARIABLE:
            raise TypeError("expected a variable, not a formula that is built from some")
        return given._term.names[0]
    if isinstance(given, bool) or not isinstance(given, str | numbers.Integral):
        raise TypeError(f"expected a variable or its name, not {type(given).__name__}")
    name = name_from(str(given))
    if not isinstance(given, str) and isinstance(name, str):
        raise InputError(f"{given} is not a variable; they are numbered from 1 to 2**31 - 1")
    if not NAME.fullmatch(str(given)) or not str(given).isprintable():
        rule = "it holds no space and none of ( ) , ; = #, and does not begin with -"
        raise InputError(f"{given!r} is not a name: {rule}")
    return name
