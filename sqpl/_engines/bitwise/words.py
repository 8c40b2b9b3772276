"""Decide whole output words by expressions, before any trial is made."""

from typing import NamedTuple

import numpy as np

from sqpl._engines.bitwise.expressions import (
    Expression,
    Target,
    Word,
    closest,
    constants_between,
    leaves_of,
    numbers_of,
)
from sqpl._engines.bitwise.operations import WIDEST
from sqpl._engines.bitwise.samples import Samples, values_of
from sqpl._formula.aig import Aig

_NARROWEST = 3  # Some expression would fit a narrower output by chance.
_MOST_WORDS = 8
_MOST_WRONG = 0.25
_COSTLY = 6  # For a cheaper expression, trials give as few gates as a hint would.


class Guesses(NamedTuple):
    """`exact` has rows with literals that suit every sample, each after the rows that it reads.

    The `hints` suit most samples, so a short list may do the rest, such as a division by zero.
    """

    exact: dict[int, int]
    hints: list[int]


def guessed(aig: Aig, samples: Samples, words: list[Word], inputs: int) -> Guesses:
    """The first rows are the `inputs`. The samples are changed to agree with what is exact."""
    known = [word for word in words if max(_rows(word), default=inputs) < inputs]
    wanted = [w for w in words if min(_rows(w), default=0) >= inputs and len(w) >= _NARROWEST]
    exact: dict[int, int] = {}
    if not (known and wanted) or len(known + wanted) > _MOST_WORDS:
        return Guesses(exact, [])
    if max(map(len, known + wanted)) > WIDEST:
        return Guesses(exact, [])
    constants, depth = constants_between(known, wanted, samples.bits), 1
    while wanted and depth <= 2:
        hints: list[int] = []
        for word, expression in _best(samples, known, constants, wanted, depth):
            bits = zip(word, expression.built(aig, len(word)), strict=True)
            functions = {row: literal for row, literal in bits if row is not None}
            values = values_of(aig, list(functions.values()), samples.bits)
            fits, others = samples.changed(_rows(word), values, [*range(inputs), *exact])
            if fits.all():
                samples.bits, depth = others, 0
                exact |= functions
                wanted.remove(word)
                known.append(word)
                break
            hints += functions.values() if expression.cost >= _COSTLY else ()
        depth += 1
    return Guesses(exact, hints if wanted else [])


def _best(
    samples: Samples, known: list[Word], constants: list[Expression], wanted: list[Word], depth: int
) -> list[tuple[Word, Expression]]:
    """Return the words that have a promising expression, the most promising first."""
    bits, targets = samples.bits, []
    for word in wanted:
        matters = np.zeros_like(bits)
        for row in _rows(word):
            matters[row] = ~samples.changed([row], ~bits[row], None)[0]
        targets.append(Target(numbers_of(word, bits), numbers_of(word, matters)))
    unsigned, signed = (
        closest(leaves_of(known, bits, is_signed) + constants, targets, depth)
        for is_signed in (False, True)
    )
    ranked = []
    for word, target, *both in zip(wanted, targets, unsigned, signed, strict=True):
        errors, _, index = min((target.errors(e.values), e.cost, k) for k, e in enumerate(both))
        if errors <= _MOST_WRONG * len(samples):
            ranked.append((errors, word, both[index]))
    return [(word, expression) for _, word, expression in sorted(ranked, key=lambda r: r[0])]


def _rows(word: Word) -> list[int]:
    return [row for row in word if row is not None]
