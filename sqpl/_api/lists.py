"""Check the blocks and clauses that a program gives as lists."""

import operator
from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np

from sqpl._api.arguments import require_order
from sqpl._containers.arrays import Vector
from sqpl._errors import InputError
from sqpl._formula.document import LARGEST_VARIABLE, Block

Members = TypeVar("Members")

_IS_UNIVERSAL = {"a": True, "forall": True, "e": False, "exists": False}


def clauses_from(clauses: Iterable[Iterable[int]]) -> list[list[int]]:
    if getattr(clauses, "atmosts", None):
        raise InputError("cardinality constraints are not supported; encode them as clauses")
    if isinstance(clauses, Mapping):
        raise InputError("the clauses are a dict, whose values would be lost; give a list")
    return [literals_from(clause, f"clause {number}") for number, clause in enumerate(clauses, 1)]


def block_from(block: tuple[str, Iterable[int]], number: int) -> Block:
    universal, members = _quantifier_and_members(block, number)
    return Block(universal, variables_from(members, f"block {number}"))


def patterns_from(prefix: Iterable[tuple[str, str | Iterable[str]]]) -> list[tuple[bool, str]]:
    """Return each pattern of names, with whether its block is universal."""
    require_order(prefix, "the blocks")
    found = []
    for number, block in enumerate(prefix, 1):
        universal, members = _quantifier_and_members(block, number)
        is_one = isinstance(members, str) or not isinstance(members, Iterable)
        for pattern in [members] if is_one else members:
            if not isinstance(pattern, str):
                raise InputError(f"block {number} holds {pattern!r}, which is no pattern of names")
            found.append((universal, pattern))
    return found


def _quantifier_and_members(block: tuple[str, Members], number: int) -> tuple[bool, Members]:
    try:
        quantifier, members = () if isinstance(block, str) else block
        return _IS_UNIVERSAL[quantifier], members
    except (TypeError, ValueError, KeyError):
        raise InputError(f"block {number} must be ('a', variables) or ('e', variables)") from None


def variables_from(values: Iterable[int], place: str) -> Vector:
    variables = literals_from(values, place)
    if min(variables, default=1) < 0:
        raise InputError(f"{place} holds {min(variables)}, which is not a variable")
    return np.array(variables, dtype=np.int32)


def literals_from(values: Iterable[int], place: str) -> list[int]:
    if type(values) is not list:
        values = _listed(values, place)
    if bool in map(type, values):
        raise InputError(f"{place} holds a bool; literals are signed variable numbers")
    try:
        literals = list(map(operator.index, values))
    except TypeError:
        raise InputError(f"{place} must be a list of integers") from None
    if 0 in literals:
        raise InputError(f"{place} holds 0; variables are numbered from 1")
    if max(map(abs, literals), default=0) > LARGEST_VARIABLE:
        raise InputError(f"{place} holds a number beyond the largest variable, {LARGEST_VARIABLE}")
    return literals


def _listed(values: Iterable[int], place: str) -> list[int]:
    if isinstance(values, Mapping):
        raise InputError(f"{place} is a dict, whose values would be lost; give signed integers")
    if isinstance(values, bytes | bytearray):
        raise InputError(f"{place} is text; give a list of integers")
    try:
        return list(values)
    except TypeError:
        raise InputError(f"{place} must be a list of integers") from None
