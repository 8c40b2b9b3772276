"""`simplify --undo` and `lift`, for each rule, kind of evidence and verdict."""

import gzip
import io
import json
import shutil
import subprocess
import threading
import zlib
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given, settings

import sqpl
from sqpl._api import claims, lifting, simplification
from sqpl._cli.dispatch import main
from sqpl._evidence.certificate import with_names
from sqpl._preprocess import engine
from sqpl._steps.task import Stats
from tests.checker.support import always_wins, damaged, named, randoms
from tests.cli.test_solve import run
from tests.oracle import brute_force, truth
from tests.preprocess.test_techniques import NOTHING, REVERSIBLE, random_settings, shaped_formula
from tests.strategies import circuits

STORED = Path(__file__).parent / "format-1"


def simplified(formula, chosen):
    """Return the undo steps, after a trip through their file."""
    with patch.object(simplification, "Settings", lambda: chosen):
        undo = sqpl.simplify(formula, undo=True).undo
    return sqpl.read_undo(io.BytesIO(b"".join(undo._rendered())))


def certificate_of(formula):
    return sqpl.Certificate(with_names(formula._document, brute_force(formula._document.formula)))


def assert_lifts(qbf, chosen):
    formula = named(qbf)
    undo = simplified(formula, chosen)
    lifted = sqpl.lift(formula, undo, certificate_of(undo.simplified))
    assert lifted.value == truth(qbf) and always_wins(qbf, lifted)


