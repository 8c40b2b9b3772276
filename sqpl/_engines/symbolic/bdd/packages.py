"""Choose the BDD package."""

from functools import cache
from importlib.util import find_spec

from sqpl._engines.symbolic.bdd.forest import Forest
from sqpl._engines.symbolic.bdd.with_dd import HAS_CUDD, DdForest

_MOST_NODES = 1 << 26
_FEWEST_NODES = 1 << 16


@cache
def package() -> str:
    """Return the fastest that is installed."""
    if HAS_CUDD:
        return "CUDD"
    return "OxiDD" if find_spec("oxidd") else "dd.autoref"


def new_forest(variables: list[int], most_nodes: int = _MOST_NODES) -> Forest:
    """It may be unable to hold many more than `most_nodes`."""
    if package() == "OxiDD":
        from sqpl._engines.symbolic.bdd.with_oxidd import OxiddForest

        return OxiddForest(variables, max(_FEWEST_NODES, min(most_nodes, _MOST_NODES)))
    return DdForest(variables)
