"""Traces as Qute and DepQBF print them, with their other output around them."""

import shutil
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._applications import families
from tests.checker.test_proofs import assert_proves, depqbf_trace, formula_of, mutated, read
from tests.cli.test_solve import run
from tests.engines.search.support import mixed_formulas
from tests.oracle import truth

# What `qute --trace` printed, the first with --partial-certificate and --print-stats.
QUTE = Path(__file__).parent / "qute"
SAMPLES = [
    (families.kbkf(3), (QUTE / "kbkf-3.qrp").read_text(), False),
    (sqpl.read(QUTE / "random.qdimacs"), (QUTE / "random.qrp").read_text(), True),
]
COPY = sqpl.Formula([("a", [1]), ("e", [2])], [[1, 2], [-1, -2]])
CUBES = "a 1 0\ne 2 0\n3 1 -1 2 0 0\n4 1 -1 0 3 0\n5 1 1 -2 0 0\n6 1 0 5 4 0\n"
QRP = "p qrp 2 2\na 1 0\ne 2 0\n3 -2 1 0 0\n4 1 0 3 0\n5 2 -1 0 0\n6 0 5 4 0\n"


@pytest.mark.parametrize(("formula", "trace", "value"), SAMPLES, ids=["false", "true"])
def test_accepts_the_traces_of_qute(formula, trace, value):
    assert_proves(formula, read(trace), value)
    assert_proves(
        formula, read(f"solving\n{trace}".replace("\n", "\r\n").encode("utf-8-sig")), value
    )


@given(st.sampled_from(SAMPLES), st.integers(0, 2**32).map(Random))
def test_a_damaged_trace_of_qute_is_refused_or_still_gives_a_strategy(sample, random):
    formula, trace, value = sample
    try:
        proof = read(mutated(trace, random))
    except sqpl.InputError:
        return
    if sqpl.check(formula, proof):
        assert_proves(formula, proof, value)


def test_the_prefix_in_qutes_trace_is_not_trusted():
    assert sqpl.check(COPY, read(CUBES))
    swapped = sqpl.Formula([("e", [2]), ("a", [1])], COPY.clauses)
    assert "reduces variable 2" in sqpl.check(swapped, read(CUBES)).reason


def test_the_command_tells_qutes_trace_from_a_certificate():
    code, output, _ = run("check", QUTE / "random.qdimacs", QUTE / "random.qrp")
    assert (code, output) == (0, "valid: the formula is true\n")


def test_depqbfs_other_output_is_skipped():
    values = "V 1 0\n" * 50
    assert_proves(COPY, read(f"DM simple: init-time: 0.01\n{QRP}r s cnf 1 2 2\n{values}"), True)
    assert not sqpl.check(COPY, read(f"{QRP}r s cnf 0 2 2\n"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CUBES[:-12], "cut short"),
        (CUBES[:-3], "line 6: each step of Qute's trace"),
        (CUBES.replace("4 1 -1", "4 2 -1"), "line 4: each step"),
        (CUBES.replace("4 1 -1", "4 1 -2147483648"), "line 4: each step"),
        (CUBES.replace("4 1 -1", "3 1 -1"), "line 4: two steps have the number 3"),
        (f"{QRP}r s cnf -1 2 2\n", "stopped without a result"),
        (f"{QRP}r UNKNOWN\n", "stopped without a result"),
        ("p cnf 2 1\na 1 0\n1 0\n", "is no proof"),
    ],
)
def test_unreadable_traces(text, cause):
    with pytest.raises(sqpl.InputError, match=cause):
        read(text)


@pytest.mark.skipif(not shutil.which("depqbf"), reason="needs DepQBF")
@settings(max_examples=settings().max_examples // 3)
@given(mixed_formulas(), st.sampled_from(["qrp", "bqrp"]))
def test_accepts_the_traces_of_depqbf_with_qdimacs_output(pcnf, style):
    formula = formula_of(pcnf)
    trace = depqbf_trace(formula, f"--trace={style}", "--qdo")
    assert_proves(formula, read(trace), truth(pcnf))
