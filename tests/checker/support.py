"""Certificates that are right or damaged, and their judgement by brute force."""

from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from random import Random
from unittest.mock import patch

import numpy as np
from hypothesis import strategies as st

import sqpl
from sqpl._checker import diagrams, satisfiability
from sqpl._evidence.certificate import named_functions
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from tests.oracle import brute_force, matrix_table

randoms = st.integers(0, 2**32).map(Random)
SEARCHES = "SAT", "diagrams by prefix", "diagrams by depth", "sweeping", "table"


@contextmanager
def only(search):
    """Leave the checker one search, with turns and tables so small that it has to go on."""
    searches, place = satisfiability._searches, SEARCHES.index(search)
    with (
        patch.object(satisfiability, "_searches", lambda *given: {[*searches(*given)][place]: 0}),
        patch.multiple(satisfiability, _FIRST_CONFLICTS=1, _STEPS_PER_TURN=3),
        patch.object(diagrams, "_FEWEST_NODES", 4),
    ):
        yield


def named(qbf):
    """Variable v has the name 3v."""
    names = 3 * np.arange(len(qbf.levels))
    document = Document(qbf, names if isinstance(qbf, Pcnf) else names.astype(object), 99)
    return sqpl.Formula._of(document)


def certified(qbf):
    formula = named(qbf)
    return formula, sqpl.Certificate(named_functions(formula._document, brute_force(qbf)))


def damaged(qbf, certificate, random):
    """Flip one function on a term of what it may read."""
    functions = certificate._functions
    outputs, aig = dict(functions.outputs), functions.aig
    for name in random.sample(list(outputs), min(1, len(outputs))):
        level = qbf.levels[name // 3]
        earlier = [2 * k for k, v in enumerate(functions.inputs, 1) if qbf.levels[v // 3] < level]
        where = aig.all_of(x ^ random.getrandbits(1) for x in earlier if random.getrandbits(1))
        outputs[name] = aig.xor(outputs[name], where)
    return sqpl.Certificate(replace(functions, outputs=outputs))


def judge_of(qbf, certificate):
    """Return a function that tells whether the certificate wins against a play."""
    table = matrix_table(qbf)

    def wins_against(play):
        values = {abs(literal): literal > 0 for literal in play}
        values |= certificate.evaluate(values)
        row = sum(1 << (name // 3 - 1) for name, value in values.items() if value)
        return table >> row & 1 == certificate.value

    return wins_against


def always_wins(qbf, certificate):
    return all(map(judge_of(qbf, certificate), product(*((v, -v) for v in certificate.inputs))))
