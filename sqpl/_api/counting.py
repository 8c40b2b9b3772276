"""Constraints on how many formulas are true, or on the sum of their weights."""

import numbers
from collections.abc import Iterable, Mapping

from sqpl._api.arguments import is_bool, require_order
from sqpl._api.formula import Formula, terms_of
from sqpl._frontend import arithmetic
from sqpl._frontend.terms import Term, keeping

Counted = Iterable[Formula | bool] | Mapping[Formula, int]


def at_most(bits: Counted, k: int, weights: Iterable[int] | None = None) -> Formula:
    """Return the formula that is true if no more than `k` of these are.

    With `weights`, or a dict from formulas to weights, their sum counts. Any integer will do.
    """
    return _at_most(_weighted(bits, weights, "at_most"), whole(k, "k"))


def at_least(bits: Counted, k: int, weights: Iterable[int] | None = None) -> Formula:
    """Like `at_most`, for no fewer than `k`."""
    return ~_at_most(_weighted(bits, weights, "at_least"), whole(k, "k") - 1)


def exactly(bits: Counted, k: int, weights: Iterable[int] | None = None) -> Formula:
    """Like `at_most`, for exactly `k`."""
    terms, bound = _weighted(bits, weights, "exactly"), whole(k, "k")
    return _at_most(terms, bound) & ~_at_most(terms, bound - 1)


def _at_most(terms: list[tuple[Term, int]], bound: int) -> Formula:
    positive, least = made_positive(terms)
    circuit = arithmetic.at_most(positive, bound - least)
    return Formula._from(keeping(circuit, [term for term, _ in terms]))


def _weighted(bits: Counted, weights: Iterable[int] | None, caller: str) -> list[tuple[Term, int]]:
    if isinstance(bits, Mapping):
        if weights is not None:
            raise TypeError(f"{caller} takes weights from a dict or from `weights`, not both")
        weights = list(bits.values())
        bits = list(bits)
    elif isinstance(weights, Mapping):
        raise TypeError(f"give {caller} the dict of weights in place of the list of formulas")
    elif weights is not None:
        require_order(bits, "formulas that have weights")
        require_order(weights, "the weights")
    terms = terms_of(bits, caller)
    amounts = [1] * len(terms) if weights is None else [whole(w, "a weight") for w in weights]
    if len(amounts) != len(terms):
        raise ValueError(f"{caller} got {len(terms)} formulas, but {len(amounts)} weights")
    return list(zip(terms, amounts, strict=True))


def made_positive(terms: Iterable[tuple[Term, int]]) -> tuple[list[tuple[Term, int]], int]:
    """Return terms with positive weights, and what must be added to their sum."""
    given = [(term, weight) for term, weight in terms if weight]
    positive = [(t if w > 0 else arithmetic.negated(t), abs(w)) for t, w in given]
    return positive, sum(min(weight, 0) for _, weight in given)


def whole(number: object, what: str) -> int:
    if is_bool(number) or not isinstance(number, numbers.Integral):
        raise TypeError(f"{what} must be an integer, not {type(number).__name__}")
    return int(number)
