"""The forest in OxiDD (Husung, Dubslaff, Hermanns and Köhl, TACAS 2024).

It has wheels for every common platform, but cannot reorder by itself or list a support, and a
manager's capacity is fixed when it is made.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from oxidd.bcdd import BCDDManager
from oxidd.util import DDMemoryError

from sqpl._engines.symbolic.bdd.forest import Diagram, Forest, OverBudget

_CACHE_ENTRIES = 1 << 18


class OxiddForest(Forest):
    def __init__(self, variables: list[int], capacity: int) -> None:
        self._manager = manager = BCDDManager(capacity + len(variables), _CACHE_ENTRIES, 1)
        atoms = list(map(manager.var, manager.add_vars(len(variables))))
        super().__init__(variables, atoms, manager.true())

    def size(self, diagram: Diagram) -> int:
        return int(diagram.node_count())

    def branches(self, diagram: Diagram) -> tuple[int, Diagram, Diagram]:
        high, low = diagram.cofactors()
        return diagram.node_var(), low, high

    def depth(self, diagram: Diagram) -> int:
        level = diagram.node_level()
        return len(self.variables) if level is None else int(level)

    def support(self, diagram: Diagram) -> int:
        read, seen, stack = set(), {self.true, self.false}, [diagram]
        while stack:
            node = stack.pop()
            if node not in seen:
                seen.add(node)
                read.add(node.node_var())
                stack += node.cofactors()
        return sum(1 << bit for bit in read)

    @contextmanager
    def capped(self, nodes: int) -> Iterator[None]:
        try:
            yield
        except DDMemoryError:
            raise OverBudget from None
        finally:
            if self._manager.approx_num_inner_nodes() > nodes:
                self._manager.gc()

    def _exists(self, diagram: Diagram, cube: Diagram) -> Diagram:
        return diagram.exists(cube)

    def _float_count(self, diagram: Diagram, width: int) -> float:
        return float(diagram.sat_count_float(width))
