"""Proofs from the engines and from DepQBF: written, read, checked, mutated and played."""

import io
import shutil
import subprocess
from pathlib import Path
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._applications import families
from sqpl._engines.lazy import engine as lazy_engine
from sqpl._engines.lazy.settings import Settings as LazySettings
from sqpl._engines.search import engine as search_engine
from sqpl._engines.search.settings import Settings as SearchSettings
from sqpl._evidence import resolution
from sqpl._formats import qdimacs
from sqpl._formula.document import Document
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Verdict
from sqpl._steps.preparation import prepared, trivial_proof
from sqpl._steps.task import Task
from tests.engines.search.support import EAGER, mixed_formulas
from tests.engines.search.test_engine import ALLOWED
from tests.oracle import assert_right, truth
from tests.strategies import formulas

STORED = Path(__file__).parent / "format-1"
randoms = st.integers(0, 2**32).map(Random)


def formula_of(pcnf):
    return sqpl.Formula._of(Document(pcnf, 3 * np.arange(len(pcnf.levels)), 3 * len(pcnf.levels)))


def text_of(pcnf, solve, settings):
    """Return the proof file of an engine that runs in this process, or None."""
    start = prepared(pcnf, True)
    if isinstance(start, Verdict):
        proof = trivial_proof(pcnf.cleaned())
    else:
        verdict = start.undo(
            solve(start.formula, Task(solve is lazy_engine.solve, prove=True), settings)
        )
        assert_right(pcnf, verdict)
        proof = verdict.proof
    return proof and b"".join(sqpl.Proof._of(formula_of(pcnf)._document, proof)._file()).decode()


def searched(pcnf, **switches):
    return text_of(pcnf, search_engine.solve, SearchSettings(**EAGER, **switches))


def expanded(pcnf, gates=True):
    return text_of(pcnf, lazy_engine.solve, LazySettings(gates=gates))


def read(text):
    return sqpl.read_proof(io.BytesIO(text.encode() if isinstance(text, str) else text))


def assert_proves(formula, proof, value):
    assert proof.value == value
    assert sqpl.check(formula, proof).reason is None
    assert sqpl.check(formula, proof.strategy(formula)).reason is None


@given(mixed_formulas(), st.sampled_from(ALLOWED))
def test_search_proofs_are_accepted_and_give_strategies(pcnf, switches):
    assert_proves(formula_of(pcnf), read(searched(pcnf, **switches)), truth(pcnf))


@given(mixed_formulas(), st.sampled_from(["prefix", "standard"]))
def test_playing_a_proof_gives_a_strategy(pcnf, scheme):
    proof = read(searched(pcnf, dependencies=scheme, long_distance=False))
    with patch.object(resolution, "_extracted", return_value=None):
        assert_proves(formula_of(pcnf), proof, truth(pcnf))


@given(mixed_formulas() | formulas(14), st.booleans())
def test_expansion_refutations_are_accepted_and_give_strategies(pcnf, gates):
    text = expanded(pcnf, gates)
    assert text or truth(pcnf)
    if text:
        assert_proves(formula_of(pcnf), read(text), truth(pcnf))


def mutated(text, random):
    rows = [line.split() for line in text.splitlines()]
    steps = [row for row in rows if row[0].lstrip("-").isdigit()]
    row = random.choice(steps)
    at = random.randrange(len(row))
    match random.randrange(5):
        case 0:
            rows.remove(row)
        case 1:
            del row[at]
        case 2:
            row[at] = str(-int(row[at]))
        case 3:
            row.insert(at, random.choice(random.choice(steps)))
        case _:
            rows[-1] = {"SAT": ["r", "UNSAT"], "UNSAT": ["r", "SAT"]}.get(rows[-1][-1], rows[-1])
    return "".join(" ".join(row) + "\n" for row in rows)


def nearby(pcnf, random):
    """Drop one clause, flip one literal, or move one variable to another block."""
    clauses, levels = pcnf.clauses(), pcnf.levels.copy()
    clause = random.choice(clauses or [[]])
    kind = random.randrange(3)
    if kind == 0 or not clause:
        clauses = [other for other in clauses if other is not clause]
    elif kind == 1:
        clause[random.randrange(len(clause))] *= -1
    else:
        variable = abs(random.choice(clause))
        levels[variable] = levels[variable] % 2 + 2 * random.randrange(4)
    return Pcnf.of(levels, clauses)


@given(mixed_formulas(), st.sampled_from([None, *ALLOWED[::8]]), st.booleans(), randoms)
def test_a_mutant_is_accepted_only_if_it_still_wins(pcnf, switches, expansion, random):
    text = (expansion and expanded(pcnf)) or searched(pcnf, **switches or {})
    for _ in range(12):
        other = nearby(pcnf, random) if random.getrandbits(1) else pcnf
        try:
            proof = read(mutated(text, random) if other is pcnf else text)
        except sqpl.InputError:
            continue
        if sqpl.check(formula_of(other), proof):
            assert_proves(formula_of(other), proof, truth(other))


