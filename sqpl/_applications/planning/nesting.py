"""The parenthesized forms of a PDDL text, for the checks that the parser does not make."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_BRACKET = re.compile(r"\(\s*([^\s()]*)|\)")


@dataclass(frozen=True)
class Form:
    """`above` has the first word of each form around it, outermost first."""

    head: str
    start: int
    end: int
    above: tuple[str, ...]


def forms_of(text: str, heads: tuple[str, ...]) -> Iterator[Form]:
    """Yield the forms that begin with one of `heads`, in the order in which they end."""
    unclosed: list[re.Match[str]] = []
    for bracket in _BRACKET.finditer(text):
        if bracket[0] != ")":
            unclosed.append(bracket)
        elif unclosed and (opening := unclosed.pop())[1] in heads:
            above = tuple(outer[1] for outer in unclosed)
            yield Form(opening[1], opening.start(), bracket.end(), above)
