"""Plain AIGER under a prefix of patterns."""

import io
from itertools import groupby
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._formats import aiger
from tests.cli.test_solve import run
from tests.oracle import truth
from tests.strategies import circuits
from tests.synthesis.test_implementations import TO_AIGER, YOSYS, through

GATES = "2\n4\n6\n{roots}8 2 4\n10 9 7\n"
NAMES = "i0 k[0]\ni1 k[1]\ni2 x\n"
# Literal 11 says that x or both bits of k are true.
EITHER = f"aag 5 3 0 1 2\n{GATES}{NAMES}".format(roots="11\n")
USUAL = [("e", "k"), ("a", "x")]


def with_properties(counts, *roots):
    header = "aag 5 3 0 {} 2 {} {}\n".format(*counts)
    return header + GATES.format(roots="".join(f"{root}\n" for root in roots)) + NAMES


def read(text, prefix):
    return sqpl.read(io.StringIO(text), prefix=prefix)


@given(circuits(), st.booleans(), st.booleans())
def test_patterns_give_the_prefix(circuit, binary, as_buses):
    levels = circuit.levels[1:].tolist()
    names = [f"v{level}[{index}]" for index, level in enumerate(levels)]
    text = b"".join(
        aiger.render(aiger.Contents(circuit.aig, [circuit.output], names, ["ok"]), binary)
    )
    blocks = groupby(sorted(zip(levels, names, strict=True)), lambda pair: pair[0])
    prefix = [
        ("ea"[level % 2], f"v{level}" if as_buses else [name for _, name in block])
        for level, block in blocks
    ]
    formula = sqpl.read(io.BytesIO(text), prefix=prefix)
    assert formula._document.formula.levels.tolist() == circuit.levels.tolist()
    assert sqpl.solve(formula, verify=True, jobs=1).value == truth(circuit)


def test_patterns_of_one_block_may_overlap():
    formula = read(EITHER, [("exists", "k[0]"), ("exists", "k*"), ("forall", "?")])
    assert formula.prefix == [("e", ["k[0]", "k[1]"]), ("a", ["x"])]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (with_properties((0, 1, 0), 10), True),
        (with_properties((0, 2, 0), 10, 2), False),
        (with_properties((0, 2, 1), 10, 2, 6), True),
        (with_properties((0, 2, 1), 10, 2, 7), False),
        (with_properties((1, 0, 1), 6, 6), True),
    ],
)
def test_assertions_hold_wherever_the_constraints_do(text, value):
    assert sqpl.solve(read(text, USUAL), verify=True).value == value


@pytest.mark.parametrize(
    ("text", "prefix", "cause"),
    [
        (EITHER, None, "with --exists and --forall"),
        (with_properties((0, 1, 0), 10), None, "with --exists and --forall"),
        (EITHER, [*USUAL, ("e", "y")], r"'y' matches none of the names: k\[0\] ... k\[1\], x"),
        (EITHER, [("e", "k"), ("a", "*")], r"k\[0\] is quantified twice, by 'k' and '\*'"),
        (EITHER, [*USUAL, ("e", "k[1]")], "quantified twice"),
        (EITHER, [("e", "k[0]")], r"none matches k\[1\], x"),
        (EITHER, [], "none matches"),
        (EITHER, ["ek", "ax"], "block 1 must be"),
        (EITHER, [("e", 1)], "no pattern"),
        (with_properties((2, 0, 0), 11, 8), USUAL, "this has 2 and 0"),
        (with_properties((0, 0, 0)), USUAL, "this has 0 and 0"),
        (with_properties((1, 1, 0), 11, 8), USUAL, "this has 1 and 1"),
        (with_properties((1, 0, 1), 11, 11), USUAL, r"reads the existential input k\[0\]"),
        ("aag 2 1 1 1 0\n2\n4 2\n4\ni0 x\n", [("a", "x")], "latches"),
        ("aag 1 1 0 1 0\n2\n2\ni0 1 x\n", [("e", "*")], "with its own"),
        ("p cnf 1 1\n1 0\n", [("a", "1")], "with its own"),
    ],
)
def test_nothing_is_guessed(text, prefix, cause):
    with pytest.raises(sqpl.InputError, match=cause):
        read(text, prefix)


def test_the_commands_keep_the_order_of_the_flags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("same.aag").write_text("aag 5 2 0 1 3\n2\n4\n11\n6 2 4\n8 3 5\n10 7 9\n")
    seeing, blind = ["--forall", "i0", "--exists=i1"], ["--exists", "i1", "--forall", "i0"]
    assert run(*blind, "same.aag")[0] == 20
    assert run("same.aag", *seeing, "--certificate", "c.aag")[0] == 10
    assert run("check", "same.aag", "c.aag", *seeing)[0] == 0
    assert "later variable i0" in run("check", "same.aag", "c.aag", *blind)[1]
    assert run("check", "same.aag", "c.aag", *seeing, "--outputs", "i1")[0] == 2
    assert run("convert", "same.aag", "same.qcir", *blind)[0] == 0
    assert sqpl.read("same.qcir").prefix == [("e", ["i1"]), ("a", ["i0"])]


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (["maximize", "-", "k"], "o 3\n"),
        (["enumerate", "-"], "V k[0] k[1] 0\nc 1 in all"),
        (["simplify", "-"], "p cnf"),
        (["explain", "-"], "true"),
    ],
)
def test_other_commands(words, shown):
    assert shown in run(*words, "--exists", "k", "--forall", "x", stdin=EITHER.encode())[1]


def test_assertions_and_assumptions_from_yosys(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    body = "always @* begin assume(x < 11); assert(x < k); assert(k[0] == 0); end"
    Path("s.v").write_text(f"module s(input [3:0] k, x); {body} endmodule\n")
    through((*YOSYS, f"read_verilog -formal s.v; {TO_AIGER} s.aig"))
    assert sqpl.minimize(sqpl.read("s.aig", prefix=USUAL), "k").cost == 12
