import io
from random import Random

import numpy as np
from hypothesis import strategies as st

import sqpl
from tests.hard import pigeonhole
from tests.strategies import circuits, formulas

qbfs = formulas(11) | circuits(9)
randoms = st.integers(0, 2**32).map(Random)


def vector(literals):
    return np.array(literals, dtype=np.int32)


def wide(value):
    """Four moves of the loser, then a parity that the winner copies. Every cube is needed."""
    first, second = ("forall", "exists") if value else ("exists", "forall")
    gates = "5 = xor(1, 2)\n6 = xor(5, 3)\n8 = xor(6, 7)\n9 = xor(8, 4)\n"
    text = f"#QCIR-G14\n{first}(1, 2, 3, 7)\n{second}(4)\noutput(9)\n{gates}"
    return sqpl.read(io.StringIO(text))


def partly_hard():
    """Of the four cubes over the universals, only the last is beyond a test's patience."""
    hard = [[-1, -2, *(x + 10 if x > 0 else x - 10 for x in clause)] for clause in pigeonhole()]
    parities = [[1, 3, 4], [1, -3, -4], [2, 5, 6], [2, -5, -6]]
    inner = sorted({abs(x) for clause in hard + parities for x in clause} - {1, 2})
    return sqpl.Formula([("a", [1, 2]), ("e", inner)], hard + parities)