@pytest.mark.parametrize(("effort", "row"), REVERSIBLE)
@pytest.mark.parametrize("value", [True, False])
@settings(max_examples=settings().max_examples // 15)
@given(randoms)
def test_each_rule_alone(effort, row, value, rng):
    chosen = replace(NOTHING, reversible=True, **{f"{effort}_effort": 1})
    for _ in range(5000):
        qbf, stats = shaped_formula(rng), Stats()
        if truth(qbf) == value:
            engine.simplified(qbf.cleaned(), chosen, stats)
            if stats.get(f"preprocess {row}", "changes"):
                return assert_lifts(qbf, chosen)
    pytest.fail("the rule changes no formula")


@given(randoms)
def test_any_mixture_of_rules(rng):
    """Among the settings are units and pure literals alone, and the tests for constants."""
    assert_lifts(shaped_formula(rng), random_settings(rng))


@settings(max_examples=settings().max_examples // 3)
@given(circuits(6), randoms)
def test_a_circuit_gets_functions_without_its_gates(qbf, rng):
    formula = named(qbf)
    undo = simplified(formula, random_settings(rng))
    if undo.simplified._document.formula.variable_count <= 14:
        assert always_wins(qbf, sqpl.lift(formula, undo, certificate_of(undo.simplified)))


@settings(max_examples=settings().max_examples // 4)
@given(randoms)
def test_first_moves_and_proofs_keep_their_kind(rng):
    qbf = shaped_formula(rng)
    formula, value = named(qbf), truth(qbf)
    undo = simplified(formula, random_settings(rng))
    solved = sqpl.solve(undo.simplified, proof=True, engine="search")
    some = rng.sample(solved.assignment, rng.randint(0, len(solved.assignment)))
    result = sqpl.lift(formula, undo, sqpl.Result(value=value, assignment=some))
    move = [name // 3 for name in result.assignment]
    assert result.value == value == truth(qbf, move)
    assert [*map(abs, move)] == qbf.block(qbf.outer_level) * (qbf.outer_level != value)
    proof = sqpl.lift(formula, undo, solved.proof)
    assert isinstance(proof, sqpl.Proof) and sqpl.check(formula, proof) and proof.value == value
    assert always_wins(qbf, sqpl.lift(formula, undo, solved.proof, certificate=True))


@settings(max_examples=settings().max_examples // 2)
@given(randoms)
def test_an_answer_is_valid_exactly_if_its_move_wins(rng):
    qbf, value = shaped_formula(rng), rng.random() < 0.5
    block = qbf.block(qbf.outer_level) * (qbf.outer_level != value)
    move = [rng.choice([v, -v]) for v in block if rng.random() < 0.8]
    claim = sqpl.Result(value=value, assignment=[3 * literal for literal in move])
    assert sqpl.check(named(qbf), claim).valid == (truth(qbf, move) == value)


@settings(max_examples=settings().max_examples // 3)
@given(randoms)
def test_damaged_evidence_is_refused_or_still_wins(rng):
    qbf = shaped_formula(rng)
    formula = named(qbf)
    undo = simplified(formula, NOTHING)
    mutant = certificate_of(undo.simplified)
    if {*mutant.inputs, *mutant.outputs} <= set(formula._document.names.tolist()):
        mutant = damaged(qbf, mutant, rng)
    try:
        assert always_wins(qbf, sqpl.lift(formula, undo, mutant))
    except sqpl.InputError as error:
        assert "invalid for the simplified" in str(error) and not sqpl.check(
            undo.simplified, mutant
        )


@settings(max_examples=settings().max_examples // 5)
@given(randoms)
def test_dependency_sets(rng):
    sets = {v: rng.sample([1, 2, 3], rng.randint(0, 2)) for v in range(4, 9)}
    clauses = [[rng.choice([v, -v]) for v in rng.sample(range(1, 9), 4)] for _ in range(16)]
    formula = sqpl.Formula([("a", [1, 2, 3])], clauses, dependencies=sets)
    undo = simplified(formula, random_settings(rng))
    solved = sqpl.solve(undo.simplified, certificate=True, engine="lazy", jobs=1)
    if solved.value or formula._document.sets is None:
        assert sqpl.check(formula, sqpl.lift(formula, undo, solved.certificate))
    else:
        with pytest.raises(sqpl.InputError, match="lifting a false verdict needs a linear prefix"):
            sqpl.lift(formula, undo, solved)


@pytest.fixture
def stored(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def lift(capsys, words):
    try:
        code = main(["lift", *words.split()])
    except SystemExit as usage:
        code = usage.code
    return code, *capsys.readouterr()


@pytest.mark.parametrize(
    ("formula", "evidence", "out", "start"),
    [
        ("true.qdimacs", "true.aag", "out", b"aag "),
        ("true.qdimacs", "true.txt", "out", b"s cnf 1 "),
        ("false.qdimacs", "false.qrp", "out.qrp", b"p qrp "),
        ("false.qdimacs", "false.qrp", "out.aig", b"aig "),
        ("false.qdimacs", "false.qrp", "out.aag.gz", b"\x1f\x8b"),
        ("named.qcir", "named.txt", "out", b"s cnf 1 "),
    ],
)
def test_stored_files_of_format_1(stored, capsys, formula, evidence, out, start):
    code, text, _ = lift(capsys, f"{formula} {Path(formula).stem}.undo {evidence} -o {out} --json")
    assert (code, json.loads(text)["valid"]) == (0, True)
    assert Path(out).read_bytes().startswith(start) and main(["check", formula, out]) == 0


@pytest.mark.parametrize(
    "text",
    [
        "s cnf 1 3 3\nV 1 0\nV -2 0\nc Satisfiable\n",
        "\ufeffc caqe\r\ns cnf 1 3 3\r\nV 1 -2 0\r\n\r\n",
        "V 1 -2 0\nr SAT\n",
        "SAT\n1 -2 0\n",
        "s cnf 1\nv +1 -2\ns cnf 1\n",
        "V 1 0\nV -2 0",
    ],
)
def test_the_styles_of_answers(text):
    result = sqpl.read_result(io.StringIO(text), formula=sqpl.Formula([], [[1], [-2]]))
    assert (result.value, result.assignment) == (True, [1, -2])


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("s cnf -1 3 3\n", 2, "line 1: the solver stopped without a result"),
        ("s cnf 1 3 3\nV 1", 2, "line 2: the line does not end in 0"),
        ("SAT\nUNSAT\n", 2, "line 2: this verdict contradicts"),
        ("SAT\nsegmentation fault\n", 2, "line 2: expected a verdict"),
        ("s cnf 0 3 3\n", 1, "the formula is true"),
        ("V -1 0\n", 1, "after this move, the formula is false"),
        ("V 1 -1 0\n", 1, "both values"),
        ("V 3 0\n", 1, "not in the outermost block"),
        ("V 1 0\nr UNSAT\n", 1, "said to lose"),
        ("V 9 0\n", 1, "9 is not a variable"),
        ("V 1 4 0\n", 0, "valid"),
    ],
)
def test_answers_that_do_not_hold(stored, capsys, text, code, message):
    Path("f").write_text("p cnf 4 3\ne 1 0\na 2 0\ne 3 0\n1 0\n2 3 0\n-2 -3 0\n")
    Path("answer").write_text(text)
    assert main(["check", "f", "answer"]) == code and message in "".join(capsys.readouterr())


def test_the_strategy_that_is_written_for_an_answer_is_the_one_that_was_checked(stored):
    Path("f").write_text("p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 0\n2 3 0\n-2 -3 0\n")
    Path("answer").write_text("V 1 0\n")
    with patch.object(claims, "solve_within", wraps=claims.solve_within) as solving:
        assert main(["check", "f", "answer", "--certificate", "out.aag"]) == 0
    assert solving.call_count == 1
    assert main(["check", "f", "out.aag"]) == 0


def resealed(text, **changes):
    found = json.loads(text) | changes
    parts = [json.dumps(found[key], separators=(",", ":")) for key in found if key[0] in "fs"][1:]
    return json.dumps(found | {"crc32": zlib.crc32("".join(parts).encode())})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "", "line 1: is no undo file"),
        (lambda text: Path("true.qdimacs").read_text(), "line 1: is no undo file"),
        (lambda text: text[: len(text) // 2], "is damaged or cut short"),
        (lambda text: text.replace("[[-", "[[", 1), "its checksum is wrong"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "needs a later sqpl"),
        (lambda text: text.replace('"steps"', '"stops"'), '"steps" is missing'),
        (lambda text: '{"steps": ' + "[" * 100_000, "too deep"),
        (lambda text: resealed(text, steps=[[[1], [0]]]), "step 1 is not two lists of literals"),
        (lambda text: resealed(text, steps=[[[1], []], [1]]), "step 2 is not two lists"),
        (lambda text: resealed(text, simplified="p cnf 1 2\n1 0\n"), "in its simplified formula"),
        (lambda text: resealed(text, steps=[]), "do not carry valid evidence back"),
        (lambda text: Path("false.undo").read_text(), "for another formula; simplify again"),
    ],
)
def test_damaged_undo_files(stored, capsys, damage, message):
    Path("bad").write_text(damage(Path("true.undo").read_text()))
    Path("out").write_text("older")
    code, _, errors = lift(capsys, "true.qdimacs bad true.aag -o out")
    assert code == 2 and errors.startswith("sqpl: error: bad: ") and message in errors
    assert Path("out").read_text() == "older"


def test_slips(stored, capsys):
    sqpl.read_undo("true.undo").simplified.write("small.qdimacs")
    for words, code, message in [
        ("small.qdimacs true.undo true.aag", 2, "give the original"),
        ("true.qdimacs true.undo true.aag -o true.undo", 2, "would overwrite"),
        ("true.qdimacs true.undo true.aag -o small.qdimacs", 2, "wrong name"),
        ("true.qdimacs true.undo true.aag -o out.qrp", 2, "only a trace becomes a trace"),
        ("true.qdimacs true.undo false.qrp -o out", 1, "invalid for the simplified formula"),
    ]:
        found, *streams = lift(capsys, words)
        assert found == code and message in "".join(streams) and not list(Path().glob("out*"))


def test_without_a_short_trace_there_is_a_certificate(stored, capsys, monkeypatch):
    monkeypatch.setattr(lifting, "_PROVING_ROUNDS", 0)
    code, text, errors = lift(capsys, "false.qdimacs false.undo false.qrp")
    assert (code, text[:4]) == (0, "aag ") and "so this is a certificate" in errors
    code, _, errors = lift(capsys, "false.qdimacs false.undo false.qrp -o out.qrp")
    assert code == 2 and "end the name in .aag" in errors and not Path("out.qrp").exists()


@pytest.mark.skipif(not shutil.which("depqbf"), reason="needs depqbf")
def test_depqbf_down_a_pipe_within_limits(stored):
    formula = gzip.compress(Path("true.qdimacs").read_bytes())
    small = run("simplify", "-", "--undo", "u.xz", stdin=formula)[1].encode()
    flags = ["--trace", "--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic"]
    trace = subprocess.run(["depqbf", *flags], input=small, capture_output=True).stdout
    code, text, _ = run("lift", "true.qdimacs", "u.xz", "-", "--time-limit", 600, stdin=trace)
    assert code == 0 and sqpl.check("true.qdimacs", sqpl.read_proof(io.StringIO(text)))


def test_limits_in_python(stored):
    formula, stop = sqpl.read("true.qdimacs"), threading.Event()
    undo = sqpl.simplify(formula, undo=True, cancel=stop).undo
    assert sqpl.lift(formula, undo, sqpl.Result(value=True), cancel=stop).value is True
    stop.set()
    assert sqpl.simplify(formula, cancel=stop) is None
    assert sqpl.lift(formula, undo, sqpl.Result(value=True), cancel=stop) is None
