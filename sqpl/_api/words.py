"""Words: integers of a fixed width, whose operators build circuits."""

import numbers
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, overload
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from sqpl._api.arguments import flag, is_bool, require_order
from sqpl._api.formula import Expression, Formula, terms_of
from sqpl._formula.operators import Operator
from sqpl._formula.words import WordShape, require_fit
from sqpl._frontend import arithmetic
from sqpl._frontend.arithmetic import FALSE, TRUE, Bits
from sqpl._frontend.terms import Picked, Term, WordTerm, keeping

_Circuit = Callable[[Bits, Bits], Bits]
_Method = Callable[["Word", "Word | int"], "Word"]

# A declared word is one object, as a variable is.
_DECLARED: "WeakValueDictionary[WordShape, Word]" = WeakValueDictionary()


def _forwards(circuit: _Circuit) -> _Method:
    return lambda word, other: word._result(circuit(word._bits, word._bits_of(other)), other)


def _backwards(circuit: _Circuit) -> _Method:
    return lambda word, other: word._result(circuit(word._bits_of(other), word._bits), other)


def _bitwise(gate: Callable[[Term, Term], Term]) -> _Method:
    return lambda word, other: word._result([*map(gate, word._bits, word._mask_of(other))], other)


class Word(Expression):
    """An integer of a fixed width, whose bits are formulas. It never changes.

    Get one from `sqpl.words`, or from formulas and bools, the lowest first: `Word([*low, *high])`
    joins two words. Arithmetic wraps around, and otherwise the operators are those of Python's
    integers, which mix in. Comparisons give formulas.
    """

    __array_ufunc__ = None  # So that numpy's integers leave the operators to this class.
    __hash__ = Expression.__hash__

    _shape: WordShape | None = None  # Of a declared word.
    # Circuits fold constants and slices drop bits, but no variable may get lost that way. So a word
    # remembers the operands that it was computed from, or else the bits that it was made of.
    _operands: Term | None = None
    _made_of: Term | None = None

    def __init__(self, bits: Iterable[Formula | bool], *, signed: bool = False) -> None:
        require_order(bits, "a word's bits")
        self._bits: Bits = terms_of(bits, "Word")
        self._is_signed = flag(signed, "signed")
        self._made_of = keeping(TRUE, self._bits)
        if not self._bits:
            raise ValueError("a word needs at least one bit")

    @staticmethod
    def constant(value: int, width: int, *, signed: bool = False) -> "Word":
        """Return an integer as a word of `width` bits, in which it must fit."""
        require_fit(
            value := integer_from(value), width := width_from(width), flag(signed, "signed")
        )
        return Word._from(arithmetic.constant(value, width), flag(signed, "signed"))

    @staticmethod
    def _from(bits: Bits, is_signed: bool, shape: WordShape | None = None) -> "Word":
        word = Word.__new__(Word)
        word._bits, word._is_signed, word._shape = tuple(bits), is_signed, shape
        return word

    @staticmethod
    def _named(shape: WordShape) -> "Word":
        bits = [WordTerm(Operator.VARIABLE, names=(bit,), words=(shape,)) for bit in shape.bits()]
        return _DECLARED.setdefault(shape, Word._from(bits, shape.is_signed, shape))

    @property
    def width(self) -> int:
        return len(self._bits)

    def signed(self) -> "Word":
        """Return the same bits, read in two's complement."""
        return self._view(self._bits, True)

    def unsigned(self) -> "Word":
        return self._view(self._bits, False)

    def extended(self, width: int) -> "Word":
        """Return the same number in more bits."""
        if operator.index(width) < self.width:
            raise ValueError(f"{width} bits are fewer than {self.width}; take a slice instead")
        word = self._view([*self._bits, *[self._fill()] * (width - self.width)], self._is_signed)
        word._made_of = keeping(TRUE, self._bits)  # The new bits may be constants.
        return word

    def rotate_left(self, places: "Word | int") -> "Word":
        """Shift up by an integer or an unsigned word. The bits that leave come in at the bottom."""
        return self._result(_rotated_down(self._bits[::-1], places)[::-1], places)

    def rotate_right(self, places: "Word | int") -> "Word":
        """Shift down by an integer or an unsigned word. The bits that leave come in at the top."""
        return self._result(_rotated_down(self._bits, places), places)

    def __len__(self) -> int:
        return self.width

    def __iter__(self) -> Iterator[Formula]:
        return map(self._formula, self._bits)

    @overload
    def __getitem__(self, index: int) -> Formula: ...

    @overload
    def __getitem__(self, index: slice) -> "Word": ...

    def __getitem__(self, index: int | slice) -> "Formula | Word":
        """Bit 0 is the lowest. A slice is an unsigned word."""
        ends = [index.start, index.stop] if isinstance(index, slice) else [index]
        beyond = self.width + isinstance(index, slice)
        if any(end is not None and not -self.width <= operator.index(end) < beyond for end in ends):
            raise IndexError(f"this word has the bits 0 to {self.width - 1}")
        if not isinstance(index, slice):
            return self._formula(self._picked(self._bits[index]))
        if not self._bits[index]:
            raise ValueError("this slice has no bits; the low four are [0:4], as in a list")
        return self._view([*map(self._picked, self._bits[index])], False)

    __add__ = __radd__ = _forwards(arithmetic.add)
    __mul__ = __rmul__ = _forwards(arithmetic.multiply)
    __sub__, __rsub__ = _forwards(arithmetic.subtract), _backwards(arithmetic.subtract)
    __and__ = __rand__ = _bitwise(arithmetic.both)
    __or__ = __ror__ = _bitwise(arithmetic.either)
    __xor__ = __rxor__ = _bitwise(arithmetic.differ)

    def __neg__(self) -> "Word":
        return self.__rsub__(0)

    def __abs__(self) -> "Word":
        """The least signed number wraps around to itself, so `abs(a).unsigned()` is exact."""
        return self._result(arithmetic.absolute(self._bits)) if self._is_signed else self

    def __invert__(self) -> "Word":
        return self._result([*map(arithmetic.negated, self._bits)])

    def __divmod__(self, other: "Word | int") -> tuple["Word", "Word"]:
        """Dividing by a word that is zero gives all ones, and leaves the dividend."""
        divisor = self._bits_of(other)
        if not isinstance(other, Word) and other == 0:
            raise ZeroDivisionError("division of a word by zero")
        divide = arithmetic.divide_signed if self._is_signed else arithmetic.divide
        quotient, rest = divide(self._bits, divisor)
        return self._result(quotient, other), self._result(rest, other)

    def __rdivmod__(self, other: int) -> tuple["Word", "Word"]:
        return divmod(self._constant(other), self)

    def __floordiv__(self, other: "Word | int") -> "Word":
        return divmod(self, other)[0]

    def __rfloordiv__(self, other: int) -> "Word":
        return self.__rdivmod__(other)[0]

    def __mod__(self, other: "Word | int") -> "Word":
        return divmod(self, other)[1]

    def __rmod__(self, other: int) -> "Word":
        return self.__rdivmod__(other)[1]

    def __lshift__(self, places: "Word | int") -> "Word":
        return self._result(_shifted_down(self._bits[::-1], places, FALSE)[::-1], places)

    def __rshift__(self, places: "Word | int") -> "Word":
        return self._result(_shifted_down(self._bits, places, self._fill()), places)

    def __rlshift__(self, other: int) -> "Word":
        return self._constant(other) << self

    def __rrshift__(self, other: int) -> "Word":
        return self._constant(other) >> self

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        return self._comparison(arithmetic.equal(self._bits, self._bits_of(other)), other)

    def __ne__(self, other: object) -> Formula:  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: "Word | int") -> Formula:
        return self._comparison(self._less(self._bits, self._bits_of(other)), other)

    def __gt__(self, other: "Word | int") -> Formula:
        return self._comparison(self._less(self._bits_of(other), self._bits), other)

    def __le__(self, other: "Word | int") -> Formula:
        return ~(self > other)

    def __ge__(self, other: "Word | int") -> Formula:
        return ~(self < other)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """Be one element of an array. numpy would take a word for the list of its bits."""
        array = np.empty((), dtype=object)
        array[()] = self
        return array

    def __array_function__(self, *_: object) -> Any:
        """Refuse `np.flip(word)` and its like, which may mean the number or the bits."""
        return NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        if self._shape is not None:
            return Word._named, (self._shape,)
        return _unpickled, (list(self), self._is_signed)

    def __repr__(self) -> str:
        name = f"{self._shape.name}, " if self._shape else ""
        return f"<sqpl.Word: {name}{self.width} bits{', signed' * self._is_signed}>"

    def _view(self, bits: Bits, is_signed: bool) -> "Word":
        """Return some of this word's bits, or all of them read in another way."""
        word = Word._from(bits, is_signed)
        word._operands, word._made_of = self._operands, self._made_of
        return word

    def _result(self, bits: Bits, *others: object) -> "Word":
        """Return what an operator has computed from this word and the others."""
        word = Word._from(bits, self._is_signed)
        word._operands = keeping(TRUE, _inputs(self, *others))
        return word

    def _comparison(self, term: Term, other: object) -> Formula:
        return Formula._from(keeping(term, _inputs(self, other)))

    def _constant(self, value: int) -> "Word":
        return Word._from(self._bits_of(value), self._is_signed)

    def _formula(self, bit: Term) -> Formula:
        return Formula._from(keeping(bit, [self._operands]) if self._operands else bit)

    def _picked(self, bit: Term) -> Term:
        return Picked(Operator.KEEP, (bit,), word=self._made_of) if self._made_of else bit

    def _fill(self) -> Term:
        return self._bits[-1] if self._is_signed else FALSE

    def _less(self, first: Bits, second: Bits) -> Term:
        if self._is_signed:  # Between signs the order is the other way round.
            first, second = [*first[:-1], second[-1]], [*second[:-1], first[-1]]
        return arithmetic.less(first, second)

    def _mask_of(self, other: object) -> Bits:
        """A mask is a pattern of bits, so `0xF0` and `~0xF0` suit a byte with or without a sign."""
        if isinstance(other, Word):
            return self._bits_of(other)
        if (mask := integer_from(other)) >> self.width not in (0, -1):
            raise ValueError(f"the mask {mask} does not fit in {self.width} bits")
        return arithmetic.constant(mask, self.width)

    def _bits_of(self, other: object) -> Bits:
        """Raise rather than return NotImplemented: for `==`, Python would make that False."""
        if not isinstance(other, Word):
            require_fit(value := integer_from(other), self.width, self._is_signed)
            return arithmetic.constant(value, self.width)
        if other.width != self.width:
            raise ValueError(
                f"words of {self.width} and {other.width} bits do not mix; extend or slice one"
            )
        if other._is_signed != self._is_signed:
            raise ValueError("a signed and an unsigned word do not mix; use `signed` or `unsigned`")
        return other._bits


