"""Solve a small formula by forced splits, here or on a cluster, and compare with brute force.

The race of the whole formula is held back, since it would decide every case first.
"""

import math
from collections import Counter
from functools import cache
from random import Random
from unittest.mock import patch

import sqpl
from sqpl._portfolio import driver
from tests.checker.support import always_wins, named
from tests.oracle import truth
from tests.strategies import random_circuit, random_formula

_ENGINES = "auto", "auto", "auto", "search", "symbolic", "preprocess+abstraction", "lazy"


def flaw(seed: int, tally: Counter[str], scheduler: object = None) -> str | None:
    """Only a formula that is really split counts as a case."""
    random = Random(seed)
    qbf = random_formula(random, 14) if random.random() < 0.6 else random_circuit(random, 12)
    formula, certify = named(qbf), random.random() < 0.9
    with patch.object(driver, "_HEAD_START_SECONDS", math.inf):
        result = sqpl.solve(
            formula,
            certificate=certify,
            engine=random.choice(_ENGINES),
            jobs=random.randint(1, 3),
            split=random.choice([1, 1, 2, 2, 3, 4]),
            scheduler=scheduler,
        )
    tree, certificate = result.stats.get("cubes/tree", {}), result.certificate
    if "crashed" in tree:
        return "a worker crashed"
    if not result.value == truth(qbf) == truth(qbf, [name // 3 for name in result.assignment]):
        return f"wrong value or first move: {result}"
    if certify and (certificate is None or certificate.value != result.value):
        return f"no certificate for the value: {result}"
    if certify and not (always_wins(qbf, certificate) and sqpl.check(formula, certificate)):
        return "the certificate loses"
    if result.engine == "cubes":
        tally.update(["cases", str(result.value).lower(), type(qbf).__name__])
        tally["certificates"] += certify
        tally["cubes"] += int(tree["solved"])
    return None


def flaw_on_cluster(seed: int, tally: Counter[str]) -> str | None:
    return flaw(seed, tally, _client())


@cache
def _client() -> object:
    from distributed import Client, LocalCluster

    shape = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    return Client(LocalCluster(host="127.0.0.1", **shape), set_as_default=False)
