"""A user's assignment, in which a word may stand for its bits."""

import numbers
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sqpl._api.arguments import require_mapping
from sqpl._api.expressions import names_of
from sqpl._api.formula import Formula
from sqpl._api.words import Word
from sqpl._formula.document import Name, name_from
from sqpl._formula.words import WordShape, require_fit, unambiguous


def values_from(
    values: Mapping[Any, object], shapes: Sequence[WordShape] = ()
) -> dict[Any, object]:
    """Return the assignment with variables replaced by their names, and words by their bits."""
    return _by_name(values, shapes, _bits_of)


def columns_from(
    values: Mapping[Any, object], shapes: Sequence[WordShape] = ()
) -> dict[Any, object]:
    """Like `values_from`, where each variable or word has a sequence of values."""
    return _by_name(values, shapes, _bit_columns_of)


def column_of(bits: Sequence[NDArray[np.bool_]], is_signed: bool) -> NDArray[Any]:
    """Return the integers of a word, given a column for each of its bits."""
    kind = _integer_type(len(bits), is_signed)
    integers: NDArray[Any] = -bits[-1].astype(kind) if is_signed else bits[-1].astype(kind)
    for bit in reversed(bits[:-1]):
        integers = integers << 1 | bit.astype(kind)
    return integers


def _by_name(
    values: Mapping[Any, object],
    shapes: Sequence[WordShape],
    bits_of: Callable[[WordShape, object], Mapping[str, object]],
) -> dict[Any, object]:
    require_mapping(values, "the values", '{1: True, "x": False}')
    known, found = {shape.name: shape for shape in shapes}, dict[Any, object]()
    for key, value in values.items():
        if isinstance(value, Formula):
            raise TypeError("the value of a variable must be True or False, not a formula")
        given: Mapping[Any, object]
        if isinstance(key, Word):
            unambiguous([*shapes, shape := _shape_of(key)], ())
            given = bits_of(shape, value)
        elif key in known:
            given = bits_of(known[key], value)
        else:
            given = {names_of([key])[0] if isinstance(key, Formula) else key: value}
        for name, each in given.items():
            if found.setdefault(name, each) is not each and np.any(found[name] != each):
                raise ValueError(f"{name} is given two values")
    return found


def buses_in(names: Collection[Name]) -> tuple[WordShape, ...]:
    """Return the words that names like x[0] and x[1] spell out, for a file that declares none."""
    taken = set(names)
    sizes = Counter(str(name).rpartition("[")[0] for name in taken)
    stems = [name[:-3] for name in names if isinstance(name, str) and name.endswith("[0]")]
    buses = [WordShape(stem, sizes[stem]) for stem in stems if name_from(stem) not in taken]
    # One with a gap would give a wrong number.
    return tuple(bus for bus in buses if taken.issuperset(bus.bits()))


def _shape_of(word: Word) -> WordShape:
    if word._shape is None:
        raise TypeError("only a word from `sqpl.words` can be given a value, not an expression")
    return word._shape


def _bits_of(shape: WordShape, value: object) -> dict[str, bool]:
    integer = _integer_for(shape, value)
    return {bit: bool(integer >> place & 1) for place, bit in enumerate(shape.bits())}


def _bit_columns_of(shape: WordShape, values: object) -> dict[str, NDArray[np.bool_]]:
    # Left to itself, numpy would round a list of large integers to floats.
    column = np.asarray(values, dtype=None if hasattr(values, "dtype") else object)
    if column.ndim != 1:
        raise ValueError(f"the word {shape.name} needs a sequence of integers, one for each play")
    is_integer = column.dtype.kind in "iu" and len(column)
    for value in (column.min(), column.max()) if is_integer else column.tolist():
        _integer_for(shape, value)
    column = column.astype(_integer_type(shape.width, shape.is_signed))
    if column.dtype == object:  # It may hold numpy's integers, which cannot be shifted far.
        column[:] = [*map(int, column)]
    return {bit: column >> place & 1 == 1 for place, bit in enumerate(shape.bits())}


def _integer_type(width: int, is_signed: bool) -> type:
    return np.int64 if width < 64 + is_signed else np.uint64 if width == 64 else object


def _integer_for(shape: WordShape, value: object) -> int:
    if not isinstance(value, numbers.Integral):
        raise TypeError(f"the value of the word {shape.name} must be an integer, not {value!r}")
    try:
        require_fit(int(value), shape.width, shape.is_signed)
    except ValueError as error:
        raise ValueError(f"the value of {shape.name}: {error}") from None
    return int(value)
