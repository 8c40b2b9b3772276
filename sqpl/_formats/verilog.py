"""Functions as a structural Verilog module.

A certificate has the ports of the caqe convention. Synthesized functions have buses instead.
"""

import re
from collections.abc import Iterator
from urllib.parse import quote

from sqpl._formula.document import Name
from sqpl._steps.functions import Functions

MODULE = "synthesized"

_GATES_AT_ONCE = 1 << 16
BIT = re.compile(r"(.+)\[(0|[1-9][0-9]{0,8})\]", re.DOTALL)
_PLAIN = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
# Those of IEEE 1364-2005, and the likelier ones of SystemVerilog.
_KEYWORDS = """
alias always and assert assign assume automatic before begin bind bit break buf bufif0 bufif1 byte
case casex casez cell class cmos config const continue cover deassign default defparam design
disable do edge else end endcase endconfig endfunction endgenerate endmodule endprimitive endspecify
endtable endtask enum event export extern final for force forever fork function generate genvar
highz0 highz1 if ifnone import incdir include initial inout input inside instance int integer
interface join large let liblist library local localparam logic longint macromodule matches medium
modport module nand negedge new nmos nor noshowcancelled not notif0 notif1 null or output package
packed parameter pmos posedge primitive priority program property protected pull0 pull1 pulldown
pullup pulsestyle_ondetect pulsestyle_onevent rand rcmos real realtime ref reg release repeat
restrict return rnmos rpmos rtran rtranif0 rtranif1 scalared sequence shortint showcancelled signed
small specify specparam static string strong0 strong1 struct super supply0 supply1 table task this
time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unsigned use
uwire var vectored virtual void wait wand weak0 weak1 while wire with within wor xnor xor
"""
_SIGNS = "", "~"


def render(functions: Functions) -> Iterator[bytes]:
    return (f"{line}\n".encode() for line in _lines(functions))


def render_with_buses(functions: Functions) -> Iterator[bytes]:
    return (f"{line}\n".encode() for line in _lines_with_buses(functions))


def _lines(functions: Functions) -> Iterator[str]:
    names = [str(name) for name in (*functions.inputs, *functions.outputs)]
    result, stem = unused("result", "", names), unused("g", "[0-9]+", names)
    inputs = list(map(_identifier, functions.inputs))
    outputs = list(map(_identifier, functions.outputs))
    yield f"// {'Skolem' if functions.value else 'Herbrand'} functions"
    yield "module certificate ("
    yield from (f"  {port}," for port in [*inputs, *outputs])
    yield f"  {result}\n);"
    yield from (f"  input {port};" for port in inputs)
    yield from (f"  output {port};" for port in [*outputs, result])
    yield from _assignments(functions, inputs, outputs, stem)
    yield f"  assign {result} = 1'b{int(functions.value)};"
    yield "endmodule"


def _lines_with_buses(functions: Functions) -> Iterator[str]:
    names = [str(name) for name in (*functions.inputs, *functions.outputs)]
    buses = _buses(names, len(functions.inputs))
    ports: dict[str, str] = {}
    signals = []
    for index, name in enumerate(names):
        direction = "input" if index < len(functions.inputs) else "output"
        bit = BIT.fullmatch(name)
        if bit and bit[1] in buses:
            ports[bit[1]] = f"{direction} {buses[bit[1]]} {bit[1]}"
            signals.append(name)
        else:
            ports[name] = f"{direction} {_readable(name)}"
            signals.append(_readable(name))
    # ABC does not read declarations in the list of ports.
    yield f"module {MODULE} ("
    yield ",\n".join(f"  {_readable(name)}" for name in ports)
    yield ");"
    yield from (f"  {declaration};" for declaration in ports.values())
    inputs, outputs = signals[: len(functions.inputs)], signals[len(functions.inputs) :]
    yield from _assignments(functions, inputs, outputs, unused("g", "[0-9]+", list(ports)))
    yield "endmodule"


def _buses(names: list[str], inputs: int) -> dict[str, str]:
    """Return the range of each bus: bits without a gap, of one direction, under a free name.

    ABC can index neither an escaped name nor a bus of one bit.
    """
    bits: dict[str, list[tuple[int, bool]]] = {}
    for index, name in enumerate(names):
        if bit := BIT.fullmatch(name):
            bits.setdefault(bit[1], []).append((int(bit[2]), index < inputs))
    ranges, taken = {}, set(names)
    for name, members in bits.items():
        indices, directions = zip(*members, strict=True)
        is_whole = max(indices) - min(indices) + 1 == len(indices) > 1
        if is_whole and len(set(directions)) == 1 and name not in taken and _is_plain(name):
            ranges[name] = f"[{max(indices)}:{min(indices)}]"
    return ranges


def _assignments(
    functions: Functions, inputs: list[str], outputs: list[str], stem: str
) -> Iterator[str]:
    aig = functions.aig
    gates = [f"{stem}{node}" for node in range(aig.inputs + 1, aig.size)]
    wires = ["", *inputs, *gates]

    def signal(literal: int) -> str:
        return _SIGNS[literal & 1] + wires[literal >> 1] if literal > 1 else f"1'b{literal}"

    parts = [slice(first, first + _GATES_AT_ONCE) for first in range(0, len(gates), _GATES_AT_ONCE)]
    yield from ("\n".join([f"  wire {gate};" for gate in gates[part]]) for part in parts)
    left, right = (side[aig.inputs + 1 :] for side in aig.fanins())
    for part in parts:
        rows = zip(gates[part], left[part].tolist(), right[part].tolist(), strict=True)
        yield "\n".join([f"  assign {gate} = {signal(a)} & {signal(b)};" for gate, a, b in rows])
    for port, literal in zip(outputs, functions.outputs.values(), strict=True):
        yield f"  assign {port.removesuffix(' ')} = {signal(literal)};"


def _is_plain(name: str) -> bool:
    return bool(_PLAIN.fullmatch(name)) and name not in _KEYWORDS.split()


def _readable(name: str) -> str:
    return name if _is_plain(name) else _identifier(name)


def _identifier(name: Name) -> str:
    """Escape every name, so that numbers and keywords will do. Only visible ASCII may follow."""
    if isinstance(name, int):
        return f"\\{name} "
    return f"\\{quote(str(name), safe='[]$', errors='surrogatepass')} "


def unused(word: str, ending: str, names: list[str]) -> str:
    """Add underscores until no name is the word with that ending."""
    while any(map(re.compile(word + ending).fullmatch, names)):
        word += "_"
    return word
