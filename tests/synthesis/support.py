"""Random specifications, and brute force on them."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
from hypothesis import strategies as st

from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Verdict
from tests.oracle import columns, matrix_table, node_tables
from tests.strategies import gate_clauses, random_circuit


def table_clauses(rng, output, inputs):
    """Return a gate with a random table, sometimes with a row left open or forbidden."""
    picked = rng.sample(inputs, min(len(inputs), rng.randint(1, 4)))
    rows = [list(row) for row in product(*([v, -v] for v in picked))]
    clauses = [[*row, rng.choice([output, -output])] for row in rows]
    damage = rng.random()
    return clauses[1:] if damage < 0.15 else clauses + [[*rows[0], output]] * (damage < 0.3)


def random_specification(rng, most_variables=11):
    """Either kind of variable may be missing, and most specifications are not always met."""
    if rng.random() < 0.35:
        circuit = random_circuit(rng, most_variables)
        levels = [0, *rng.choices([1, 2], k=circuit.variable_count)]
        return replace(circuit, levels=np.array(levels, dtype=np.int32))
    count = rng.randint(2, most_variables)
    order = rng.sample(range(1, count + 1), count)
    inputs = order[: rng.randint(0, count) if rng.random() < 0.1 else count // 2 - 1]
    clauses, gate_share = [], rng.choice([0, 0.4, 0.8])
    for position, variable in enumerate(order):
        if position and variable not in inputs and rng.random() < gate_share:
            clauses += rng.choice([gate_clauses, table_clauses])(rng, variable, order[:position])
    for _ in range(rng.randint(0, 3 if gate_share else 3 * count)):
        size = rng.choice([1, 2, 3, 3] if gate_share else [2, 3, 3, 4, 4])
        clauses.append([rng.choice([v, -v]) for v in rng.choices(order, k=size)])
    levels = np.array([0, *(1 if v in inputs else 2 for v in range(1, count + 1))], dtype=np.int32)
    return replace(Pcnf.of(levels, clauses), levels=levels).cleaned()


def specifications(most_variables=11):
    seeds = st.integers(0, 2**32)
    return seeds.map(lambda seed: random_specification(random.Random(seed), most_variables))


def document_of(formula):
    return Document(formula, np.arange(len(formula.levels)), formula.variable_count)


def realizable_table(formula):
    """Return the rows whose inputs have a solution."""
    table, tables = matrix_table(formula), columns(formula.variable_count)
    for output in formula.owned_by(True):
        shift = 1 << (output - 1)
        table |= (table & tables[output]) >> shift | (table & ~tables[output]) << shift
    return table


def met_table(formula, verdict):
    """Return the rows at whose inputs the functions meet the specification."""
    true, *tables = columns(formula.variable_count)
    assert not any(verdict.aig.cone(verdict.functions)[v] for v in formula.owned_by(True))
    assert all(verdict.functions[v] == 2 * v for v in formula.owned_by(False))
    nodes = node_tables(verdict.aig, true, tables)
    return matrix_table(formula, [nodes[f >> 1] ^ true * (f & 1) for f in verdict.functions])


def assert_meets(formula, verdict):
    assert verdict.value and verdict.certified
    assert met_table(formula, verdict) == realizable_table(formula)


def by_table(formula, rng):
    """Return wasteful functions that list a random solution for each input."""
    verdict, table = Verdict.blank(formula, True, True), matrix_table(formula)
    aig, inputs = verdict.aig, formula.owned_by(False)
    mask, solutions = sum(1 << (v - 1) for v in inputs), {}
    for row in range(1 << formula.variable_count):
        if table >> row & 1:
            solutions.setdefault(row & mask, []).append(row)
    for rows in solutions.values():
        row = rng.choice(rows)
        where = aig.all_of(2 * v + 1 - (row >> (v - 1) & 1) for v in inputs)
        for output in formula.owned_by(True):
            if row >> (output - 1) & 1:
                verdict.functions[output] = aig.disjoin(verdict.functions[output], where)
    return verdict
