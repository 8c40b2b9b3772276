"""Words: variables whose names, such as x[0] and x[1], make them the bits of an integer."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from sqpl._errors import InputError

Name = int | str


class WordShape(NamedTuple):
    name: str
    width: int
    is_signed: bool = False

    def bits(self) -> list[str]:
        return [f"{self.name}[{place}]" for place in range(self.width)]

    def __str__(self) -> str:
        return f"{'a signed' if self.is_signed else 'an unsigned'} word of {self.width} bits"


def require_fit(value: int, width: int, is_signed: bool) -> None:
    low = -(1 << width - 1) if is_signed else 0
    if not low <= value < low + (1 << width):
        span = f"{low} to {low + (1 << width) - 1}" if width <= 16 else None
        kind = str(WordShape("", width, is_signed))
        raise ValueError(f"{value} does not fit in {kind}" + f", which holds {span}" * bool(span))


def integer_of(bits: Sequence[bool], is_signed: bool) -> int:
    value = sum(bit << place for place, bit in enumerate(bits))
    return value - (is_signed and bits[-1]) * (1 << len(bits))


def unambiguous(shapes: Collection[WordShape], names: Collection[Name]) -> tuple[WordShape, ...]:
    """Refuse a name that stands for two things."""
    known: dict[str, WordShape] = {}
    for shape in shapes:
        if known.setdefault(shape.name, shape) != shape:
            raise InputError(f"{shape.name} is both {known[shape.name]} and {shape}")
        if shape.name in names:
            raise InputError(
                f"{shape.name} is both a word and a single variable; to quantify a word, give the "
                "word itself rather than its name"
            )
    return tuple(known.values())


def grouped(
    values: Mapping[Name, Any],
    shapes: Sequence[WordShape],
    joined: Callable[[list[Any], bool], Any] = integer_of,
) -> dict[Name, Any]:
    """Put one integer in the place of each word of which all bits have values."""
    if not shapes:
        return dict(values)
    words = {}
    for shape in shapes:
        bits = shape.bits()
        if all(bit in values for bit in bits):
            integer = joined([values[bit] for bit in bits], shape.is_signed)
            words.update(dict.fromkeys(bits, (shape.name, integer)))
    return dict(words.get(str(name), (name, value)) for name, value in values.items())