def _inputs(*operands: object) -> Iterator[Term]:
    """Yield terms that have all variables of these words and terms. An integer has none."""
    for operand in operands:
        if isinstance(operand, Word):
            yield from [operand._operands] if operand._operands else operand._bits
        elif isinstance(operand, Term):
            yield operand


def integer_from(given: object) -> int:
    if isinstance(given, Formula):
        raise TypeError(
            "a word does not mix with a formula; put each comparison in parentheses, and make a "
            "word of one bit with `sqpl.Word([x])`"
        )
    if is_bool(given) or not isinstance(given, numbers.Integral):
        raise TypeError(f"a word mixes with words and integers, not {type(given).__name__}")
    return int(given)


def _shifted_down(bits: Bits, places: object, fill: Term) -> Bits:
    if isinstance(places, Word):
        return arithmetic.shifted_down_by(bits, _unsigned(places, "a shift count"), fill)
    if (count := integer_from(places)) < 0:
        raise ValueError("negative shift count")
    return arithmetic.shifted_down(bits, count, fill)


def _rotated_down(bits: Bits, places: object) -> Bits:
    if isinstance(places, Word):
        return arithmetic.rotated_down_by(bits, _unsigned(places, "a rotation count"))
    return arithmetic.rotated_down(bits, integer_from(places))


def _unsigned(word: Word, role: str) -> Bits:
    if word._is_signed:
        raise ValueError(f"{role} must be unsigned")
    return word._bits


def width_from(width: object) -> int:
    if is_bool(width) or not isinstance(width, numbers.Integral) or width < 1:
        raise ValueError(f"the width must be a whole number from 1, not {width!r}")
    return int(width)


def _unpickled(bits: list[Formula], is_signed: bool) -> Word:
    return Word(bits, signed=is_signed)


def chosen(condition: Term, then: object, otherwise: object) -> Word:
    """One of the two is a word."""
    word = then if isinstance(then, Word) else otherwise
    assert isinstance(word, Word)
    bits = arithmetic.chosen(condition, word._bits_of(then), word._bits_of(otherwise))
    return word._result(bits, condition, otherwise)


def looked_up(table: Mapping[int, object], index: Word, default: object, model: Word) -> Word:
    """The entries and the default are integers, or words with the width and sign of `model`."""
    rows = {key: model._bits_of(entry) for key, entry in table.items()}
    bits = arithmetic.looked_up(rows, _unsigned(index, "an index"), model._bits_of(default))
    return model._result(bits, index, default, *table.values())
