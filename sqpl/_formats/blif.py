"""Functions as a model in the Berkeley Logic Interchange Format, with a table for each gate."""

from collections.abc import Iterator
from urllib.parse import quote

from sqpl._formats.verilog import MODULE, unused
from sqpl._steps.functions import Functions

_NAMES_IN_A_LINE = 8


def render(functions: Functions) -> Iterator[bytes]:
    return (f"{line}\n".encode() for line in _lines(functions))


def _lines(functions: Functions) -> Iterator[str]:
    aig = functions.aig
    inputs, outputs = (list(map(_word, names)) for names in (functions.inputs, functions.outputs))
    stem = unused("g", "[0-9]+", inputs + outputs)
    wires = ["", *inputs, *(f"{stem}{node}" for node in range(aig.inputs + 1, aig.size))]
    yield f".model {MODULE}"
    for keyword, ports in (".inputs", inputs), (".outputs", outputs):
        for start in range(0, len(ports), _NAMES_IN_A_LINE):
            yield " ".join([keyword, *ports[start : start + _NAMES_IN_A_LINE]])
    for node in range(aig.inputs + 1, aig.size):
        first, second = aig.left[node], aig.right[node]
        yield f".names {wires[first >> 1]} {wires[second >> 1]} {wires[node]}"
        yield f"{~first & 1}{~second & 1} 1"
    for port, literal in zip(outputs, functions.outputs.values(), strict=True):
        if literal > 1:
            yield f".names {wires[literal >> 1]} {port}\n{~literal & 1} 1"
        else:
            yield f".names {port}" + "\n1" * literal
    yield ".end"


def _word(name: object) -> str:
    """Blanks, `#` and a backslash mean something in BLIF, and so does a leading dot or `$`."""
    word = quote(str(name), safe="[]$", errors="surrogatepass")
    return f"%{ord(word[0]):X}{word[1:]}" if word[0] in ".$" else word
