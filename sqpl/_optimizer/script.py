"""The order in which synthesized functions are made smaller, and how the time is shared."""

import time

import numpy as np

from sqpl._containers.arrays import to_vector
from sqpl._formula.aig import FALSE, Aig, trimmed
from sqpl._formula.circuit import Circuit
from sqpl._optimizer.annealing import Annealing
from sqpl._optimizer.choices import Chooser, Definitions
from sqpl._optimizer.rewriting import rewritten
from sqpl._optimizer.sharing import shared
from sqpl._sat.sweeping import swept
from sqpl._steps.outcome import Qbf, Verdict, gates_in
from sqpl._structure.encoding import as_circuit
from sqpl._structure.parts import Apart
from sqpl._structure.peeling import relation_of

Rooted = tuple[Aig, list[int]]  # A graph, and the literal of each output.

# The share of the time for choosing among functions.
_CHOOSING = 0.35
_APART = 0.85  # And that for the parts, if there are several.
_SWEEPING_EFFORT = 2_000_000  # For each second.
_GATES_PER_SECOND = 100_000  # Of a pass of rewriting.
_SWEEPING_COST = 5  # In such passes.
_PATIENCE = 0.3  # The share of the time that may pass without a gain.


def optimized_apart(
    apart: Apart, candidates: list[list[Verdict]], seconds: float, seed: int
) -> Verdict:
    """Optimize each part from its own candidates, and then the whole for gates that they share."""
    if len(candidates) == 1:
        return optimized(apart.whole, candidates[0], seconds, seed)
    start, verdicts = time.monotonic(), [min(own, key=gates_in) for own in candidates]
    weights = {index: 1 + gates_in(verdict) for index, verdict in enumerate(verdicts)}
    # The parts lack the outputs that clauses define as gates, which may be most of the circuit.
    first = apart.joined(verdicts)
    end = start + _APART * seconds * min(1, sum(weights.values()) / (1 + gates_in(first))) ** 2
    # The small parts go first, since they may leave time over.
    for index in sorted(weights, key=weights.__getitem__):
        left = max(0, end - time.monotonic())
        share = weights[index] / sum(weights.values())
        verdicts[index] = optimized(apart.parts[index], candidates[index], share * left, seed)
        del weights[index]
    left = max(0, start + seconds - time.monotonic())
    return optimized(apart.whole, [apart.joined(verdicts), first], left, seed)


def optimized(formula: Qbf, candidates: list[Verdict], seconds: float, seed: int = 0) -> Verdict:
    """Return functions that meet a cleaned specification wherever the candidates all do."""
    start = time.monotonic()
    ports = _Ports(formula)
    given = [ports.functions_of(candidate) for candidate in candidates]
    chosen = ports.chosen(given, start + _CHOOSING * seconds, seed)
    deadline = start + seconds

    def may_go_on(gates: int) -> bool:
        return time.monotonic() + gates / _GATES_PER_SECOND < deadline

    def with_sharing(functions: Rooted) -> Rooted:
        if not may_go_on(_size(functions) // 2):  # It takes about half as long as a pass.
            return functions
        return min(shared(*functions), functions, key=_size)

    # An engine may have found better gates than the specification has.
    results = sorted([chosen, *given], key=_size)[:2]
    for index, (aig, roots) in enumerate(results):
        if not index or (may_go_on(_SWEEPING_COST * aig.size) and aig.size < 2 * _size(results[0])):
            ranks, effort = np.zeros(aig.inputs + 1, np.int32), int(_SWEEPING_EFFORT * seconds)
            merged = swept(*with_sharing((aig, roots)), ranks, effort)
            results[index] = with_sharing(rewritten(*merged, may_go_on))
    annealing = Annealing(*min(results, key=_size), *ports.specification(), seed)
    annealing.run(deadline, _PATIENCE * seconds)
    return ports.verdict(*annealing.best)


def _size(functions: Rooted) -> int:
    return functions[0].size


class _Ports:
    """Numbers the inputs that the specification reads from 1, and the outputs after them."""

    def __init__(self, formula: Qbf) -> None:
        self._formula = formula
        self._matrix = formula if isinstance(formula, Circuit) else as_circuit(formula)
        is_read = to_vector(self._matrix.aig.cone([self._matrix.output]))
        self._inputs = [variable for variable in formula.owned_by(False) if is_read[variable]]
        self._outputs = formula.owned_by(True)

    def functions_of(self, verdict: Verdict) -> Rooted:
        aig, roots = Aig(len(self._inputs)), [verdict.functions[v] for v in self._outputs]
        return trimmed(aig, aig.copy_from(verdict.aig, roots, self._numbered([])))

    def specification(self) -> tuple[Aig, int]:
        aig, matrix = Aig(len(self._inputs) + len(self._outputs)), self._matrix
        return aig, aig.copy_from(matrix.aig, [matrix.output], self._numbered(self._outputs))[0]

    def chosen(self, candidates: list[Rooted], deadline: float, seed: int) -> Rooted:
        circuit = relation_of(self._formula)
        undefined = set(circuit.undefined())
        places = [index for index, variable in enumerate(self._outputs) if variable in undefined]
        aig = Aig(len(self._inputs) + len(places))
        roots = [circuit.values[variable] for variable in self._outputs]
        roots.append(circuit.aig.all_of(circuit.conjuncts()))
        values = self._numbered([self._outputs[index] for index in places])
        *outputs, holds = aig.copy_from(circuit.aig, roots, values)
        pool, inputs = Aig(len(self._inputs)), range(0, 2 * len(self._inputs) + 1, 2)
        functions = [
            pool.copy_from(source, [literals[index] for index in places], inputs)
            for source, literals in candidates
        ]
        chooser = Chooser(Definitions(aig, outputs, holds), pool, functions, seed)
        chooser.run(deadline)
        return trimmed(chooser.best.aig, chooser.best.outputs)

    def verdict(self, aig: Aig, roots: list[int]) -> Verdict:
        verdict = Verdict.blank(self._formula, True, certified=True)
        copies = verdict.aig.copy_from(aig, roots, [FALSE, *(2 * v for v in self._inputs)])
        for variable, function in zip(self._outputs, copies, strict=True):
            verdict.functions[variable] = function
        return verdict

    def _numbered(self, outputs: list[int]) -> list[int]:
        """Return each variable's literal if these outputs follow the inputs. Others are false."""
        values = [FALSE] * len(self._formula.levels)
        for node, variable in enumerate(self._inputs + outputs, 1):
            values[variable] = 2 * node
        return values
