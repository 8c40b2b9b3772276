"""Synthesize relations over words of several widths, and print the gates against the width.

It needs Yosys. Each run is verified, with default options and within 30 s.
"""

import subprocess
import tempfile
from itertools import permutations
from pathlib import Path

import sqpl

WIDTHS = 4, 8, 16, 32, 64
_IS_PERMUTED = "||".join(f"{{x,y,z}}=={{{','.join(order)}}}" for order in permutations("abc"))
# The inputs, the outputs, and what is correct. W is the width.
RELATIONS = {
    "difference": ("a, b", "x", "(a + x & {W{1'b1}}) == b"),
    "mean": ("a, b", "x", "{x, 1'b0} == {1'b0, a} + b"),
    "maximum": ("a, b", "x", "x >= a && x >= b && (x == a || x == b)"),
    "strictly between": ("a, b", "x", "a < x && x < b"),
    "one set bit": ("a", "x", "(x & a) != 0 && (x & x - 1'b1) == 0"),
    "sorter of three": ("a, b, c", "x, y, z", f"x <= y && y <= z && ({_IS_PERMUTED})"),
}


def measured(inputs: str, outputs: str, correct: str, width: int, folder: Path) -> str:
    ports = f"input [{width - 1}:0] {inputs}, {outputs}, output ok"
    body = f"assign ok = {correct.replace('W', str(width))};"
    (folder / "spec.v").write_text(f"module spec({ports}); {body} endmodule\n")
    script = "read_verilog spec.v; synth -flatten; aigmap; write_aiger -symbols spec.aig"
    subprocess.run(["yosys", "-q", "-p", script], cwd=folder, check=True)
    found = sqpl.synthesize(folder / "spec.aig", outputs.split(", "), verify=True, time_limit=30)
    return f"{found.functions.size:,}" if found.functions else "time limit"


def main() -> None:
    print("| Gates at width", *WIDTHS, sep=" | ", end=" |\n")
    print("|---" + "|--:" * len(WIDTHS) + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name, relation in RELATIONS.items():
            cells = [measured(*relation, width, Path(folder)) for width in WIDTHS]
            print(f"| {name}", *cells, sep=" | ", end=" |\n", flush=True)


if __name__ == "__main__":
    main()
