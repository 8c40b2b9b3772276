"""Circuits for arithmetic and counting, as terms. A word is a list of bits, the lowest first.

None of them has a variable of its own, so they mean the same under negation and any quantifier.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce

from sqpl._formula.operators import Operator
from sqpl._frontend.terms import Term

Bits = Sequence[Term]
# Terms with positive weights.
Weighted = Sequence[tuple[Term, int]]

TRUE, FALSE = Term(Operator.AND), Term(Operator.OR)
_MOST_DIAGRAM_NODES = 20_000


def negated(bit: Term) -> Term:
    return FALSE if bit is TRUE else TRUE if bit is FALSE else Term(Operator.NOT, (bit,))


def both(first: Term, second: Term) -> Term:
    if first is FALSE or second is TRUE:
        return first
    return second if second is FALSE or first is TRUE else Term(Operator.AND, (first, second))


def either(first: Term, second: Term) -> Term:
    if first is TRUE or second is FALSE:
        return first
    return second if second is TRUE or first is FALSE else Term(Operator.OR, (first, second))


def differ(first: Term, second: Term) -> Term:
    if first is FALSE or second is FALSE:
        return second if first is FALSE else first
    return Term(Operator.XOR, (first, second))


def constant(value: int, width: int) -> list[Term]:
    return [TRUE if value >> place & 1 else FALSE for place in range(width)]


def chosen(condition: Term, then: Bits, otherwise: Bits) -> list[Term]:
    pairs = zip(then, otherwise, strict=True)
    return [a if a is b else Term(Operator.ITE, (condition, a, b)) for a, b in pairs]


def _full_adder(first: Term, second: Term, third: Term) -> tuple[Term, Term]:
    odd = differ(first, second)
    return differ(odd, third), either(both(first, second), both(odd, third))


def _added(first: Bits, second: Bits, carry: Term) -> tuple[list[Term], Term]:
    total = []
    for a, b in zip(first, second, strict=True):
        bit, carry = _full_adder(a, b, carry)
        total.append(bit)
    return total, carry


def add(first: Bits, second: Bits) -> list[Term]:
    return _added(first, second, FALSE)[0]


def subtract(first: Bits, second: Bits) -> list[Term]:
    return _added(first, [*map(negated, second)], TRUE)[0]


def multiply(first: Bits, second: Bits) -> list[Term]:
    product = constant(0, len(first))
    for place, bit in enumerate(second):
        row = [both(bit, each) for each in first[: len(first) - place]]
        product[place:] = add(product[place:], row)
    return product


def divide(dividend: Bits, divisor: Bits) -> tuple[list[Term], list[Term]]:
    """Restoring division. Dividing by zero gives all ones, and leaves the dividend.

    The remainder grows by a bit in each step, until it is as wide as the divisor.
    """
    quotient, rest = list[Term](), list[Term]()
    complement = [*map(negated, divisor), TRUE]
    for bit in reversed(dividend):
        rest = [bit, *rest]
        reduced, fits = _added(rest, complement[: len(rest)], TRUE)
        fits = both(fits, reduce(both, reversed(complement[len(rest) :]), TRUE))
        rest = chosen(fits, reduced, rest)[: len(divisor)]
        quotient.insert(0, fits)
    return quotient, rest


def divide_signed(dividend: Bits, divisor: Bits) -> tuple[list[Term], list[Term]]:
    """Round down, as Python does. Dividing by zero gives -1, and leaves the dividend."""
    zero, minus_one = constant(0, len(dividend)), constant(-1, len(dividend))
    quotient, rest = divide(absolute(dividend), absolute(divisor))
    opposite = differ(dividend[-1], divisor[-1])
    quotient, rest = negative_if(opposite, quotient), negative_if(dividend[-1], rest)
    is_rounded_up = both(opposite, negated(equal(rest, zero)))
    quotient = chosen(is_rounded_up, add(quotient, minus_one), quotient)
    rest = chosen(is_rounded_up, add(rest, divisor), rest)
    return chosen(equal(divisor, zero), minus_one, quotient), rest


def shifted_down(word: Bits, places: int, fill: Term) -> list[Term]:
    return [*word[places:], *[fill] * min(places, len(word))]


def shifted_down_by(word: Bits, places: Bits, fill: Term) -> list[Term]:
    for power, bit in enumerate(places):
        word = chosen(bit, shifted_down(word, 1 << power, fill), word)
    return list(word)


def rotated_down(word: Bits, places: int) -> list[Term]:
    places %= len(word)
    return [*word[places:], *word[:places]]


def rotated_down_by(word: Bits, places: Bits) -> list[Term]:
    for power, bit in enumerate(places):
        word = chosen(bit, rotated_down(word, 1 << power), word)
    return list(word)


def absolute(word: Bits) -> list[Term]:
    return negative_if(word[-1], word)


def negative_if(condition: Term, word: Bits) -> list[Term]:
    return chosen(condition, subtract(constant(0, len(word)), word), word)


def looked_up(table: Mapping[int, Bits], index: Bits, default: Bits) -> Bits:
    """Halve the table by each bit of the index. Ranges without an entry cost nothing."""
    for bit in index:
        table = {
            key: chosen(bit, table.get(2 * key + 1, default), table.get(2 * key, default))
            for key in dict.fromkeys(key >> 1 for key in table)
        }
    return table.get(0, default)


def equal(first: Bits, second: Bits) -> Term:
    return Term(
        Operator.AND, tuple(negated(differ(*pair)) for pair in zip(first, second, strict=True))
    )


def less(first: Bits, second: Bits) -> Term:
    result = FALSE
    for a, b in zip(first, second, strict=True):
        result = either(both(negated(a), b), both(either(negated(a), b), result))
    return result


def at_most(terms: Weighted, bound: int) -> Term:
    """A decision diagram propagates best, and adders are small at any size.

    Source: Eén and Sörensson, "Translating Pseudo-Boolean Constraints into SAT" (2006).
    """
    if not 0 <= bound < sum(weight for _, weight in terms):
        return FALSE if bound < 0 else TRUE
    if diagram := _diagram(sorted(terms, key=lambda term: -term[1]), bound):
        return diagram
    total = _sum(terms)
    return negated(less(constant(bound, len(total)), total))


def _diagram(terms: Weighted, bound: int) -> Term | None:
    """Return None if it is too large. A node is the room that the terms before it have left."""
    rooms, to_come, size = [[bound]], sum(weight for _, weight in terms), 0
    for _, weight in terms:
        to_come -= weight
        left = {room - spent for room in rooms[-1] for spent in (0, weight)}
        rooms.append(sorted(room for room in left if 0 <= room < to_come))
        if (size := size + len(rooms[-1])) > _MOST_DIAGRAM_NODES:
            return None
    below: dict[int, Term] = {}
    for (term, weight), level in zip(reversed(terms), reversed(rooms[:-1]), strict=True):
        nodes, without = {}, negated(term)
        for room in level:
            high = FALSE if room < weight else below.get(room - weight, TRUE)
            nodes[room] = either(high, both(without, below.get(room, TRUE)))
        below = nodes
    return below[bound]


def _sum(terms: Weighted) -> list[Term]:
    columns: dict[int, list[Term]] = defaultdict(list)
    for term, weight in terms:
        for place in range(weight.bit_length()):
            columns[place] += [term] * (weight >> place & 1)
    total: list[Term] = []
    while len(total) in columns:
        column, done = columns[len(total)], 0
        while len(column) - done > 1:  # Taking the oldest first keeps the circuit shallow.
            taken = column[done : done + 3]
            bit, carry = _full_adder(*[*taken, FALSE][:3])
            done += len(taken)
            column.append(bit)
            columns[len(total) + 1].append(carry)
        total.append(column[done] if column else FALSE)
    return total
