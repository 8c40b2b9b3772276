from sqpl._containers.arrays import filled
from sqpl._formula.aig import Aig
from sqpl._formula.operators import Operator
from sqpl._frontend.terms import netlist_of


def evaluated(formulas, values):
    """Return the value of each formula without quantifiers, given each variable's by name."""
    netlist, roots, *_ = netlist_of([formula._term for formula in formulas])
    literals = filled(len(netlist.operators))
    for node, name in netlist.names.items():
        literals[node] = values[name]
    gates = [n for n, kind in enumerate(netlist.operators) if kind is not Operator.VARIABLE]
    netlist.build(Aig(0), gates, literals)
    return [literals[abs(root)] != (root < 0) for root in roots]


def bits(name, value, width):
    return {f"{name}[{place}]": value >> place & 1 for place in range(width)}


def wrapped(value, width, signed):
    half = signed << width - 1
    return (value + half) % (1 << width) - half