COPY = sqpl.Formula([("a", [1]), ("e", [2])], [[1, 2], [-1, -2]])
EARLY = sqpl.Formula([("e", [2]), ("a", [1])], [[1, 2], [-1, -2]])
MERGE = "p qrp 2 2\n1 1 2 0 0\n2 -1 -2 0 0\n3 1 -1 0 1 2 0\n4 0 3 0\nr UNSAT\n"
REDUCE = "p qrp 2 2\n1 1 2 0 0\n2 -1 -2 0 0\n3 2 0 1 0\n4 -2 0 2 0\n5 0 3 4 0\nr UNSAT\n"
SHARE = "p exp 1 2 1 2 0\n0\n1 0\n1 2 0\n1 1 0\n2 -1 0\n"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (MERGE, "step 3 merges a variable that comes before the pivot"),
        (REDUCE, "reduces variable 1"),
        (SHARE, "instance 2 uses copy 1, which has seen other moves"),
    ],
)
def test_steps_that_only_the_other_prefix_allows(text, reason):
    assert_proves(EARLY, read(text), False)
    assert reason in sqpl.check(COPY, read(text)).reason
    with pytest.raises(sqpl.InputError, match=reason):
        read(text).strategy(COPY)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (REDUCE.replace("3 2 0 1 0\n", ""), "step 5 has an antecedent that is not among"),
        (REDUCE.replace("3 2 0 1 0", "3 2 0 3 0"), "step 3 has an antecedent that is not among"),
        (REDUCE.replace("5 0 3 4 0\n", ""), "no step is the empty clause"),
        (REDUCE.replace("1 1 2 0", "1 2 0"), "step 1 is no clause of the formula"),
        (REDUCE.replace("5 0 3 4", "5 0 3"), "step 5 drops a literal"),
        (REDUCE.replace("1 1 2 0", "1 1 7 0"), "variable 7 is not"),
        ("p qrp 2 2\n1 2 0 0\n2 0 1 0\nr SAT\n", "leaves a clause open"),
        ("p qrp 2 2\n1 2 -2 0 0\n2 0 1 0\nr SAT\n", "contradictory"),
        ("p exp 1 1 1 1 0\n0\n1 2 0\n1 1 0\n", "the empty clause does not follow"),
        ("p exp 1 1 1 1 1\n0\n1 2 0\n1 1 0\n-1 0\n", "lemma 1 does not follow"),
        ("p exp 1 1 1 2 0\n0\n1 2 0\n1 1 0\n1 -1 0\n", "instance 2 is not what its play leaves"),
    ],
)
def test_says_why_a_proof_is_invalid(text, reason):
    assert reason in sqpl.check(EARLY, read(text)).reason


def test_scheme_steps_that_cannot_be_postponed():
    """Step 7 reduces 3 before 5. Kept, it would clash with -3 at the later pivot 5 of step 9."""
    clauses = [[1, 3, 4], [-4], [-1, 5], [2, -5], [-2, -3, 6], [-6]]
    prefix = [("e", [1, 2]), ("a", [3]), ("e", [4, 5, 6])]
    steps = ["1 1 3 4 0 0", "2 -4 0 0", "3 -1 5 0 0", "4 2 -5 0 0", "5 -2 -3 6 0 0", "6 -6 0 0"]
    steps += ["61 3 4 5 0 1 3 0", "7 5 0 61 2 0", "8 -5 -3 6 0 4 5 0", "9 -3 6 0 7 8 0"]
    proof = read("\n".join(["p qrp 6 6", *steps, "10 0 9 6 0", "r UNSAT"]))
    formula = sqpl.Formula(prefix, clauses)
    with patch.object(resolution, "played", wraps=resolution.played) as played:
        assert_proves(formula, proof, False)
    assert played.called
    joined = sqpl.Formula(prefix, [*clauses, [4, 5]])
    assert "step 7 reduces variable 3" in sqpl.check(joined, proof).reason


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (REDUCE[:-9], "cut short"),
        (REDUCE.replace("3 2 0", "3 x 0"), "line 4: expected a number"),
        (REDUCE.replace("4 -2", "3 -2"), "two steps have the number 3"),
        (SHARE.replace("exp 1", "exp 2"), "newer sqpl"),
        (SHARE[:-7], "announces 5 rows"),
        ("p cnf 1 1\n1 0\n", "is no proof"),
    ],
)
def test_unreadable_proofs(text, cause):
    with pytest.raises(sqpl.InputError, match=cause):
        read(text)


def depqbf_trace(formula, *flags):
    flags += "--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic"
    if b"nenofex" in subprocess.run(["depqbf", "--help"], capture_output=True).stdout:
        # The oracles of version 6 leave gaps in a trace.
        flags += "--no-dynamic-nenofex", "--no-trivial-truth", "--no-trivial-falsity"
    text = b"".join(qdimacs.render(formula._document))
    return subprocess.run(["depqbf", *flags], input=text, capture_output=True).stdout


@pytest.mark.skipif(not shutil.which("depqbf"), reason="needs DepQBF")
@given(mixed_formulas(), st.sampled_from(["qrp", "bqrp"]), st.booleans())
def test_accepts_the_traces_of_depqbf(pcnf, style, long_distance):
    formula = formula_of(pcnf)
    trace = depqbf_trace(formula, f"--trace={style}", *["--long-dist-res"] * long_distance)
    assert_proves(formula, read(trace), truth(pcnf))


@pytest.mark.parametrize("name", ["kbkf.qrp", "kbkf.exp", "kbkf.aag", "kbkf.aig"])
def test_stored_files_keep_opening(name):
    reader = sqpl.read_certificate if name.endswith("g") else sqpl.read_proof
    assert sqpl.check(families.kbkf(3), reader(STORED / name))


def test_stored_evidence_for_dependency_sets_opens():
    proof = sqpl.read_proof(STORED / "false.exp")
    assert (proof.value, sqpl.check(STORED / "false.dqdimacs", proof).valid) == (False, True)
    functions = sqpl.read_certificate(STORED / "true.aag")
    assert (functions.value, sqpl.check(STORED / "true.dqdimacs", functions).valid) == (True, True)
