"""Put the variables and clauses in a random order, which sends any engine down another path."""

from dataclasses import replace

import numpy as np

from sqpl._containers.arrays import Vector, rows_at
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Qbf, Reduced
from sqpl._steps.preparation import Renumbering


def shuffled(formula: Qbf, seed: int) -> Reduced[Qbf]:
    """A circuit loses its quantifier tree."""
    random = np.random.default_rng(seed)
    former = np.append(0, 1 + random.permutation(formula.variable_count))
    numbers, levels = np.argsort(former).astype(np.int32), formula.levels[former]
    undo = Renumbering(formula.levels, former)
    if isinstance(formula, Circuit):
        aig = Aig(formula.variable_count)
        [output] = aig.copy_from(formula.aig, [formula.output], (2 * numbers).tolist())
        return Reduced(replace(formula, levels=levels, aig=aig, output=output, tree=()), undo)
    return Reduced(rearranged(formula, former, random.permutation(formula.clause_count)), undo)


def rearranged(formula: Pcnf, former: Vector, order: Vector) -> Pcnf:
    """Return the formula whose variable v was `former[v]`, and whose clause c was `order[c]`."""
    numbers, levels = np.argsort(former).astype(np.int32), formula.levels[former]
    literals, starts = rows_at(formula.literals, formula.starts, order)
    return Pcnf(levels, numbers[np.abs(literals)] * np.sign(literals), starts)
