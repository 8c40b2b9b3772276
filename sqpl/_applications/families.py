"""Formula families that separate proof systems, and random formulas.

KBKF is from Kleine Büning, Karpinski and Flögel (1995), Ladder from Janota and Marques-Silva
(2013), QParity from Beyersdorff, Chew and Janota (2015), and Equality from Beyersdorff, Blinkhorn
and Hinde (2018). All four are false for every n. Variables are numbered in prefix order.
"""

from itertools import pairwise
from random import Random

import sqpl


def kbkf(n: int) -> sqpl.Formula:
    """∃d₀d₁e₁ ∀x₁ … ∃dₙeₙ ∀xₙ ∃f₁…fₙ: hard for Q-resolution, easy with long-distance steps."""
    require("N", n, 1)
    finals = range(3 * n + 2, 4 * n + 2)
    prefix = [("e", [1])]
    clauses = [[-1], [1, -2, -3]]
    for j, f in enumerate(finals):
        d, e, x = 3 * j + 2, 3 * j + 3, 3 * j + 4
        rest = [-(d + 3), -(e + 3)] if j < n - 1 else [-final for final in finals]
        prefix += [("e", [d, e]), ("a", [x])]
        clauses += [[d, -x, *rest], [e, x, *rest], [x, f], [-x, f]]
    return sqpl.Formula([*prefix, ("e", finals)], clauses)


def ladder(n: int) -> sqpl.Formula:
    """∃eᵢ ∀uᵢ ∃aᵢbᵢ in turn: hard for expansion, easy for Q-resolution."""
    require("N", n, 1)
    prefix, clauses, last = [], [], []
    for i in range(n):
        e, u, a, b = range(4 * i + 1, 4 * i + 5)
        prefix += [("e", [e]), ("a", [u]), ("e", [a, b])]
        clauses += [[-e, a], [-u, a], [e, b], [u, b]]
        last += [-a, -b]
    return sqpl.Formula(prefix, [*clauses, last])


def qparity(n: int) -> sqpl.Formula:
    """∃x₁…xₙ ∀z ∃t₂…tₙ, where z wins by the parity: hard for Q-resolution, easy for expansion."""
    require("N", n, 2)
    z = n + 1
    clauses, parity = [], 1
    for x in range(2, n + 1):
        t = n + x
        clauses += [[-parity, -x, -t], [parity, x, -t], [-parity, x, t], [parity, -x, t]]
        parity = t
    prefix = [("e", range(1, z)), ("a", range(z, z + 1)), ("e", range(z + 1, 2 * n + 1))]
    return sqpl.Formula(prefix, [*clauses, [z, parity], [-z, -parity]])


def equality(n: int) -> sqpl.Formula:
    """∃x₁…xₙ ∀u₁…uₙ ∃t₁…tₙ, where u wins by copying x: hard for Q-resolution and expansion."""
    require("N", n, 1)
    xs, us, ts = (range(block * n + 1, block * n + n + 1) for block in range(3))
    clauses = [[s * x, s * u, -t] for x, u, t in zip(xs, us, ts, strict=True) for s in (1, -1)]
    return sqpl.Formula([("e", xs), ("a", us), ("e", ts)], [*clauses, ts])


def random(n: int, seed: int = 0, blocks: int = 3, clauses: int | None = None) -> sqpl.Formula:
    """n variables in equal blocks, the innermost existential, and 2n clauses unless told.

    Each clause has three existential literals and one universal, or as many as there are. A fixed
    number of each keeps out the all-universal clauses that make a random formula trivially false.
    """
    count = 2 * n if clauses is None else clauses
    require("the number of blocks", blocks, 1)
    require("N", n, blocks)
    require("the number of clauses", count, 0)
    require("the seed", seed, 0)
    bounds = pairwise(1 + n * block // blocks for block in range(blocks + 1))
    prefix = [("e" if (blocks - i) % 2 else "a", range(*ends)) for i, ends in enumerate(bounds)]
    pools = {kind: [v for k, block in prefix if k == kind for v in block] for kind in "ae"}
    source = Random(seed)
    rows = [draw(source, pools["a"], 1) + draw(source, pools["e"], 3) for _ in range(count)]
    return sqpl.Formula(prefix, rows)


def draw(source: Random, pool: list[int], count: int) -> list[int]:
    # Of all methods of Random, only `random` gives the same numbers in every version of Python.
    chosen: set[int] = set()
    while len(chosen) < min(count, len(pool)):
        chosen.add(pool[int(source.random() * len(pool))])
    return [variable if source.random() < 0.5 else -variable for variable in sorted(chosen)]


def require(name: str, value: int, least: int) -> None:
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
