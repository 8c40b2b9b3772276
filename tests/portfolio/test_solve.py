import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.formula import CNF

import sqpl
from sqpl._api.requests import ENGINES
from sqpl._applications.families import ladder, qparity
from sqpl._portfolio import chains, run
from sqpl._portfolio.attempt import Attempt, Stage
from sqpl._portfolio.steps import STEPS
from sqpl._runtime import race
from sqpl._runtime.race import Race
from tests.hard import pigeonhole
from tests.nested import nested_texts
from tests.oracle import truth
from tests.schedules import only
from tests.strategies import formulas

PREFIX = [("e", [1]), ("a", [2]), ("e", [3])]
CLAUSES = [[1], [2, 3], [-2, -3]]
EXAMPLE = sqpl.Formula(PREFIX, CLAUSES)


@pytest.fixture(autouse=True)
def always_race(monkeypatch):
    monkeypatch.setattr(run, "_SEARCHED", 0)


def public(pcnf):
    blocks = [("ea"[level % 2], pcnf.block(level)) for level in range(pcnf.levels.max() + 1)]
    return sqpl.Formula(blocks, pcnf.clauses())


@settings(max_examples=settings().max_examples // 5)
@given(formulas(), st.booleans(), st.integers(1, 2))
def test_auto_agrees_with_brute_force(pcnf, certify, jobs):
    formula = public(pcnf)
    with patch.multiple(run, _FEWEST_CLAUSES=1, _SMALL=40):
        result = sqpl.solve(formula, certificate=certify, jobs=jobs)
    assert result.value == truth(pcnf) == truth(pcnf, result.assignment)
    assert (result.certificate is not None) == certify
    if certify:
        assert result.certificate.value == result.value
        assert sqpl.check(formula, result.certificate)


@given(formulas(), st.booleans())
def test_a_tiny_formula_needs_no_worker(pcnf, certify):
    with patch.object(run, "_SEARCHED", 500), patch.object(race, "Race", None):
        result = sqpl.solve(public(pcnf), certificate=certify)
    assert result.value == truth(pcnf) == truth(pcnf, result.assignment)
    assert not certify or sqpl.check(public(pcnf), result.certificate)


@given(formulas(), st.booleans())
def test_what_the_cheap_rules_leave_is_searched_without_a_worker(pcnf, certify):
    with patch.multiple(run, _TINY=0, _SEARCHED=500), patch.object(race, "Race", None):
        result = sqpl.solve(public(pcnf), certificate=certify)
    assert result.value == truth(pcnf) == truth(pcnf, result.assignment)
    assert not certify or sqpl.check(public(pcnf), result.certificate)


def test_a_tiny_formula_that_is_hard_goes_on_to_the_race():
    with patch.object(run, "_SEARCHED", 500):
        result = sqpl.solve(qparity(35))
    assert (result.value, result.engine == "search") == (False, False)


def test_an_uncertified_refutation_does_not_win_a_certified_race():
    with only("symbolic", "search"):
        assert sqpl.solve(ladder(3), jobs=1).engine == "symbolic"
        result = sqpl.solve(ladder(3), jobs=1, certificate=True)
    assert result.engine == "search"
    assert sqpl.check(ladder(3), result.certificate)


@pytest.mark.parametrize("most_plays", [0, 32])
def test_what_certifies_a_named_engine_does_not_race(most_plays):
    enter, entered = Race.enter, []

    def noted(race, entry):
        entered.append((entry.name, len(race.entries)))
        enter(race, entry)

    reversible = STEPS["symbolic"].profiles["reversible"]
    with patch.object(Race, "enter", noted), patch.dict(reversible, most_plays=most_plays):
        result = sqpl.solve(qparity(16), engine="symbolic", certificate=True)
    names = ["symbolic", "symbolic:reversible"] + ["refutation"] * (most_plays == 0)
    assert entered == [(name, 0) for name in names]
    assert sqpl.check(qparity(16), result.certificate)


def test_a_verdict_without_its_certificate_says_so():
    with patch.object(chains, "certifying_attempts", return_value=[Attempt((Stage("symbolic"),))]):
        result = sqpl.solve(ladder(3), engine="symbolic", certificate=True)
        assert sqpl.solve(ladder(3), engine="symbolic", verify=True).value is None
    assert (result.value, result.certificate) == (False, None)
    assert "symbolic cannot certify" in result.reason


@settings(max_examples=settings().max_examples // 5)
@given(nested_texts(), st.sampled_from(sorted(set(ENGINES) - {"determinize"})))
def test_every_engine_agrees_with_brute_force_on_nested_circuits(sample, engine):
    text, value = sample
    assert sqpl.solve(sqpl.read(io.StringIO(text)), engine=engine, verify=True).value == value


def test_an_easy_false_component_is_not_held_up_by_a_hard_one():
    easy = [[-x - 1000 if x > 0 else 1000 - x for x in clause] for clause in pigeonhole(6)]
    formula = sqpl.Formula([], pigeonhole() + easy)
    assert sqpl.solve(formula, jobs=1, time_limit=100).value is False


def test_a_pysat_formula_and_its_functions():
    result = sqpl.solve(sqpl.Formula(PREFIX, CNF(from_clauses=CLAUSES)), certificate=True)
    assert (result.value, result.assignment) == (True, [1])
    assert result.certificate.evaluate({2: True}) == {1: True, 3: False}
    with pytest.raises(ValueError, match="no value for variable 2"):
        result.certificate.evaluate({})


def test_a_limit_gives_no_value_and_a_reason():
    result = sqpl.solve(sqpl.Formula([], pigeonhole()), time_limit=0.3, certificate=True)
    assert (result.value, result.certificate, result.reason) == (None, None, "time limit")


def test_from_several_threads():
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda f: sqpl.solve(f, certificate=True, jobs=1), [EXAMPLE, ladder(2)])
        assert [result.certificate.value for result in results] == [True, False]


def test_a_plain_script_runs_once_and_prints_only_its_own_output(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sqpl, threading\n"
        "print('start')\n"
        f"formula = sqpl.Formula({PREFIX}, {CLAUSES})\n"
        "print(sqpl.solve(formula).value)\n"
        "threading.Thread(target=lambda: print(sqpl.solve(formula).value)).start()\n"
    )
    environment = {**os.environ, "PYTHONPATH": str(Path(sqpl.__file__).parents[1])}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert (done.stdout, done.stderr) == ("start\nTrue\nTrue\n", "")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"engine": "fast"}, "unknown engine"),
        ({"engine": "determinize"}, "no universal variable comes after"),
        ({"time_limit": 0}, "time limit"),
        ({"memory_limit": float("nan")}, "memory limit"),
        ({"jobs": 0}, "jobs"),
        ({"options": {"symbolic.growth": 2}}, "unknown option"),
        ({"options": {"symbolic.expansion": "maybe"}}, "on, off"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(ValueError, match=words):
        sqpl.solve(EXAMPLE, **arguments)


@pytest.mark.parametrize(
    ("prefix", "clauses", "words"),
    [
        ([("x", [1])], [], "block 1 must be"),
        ([("a", [-1])], [], "not a variable"),
        ([("a", [1]), ("e", [1])], [], "quantified twice"),
        ([], [[1], [2, 0]], "clause 2 holds 0"),
        ([], [1, 2], "list of integers"),
        ([], [[1.5]], "list of integers"),
        ([], [[2**31]], "largest variable"),
    ],
)
def test_bad_formulas(prefix, clauses, words):
    with pytest.raises(sqpl.InputError, match=words):
        sqpl.Formula(prefix, clauses)
