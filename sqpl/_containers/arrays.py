"""Flat integer arrays that are fast both compiled and as plain Python.

Hot loops hold `Ints`, declared `int[::1]` in their .pxd file. Compiled, that is a typed view, so
it can only be indexed, sliced, measured with `len` and passed to the functions here. Bulk work
uses numpy's `Vector`.
"""

from array import array
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
if TYPE_CHECKING:
    Ints: TypeAlias = array[int]
else:
    Ints = array


def filled(size: int, value: int = 0) -> Ints:
    """Return `size` copies of `value`."""
    return array("i", [value]) * size


def to_ints(values: Vector | Mask | Iterable[int]) -> Ints:
    """Return a copy of `values` for a hot loop."""
    if isinstance(values, np.ndarray):
        return array("i", values.astype(np.int32, copy=False).tobytes())
    return array("i", values)


def to_vector(values: Ints) -> Vector:
    """Return a numpy view of `values`, sharing its memory."""
    return np.asarray(values, dtype=np.int32)


def grown(values: Ints, size: int, value: int = 0) -> Ints:
    """Return a copy of `values`, extended to `size` entries with `value`."""
    result = filled(size, value)
    to_vector(result)[: len(values)] = to_vector(values)
    return result


def starts_of(lengths: Vector | Mask) -> Vector:
    """Return where runs of these lengths begin when laid end to end, and where the last ends."""
    starts = np.zeros(len(lengths) + 1, dtype=np.int32)
    np.cumsum(lengths, out=starts[1:])
    return starts


def rows_at(entries: Vector, starts: Vector, positions: Vector) -> tuple[Vector, Vector]:
    """Return some rows of a table whose row r is `entries[starts[r]:starts[r + 1]]`."""
    lengths = starts[positions + 1] - starts[positions]
    new_starts = starts_of(lengths)
    places = np.repeat(starts[positions] - new_starts[:-1], lengths)
    places += np.arange(len(places), dtype=np.int32)
    return entries[places], new_starts
