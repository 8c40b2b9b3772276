# cython: infer_types=True
"""Dependency sets in flat arrays, in space that is linear in their members."""

from itertools import chain

import numpy as np

from sqpl._containers.arrays import Mask, filled, starts_of, to_ints, to_vector
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.sets import Above, declared_order


class Views:
    """What each variable sees: an existential its set, and a universal just itself.

    Variable v has the view `view[v]`. With the universals in a row, view w has all of the first
    `whole[w]`, and none beyond the first `reach[w]`. That says all about an `Above`. Any other view
    is also a bitset, of which only the words that are not zero are kept. Those are
    `words[starts[w]:starts[w + 1]]`, and `places` says where each belongs, in ascending order.
    """

    def __init__(self, formula: Dqbf) -> None:
        universal = formula.relaxed.universal
        row = [*dict.fromkeys([*declared_order(formula.sets), *formula.relaxed.owned_by(False)])]
        ranks = np.zeros(len(universal), dtype=np.int64)
        ranks[row] = np.arange(len(row))
        sets = {seen: view for view, seen in enumerate(dict.fromkeys(formula.sets), len(row))}
        self.view = to_ints(np.where(universal, ranks, [*map(sets.__getitem__, formula.sets)]))
        self.universal = to_ints(universal)
        listed = [() if isinstance(seen, Above) else seen for seen in sets]
        sizes = np.array([1] * len(row) + [*map(len, listed)])
        owners = np.repeat(np.arange(len(sizes)), sizes)
        members = np.sort(owners << 32 | ranks[np.fromiter(chain(row, *listed), dtype=np.int32)])
        members &= 0xFFFFFFFF
        reach = np.array([1] * len(row) + [*map(len, sets)]) - sizes
        is_in_place = members == np.arange(len(members)) - starts_of(sizes)[owners]
        self.whole = to_ints(reach + np.bincount(owners[is_in_place], minlength=len(sizes)))
        np.maximum.at(reach, owners, members + 1)
        self.reach = to_ints(reach)
        keys, word_of = np.unique(owners << 32 | members >> 5, return_inverse=True)
        words = np.zeros(len(keys), dtype=np.int64)
        np.add.at(words, word_of, 1 << (members & 31))
        self.words, self.places = to_ints(words), to_ints(keys & 0xFFFFFFFF)
        self.starts = to_ints(starts_of(np.bincount(keys >> 32, minlength=len(sizes))))

    def may_read(self, reader: int, variable: int) -> bool:
        """Say whether the reader sees all that the variable does."""
        own, other = self.view[reader], self.view[variable]
        if own == other or self.reach[other] <= self.whole[own]:
            return True
        if self.whole[other] > self.whole[own]:
            return False
        low, end = self.starts[own], self.starts[own + 1]
        for i in range(self.starts[other], self.starts[other + 1]):
            high = end
            while low < high and self.places[low] < self.places[i]:
                middle = (low + high) >> 1
                if self.places[middle] < self.places[i]:
                    low = middle + 1
                else:
                    high = middle
            if low == end or self.places[low] != self.places[i] or self.words[i] & ~self.words[low]:
                return False
            low += 1
        return True

    def may_read_all(self, reader: int, literals: list[int]) -> bool:
        """Like `may_read`, for signed literals."""
        for literal in literals:
            if not self.may_read(abs(reader), abs(literal)):
                return False
        return True

    def unseen(self, clauses: Pcnf) -> Mask:
        """Return whether each literal is a universal that no existential of its clause sees."""
        variables, starts = to_ints(np.abs(clauses.literals)), to_ints(clauses.starts)
        flags, readers = filled(len(variables)), filled(len(variables))
        for clause in range(len(starts) - 1):
            count = 0
            for i in range(starts[clause], starts[clause + 1]):
                if not self.universal[variables[i]]:
                    readers[count] = variables[i]
                    count += 1
            for i in range(starts[clause], starts[clause + 1]):
                flags[i] = self.universal[variables[i]]
                for j in range(count * flags[i]):
                    if self.may_read(readers[j], variables[i]):
                        flags[i] = 0
                        break
        unseen: Mask = to_vector(flags) != 0
        return unseen
