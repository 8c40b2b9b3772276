"""Local rewriting, refactoring and resubstitution, by mockturtle through aigverse.

Each replaces a gate by an equal one over the leaves of a cut below it. So a function never comes
to read an input that it did not read, and a strategy stays one.

Sources: Mishchenko, Chatterjee and Brayton, "DAG-Aware AIG Rewriting" (DAC 2006); Soeken et al.,
"The EPFL Logic Synthesis Libraries" (2018).
"""

from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from sqpl._containers.arrays import to_ints, to_vector
from sqpl._formula.aig import Aig, trimmed

if TYPE_CHECKING:
    from aigverse import networks

_LEAST_GAIN = 0.005


def rewritten(
    aig: Aig, roots: Sequence[int], may_go_on: Callable[[int], bool]
) -> tuple[Aig, list[int]]:
    """Apply the passes in turn while they gain, asking before each with the number of gates."""
    aig, roots = trimmed(aig, roots)
    if not find_spec("aigverse"):  # It is installed only where it has a wheel.
        return aig, roots
    from aigverse import algorithms

    passes: tuple[Callable[[networks.Aig], networks.Aig | None], ...] = (
        partial(algorithms.aig_resubstitution, max_pis=8, max_inserts=2),
        partial(algorithms.sop_refactoring, allow_zero_gain=True),
    )
    best = network = _exported(aig, roots)
    sizes = [network.num_gates]
    for apply in cycle(passes):
        earlier = sizes[: -len(passes)]
        has_stalled = earlier and min(sizes) >= (1 - _LEAST_GAIN) * min(earlier)
        if not network.num_gates or has_stalled or not may_go_on(network.num_gates):
            break
        result = apply(network)
        assert result is not None
        network = algorithms.cleanup_dangling(result)
        sizes.append(network.num_gates)
        if network.num_gates < best.num_gates:
            best = network
    return _imported(best, aig.inputs) if best.num_gates < sizes[0] else (aig, roots)


def _exported(aig: Aig, roots: list[int]) -> "networks.Aig":
    from aigverse import networks

    # An index list has the smaller literal of a conjunction first.
    larger, smaller = (side[aig.inputs + 1 :] for side in aig.fanins())
    gates = np.column_stack([smaller, larger]).ravel().tolist()
    return networks.AigIndexList([aig.inputs, len(roots), len(larger), *gates, *roots]).to_aig()


def _imported(network: "networks.Aig", inputs: int) -> tuple[Aig, list[int]]:
    listed = network.to_index_list()
    gates = np.array(listed.gates(), dtype=np.int32).reshape(-1, 2)
    aig = Aig(inputs)
    image = to_vector(aig.conjoin_pairs(to_ints(gates[:, 0]), to_ints(gates[:, 1])))
    roots = np.array(listed.pos(), dtype=np.int32)
    return trimmed(aig, (image[roots >> 1] ^ (roots & 1)).tolist())
