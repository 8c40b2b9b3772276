# cython: infer_types=True
"""Local search for an assignment whose false clauses have a low total weight.

Each step offers one variable, which is flipped if that adds no more weight than the step allows.
Random allowances make this the Metropolis algorithm, as in simulated annealing (Kirkpatrick, Gelatt
and Vecchi, Science 1983).
"""

import numpy as np

from sqpl._containers.arrays import Ints, Vector, filled, starts_of, to_ints, to_vector
from sqpl._containers.buckets import Buckets


class Annealer:
    """Literals are coded as in the and-inverter graph, and each variable is once in a clause.

    `true` counts the true literals of each clause, and `lone` is the exclusive or of their
    variables. `rise` is what flipping each variable would add to `weight`. `broken` counts the
    false clauses that weigh more than 1, which the result must not have.
    """

    def __init__(self, literals: Vector, lengths: Vector, width: int) -> None:
        self.literals, self.starts = to_ints(literals), to_ints(starts_of(lengths))
        self.uses = Buckets(literals, np.repeat(np.arange(len(lengths)), lengths), 2 * width)
        self.true, self.lone = filled(len(lengths)), filled(len(lengths))
        self.weights = filled(len(lengths))
        self.values, self.rise = filled(width), filled(width)
        self.weight = self.broken = 0

    def best(self, start: Vector, weights: Vector, offers: Vector, allowances: Vector) -> Vector:
        """Return the lightest assignment on the way, and leave its weight in `weight`."""
        self.values, self.weights = to_ints(start), to_ints(weights)
        self._begin()
        best = to_ints(start)
        self._walk(to_ints(offers), to_ints(allowances), best)
        return to_vector(best)

    def _begin(self) -> None:
        self.weight = self.broken = 0
        for variable in range(len(self.rise)):
            self.rise[variable] = 0
        for clause in range(len(self.true)):
            self.true[clause] = self.lone[clause] = 0
            self._count_as_false(clause, 1)
        for variable in range(len(self.values)):
            self._change(2 * variable + 1 - self.values[variable], 1)

    def _walk(self, offers: Ints, allowances: Ints, best: Ints) -> None:
        least = self.weight
        for step in range(len(offers)):
            variable = offers[step]
            if self.rise[variable] <= allowances[step]:
                self._change(2 * variable + self.values[variable], 1)
                self.values[variable] ^= 1
                self._change(2 * variable + self.values[variable], -1)
                if self.weight < least and not self.broken:
                    least = self.weight
                    for other in range(len(best)):
                        best[other] = self.values[other]
        self.weight = least

    def _change(self, literal: int, sign: int) -> None:
        """Count a literal as true, or with the sign -1 no longer."""
        variable = literal >> 1
        for i in range(self.uses.starts[literal], self.uses.starts[literal + 1]):
            clause = self.uses.items[i]
            if sign < 0:
                self.true[clause] -= 1
                self.lone[clause] ^= variable
            if self.true[clause] == 0:
                self._count_as_false(clause, -sign)
                self.rise[variable] += sign * self.weights[clause]
            elif self.true[clause] == 1:
                self.rise[self.lone[clause]] -= sign * self.weights[clause]
            if sign > 0:
                self.true[clause] += 1
                self.lone[clause] ^= variable

    def _count_as_false(self, clause: int, sign: int) -> None:
        weight = self.weights[clause]
        self.weight += sign * weight
        self.broken += sign * (weight > 1)
        for i in range(self.starts[clause], self.starts[clause + 1]):
            self.rise[self.literals[i] >> 1] -= sign * weight
