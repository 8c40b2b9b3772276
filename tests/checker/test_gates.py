"""Certificates that were made for the Tseitin clauses of a circuit."""

import io
from collections import Counter
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._formats.conversion import ENCODINGS, Conversion
from sqpl._formula.aig import Aig
from sqpl._steps.functions import Functions
from tests.checker.circuits import gate_lines, random_gates, with_gate_values
from tests.cli.test_solve import run
from tests.formats.test_circuits import converted, read
from tests.nested import nested_texts

VARIABLES = list("12345")
# The universal 3 wins by answering gate 5. Gate 7 reads a later variable, and 8 reads 3 itself.
PARITY = """exists(1, 2)
forall(3)
exists(4)
output(6)
5 = xor(1, 2)
6 = xor(5, 3)
7 = or(5, 4)
8 = or(5, 3)
9 = and(10)
10 = and(9)
11 = and(undefined)
12 = exists(w; 5)
"""


def random_case(random):
    """Return levels, gates, and for each of one player's variables a conjunction to play."""
    levels = dict(zip(VARIABLES, sorted(random.choices(range(4), k=5)), strict=True))
    gates = {}
    for name in range(6, 11):  # The first gates read only the first variables.
        gates |= random_gates(random, [*VARIABLES[: name - 5], *gates], [str(name)])
    value = random.random() < 0.4
    winners = [name for name in VARIABLES if levels[name] % 2 != value]
    inputs = [name for name in [*VARIABLES, *gates] if name not in winners]
    moves = {}
    for name in winners:
        legal = [other for other in inputs if depth(levels, gates, other) < levels[name]]
        pool = legal if random.random() < 0.85 else inputs
        read = random.sample(pool, min(len(pool), random.randint(0, 2)))
        moves[name] = {other: random.random() < 0.5 for other in read}, random.random() < 0.5
    return levels, gates, value, inputs, moves


def depth(levels, gates, name):
    if name in levels:
        return levels[name]
    return max((depth(levels, gates, word.lstrip("-")) for word in gates[name][1]), default=-1)


def outcome_by_hand(levels, gates, moves, play):
    values = dict.fromkeys(VARIABLES, False) | play
    for name, (term, negated) in moves.items():  # In the order of the prefix.
        known = with_gate_values(gates, values)
        values[name] = all(known[other] == bit for other, bit in term.items()) != negated
    return with_gate_values(gates, values)["10"]


def test_a_certificate_with_gates_passes_exactly_if_it_is_legal_and_wins():
    seen = Counter()
    for seed in range(10 * settings().max_examples):
        random = Random(seed)
        levels, gates, value, inputs, moves = random_case(random)
        blocks = [f"{'forall' if level % 2 else 'exists'}({v})" for v, level in levels.items()]
        formula = read("\n".join([*blocks, "output(10)", *gate_lines(gates)]))
        # Neighbouring blocks of one player are a single block.
        levels = {str(v): k for k, (_, block) in enumerate(formula.prefix) for v in block}
        listed = [n for n in inputs if any(n in c for c, _ in moves.values()) or seed % 2]
        aig = Aig(len(listed))
        outputs = {
            int(name): aig.all_of(2 * listed.index(n) + 3 - bit for n, bit in term.items())
            ^ negated
            for name, (term, negated) in moves.items()
        }
        outputs |= {int(name): random.getrandbits(1) for name in gates if name not in listed}
        certificate = sqpl.Certificate(Functions(value, aig, tuple(map(int, listed)), outputs))
        finding = sqpl.check(formula, certificate)
        reads = [(name, other) for name, (term, _) in moves.items() for other in term]
        if any(depth(levels, gates, other) >= levels[name] for name, other in reads):
            assert " reads " in finding.reason
            seen["illegal", any(other in gates for _, other in reads)] += 1
            continue
        losers = [name for name in VARIABLES if name not in moves]
        plays = [
            dict(zip(losers, b, strict=True)) for b in product([False, True], repeat=len(losers))
        ]
        outcomes = [outcome_by_hand(levels, gates, moves, play) for play in plays]
        assert finding.valid == all(outcome == value for outcome in outcomes)
        seen[finding.valid, value, any(other in gates for _, other in reads)] += 1
        play, outcome = random.choice(list(zip(plays, outcomes, strict=True)))
        game = sqpl.Game(formula, certificate)
        while game.pending:
            game.move({name: play[str(name)] for name in game.pending})
        assert game.outcome == outcome
    assert min(seen[kind] for kind in [("illegal", True), *product([False, True], repeat=3)]) > 10


def herbrand(gate):
    """In the qbfcert convention: variable 3 copies the gate, which is the first input."""
    return f"aag 99 3 0 1 1\n{2 * gate}\n2\n4\n6\n6 {2 * gate} 1\n"


@pytest.mark.parametrize(
    ("gate", "reason"),
    [
        (5, None),
        *((gate, f"reads gate {gate}") for gate in (6, 7, 8, 9, 11, 12)),
        (99, "input 99 is not a variable of the formula, nor a gate"),
    ],
)
def test_a_herbrand_function_may_read_only_an_earlier_gate(gate, reason):
    formula = read(PARITY)
    finding = sqpl.check(
        formula, sqpl.read_certificate(io.StringIO(herbrand(gate)), formula=formula)
    )
    assert reason in finding.reason if reason else finding.valid


@settings(max_examples=settings().max_examples // 2)
@given(nested_texts(7), st.sampled_from(ENCODINGS), st.sampled_from(["caqe", "qbfcert"]))
def test_a_certificate_for_converted_clauses_fits_the_circuit(
    tmp_path_factory, sample, encoding, convention
):
    text, value = sample
    formula, path = read(text), tmp_path_factory.getbasetemp() / "clauses.aag"
    clauses = converted(formula._document, Conversion(format="qdimacs", encoding=encoding))
    sqpl.solve(clauses, certificate=True).certificate.write(path, convention=convention)
    certificate = sqpl.read_certificate(path, formula=formula)
    assert (certificate.value, sqpl.check(formula, certificate).reason) == (value, None)


def test_the_commands_check_play_and_rewrite_it(tmp_path):
    formula, certificate, out = (tmp_path / name for name in ("f.qcir", "c.aag", "out.aag"))
    formula.write_text(PARITY)
    certificate.write_text(herbrand(5))
    code, output, _ = run("play", formula, certificate, stdin=b"1 -2\n4\n")
    assert (code, "sqpl plays 3\n" in output) == (0, True)
    assert (
        run("check", formula, certificate, "--certificate", out, "--convention", "qaiger")[0] == 0
    )
    assert sqpl.read_certificate(out).inputs == (1, 2, 4)


def test_the_gates_of_a_skolem_certificate_are_ignored():
    formula = read("forall(1)\nexists(2)\noutput(3)\n3 = xor(1, 2)\n")
    for function, valid in (3, True), (2, False):
        text = f"aag 3 1 0 2 2\n2\n4\n6\n4 {function} 1\n6 1 1\n"
        certificate = sqpl.read_certificate(io.StringIO(text), formula=formula)
        assert sqpl.check(formula, certificate).valid == valid
