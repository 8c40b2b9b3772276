"""Turn a certified verdict into functions over the user's variables."""

from sqpl._formula.aig import Aig
from sqpl._formula.document import Document
from sqpl._formula.functions import Functions
from sqpl._formula.gates import recover
from sqpl._formula.outcome import Verdict
from sqpl._formula.pcnf import Pcnf


def named_functions(document: Document, verdict: Verdict) -> Functions:
    """List every variable in prefix order, and drop the gates that no function reads."""
    formula, names = document.formula, document.names.tolist()
    functions = list(verdict.functions)
    if verdict.value and verdict.aig.gate_count() and isinstance(formula, Pcnf):
        # A defined variable gets its gate, whatever the engine made of it. That is mostly smaller,
        # and the checker then proves the gate's clauses by propagation alone.
        for gate in recover(formula.cleaned()).gates:
            functions[abs(gate.output)] = gate.build(verdict.aig, functions)
    winners = formula.owned_by(verdict.value)
    losers = formula.owned_by(not verdict.value)
    inputs = [0] * len(names)
    for node, variable in enumerate(losers, 1):
        inputs[variable] = 2 * node
    aig = Aig(len(losers))
    literals = aig.copy_from(verdict.aig, [functions[v] for v in winners], inputs)
    outputs = {names[v]: literal for v, literal in zip(winners, literals, strict=True)}
    return Functions(verdict.value, aig, tuple(names[v] for v in losers), outputs).about(document)
